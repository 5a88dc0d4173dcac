package sparksvi.internal.formula;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.Messages;
import sparksvi.internal.arrow.Cholesky;

/**
 * R's {@code bs()} and {@code ns()}, and {@code s()}, which is {@code ns()} with 4 degrees of
 * freedom unless told, and has no penalty. Inner knots that are not given are at even quantiles.
 * What is learned is the lower end, the inner knots and the upper end.
 */
final class SplineBasis implements ColumnBasis {
  private static final int MOST_COLUMNS = 100;
  private static final int SMOOTH_COLUMNS = 4;

  private final Expression call;
  private final Expression argument;
  private final boolean isNatural;
  private final int degree;

  /** The first spline is left out unless an intercept is asked for. */
  private final int skipped;

  private final int innerKnots;
  private final double @Nullable [] knots;
  private final double @Nullable [] ends;

  SplineBasis(Expression call) {
    this.call = call;
    isNatural = !call.isCall("bs");
    CallArguments args =
        isNatural
            ? new CallArguments(call, "x", "df", "knots", "intercept", "Boundary.knots")
            : new CallArguments(call, "x", "df", "knots", "degree", "intercept", "Boundary.knots");
    argument = args.first();
    degree = args.whole("degree", 3, 1, 10);
    skipped = args.isOn("intercept", false) ? 0 : 1;
    knots = args.numbers("knots").orElse(null);
    ends = args.numbers("Boundary.knots").orElse(null);
    int fewest = fewestColumns();
    innerKnots =
        knots != null
            ? knots.length
            : args.whole("df", call.isCall("s") ? SMOOTH_COLUMNS : fewest, fewest, MOST_COLUMNS)
                - fewest;
    if (ends != null && ends.length != 2) {
      throw call.mistake("Boundary.knots is not two numbers. Write it as c(0, 10).");
    }
  }

  @Override
  public Expression argument() {
    return argument;
  }

  @Override
  public boolean needsPoints() {
    return knots == null && innerKnots > 0;
  }

  @Override
  public int width() {
    return innerKnots + fewestColumns();
  }

  private int fewestColumns() {
    return (isNatural ? 2 : degree + 1) - skipped;
  }

  @Override
  public List<Double> learn(ValueSketch values) {
    double lower = ends == null ? values.least() : ends[0];
    double upper = ends == null ? values.most() : ends[1];
    double[] shares =
        IntStream.rangeClosed(1, innerKnots).mapToDouble(k -> k / (innerKnots + 1.0)).toArray();
    double[] inner = knots != null ? knots : values.quantiles(shares, lower, upper);
    if (lower == upper || !Arrays.stream(inner).allMatch(knot -> knot > lower && knot < upper)) {
      throw call.mistake(
          "%s runs from %s to %s, and its knots %s are not all within that. %s"
              .formatted(
                  Messages.quote(argument.toString()),
                  Messages.number(lower),
                  Messages.number(upper),
                  Arrays.stream(inner).mapToObj(Messages::number).toList(),
                  knots == null
                      ? "It has too few distinct values: lower df, or give knots."
                      : "Move them."));
    }
    return Arrays.stream(new double[][] {{lower}, inner, {upper}})
        .flatMapToDouble(DoubleStream::of)
        .boxed()
        .toList();
  }

  @Override
  public BasisValues with(double[] learned) {
    BSplines splines = new BSplines(learned, degree);
    double[] all = new double[splines.count() + 1];
    if (!isNatural) {
      return (x, values) -> {
        splines.at(x, 0, all);
        System.arraycopy(all, skipped, values, 0, values.length);
      };
    }

    // Two reflections turn the curvatures at the ends into the first two axes. The other axes are
    // then the splines that are straight there, in the orientation that R's QR gives them.
    double lower = learned[0];
    double upper = learned[learned.length - 1];
    double[] first = mirror(curvature(splines, lower), skipped);
    double[] second = curvature(splines, upper);
    reflect(first, second);
    mirror(second, skipped + 1);
    double[] slopes = new double[all.length];
    return (x, values) -> {
      double inside = Math.max(lower, Math.min(upper, x));
      splines.at(inside, 0, all);
      if (x != inside) {
        splines.at(inside, 1, slopes);
        Arrays.setAll(all, k -> all[k] + (x - inside) * slopes[k]);
      }
      reflect(first, all);
      reflect(second, all);
      System.arraycopy(all, skipped + 2, values, 0, values.length);
    };
  }

  private static double[] curvature(BSplines splines, double x) {
    double[] values = new double[splines.count() + 1];
    splines.at(x, 2, values);
    return values;
  }

  /** Makes a vector the unit normal of the mirror that sends its part from an axis on to that. */
  private static double[] mirror(double[] vector, int axis) {
    Arrays.fill(vector, 0, axis, 0);
    vector[axis] += (vector[axis] < 0 ? -1 : 1) * Math.sqrt(dot(vector, vector));
    double length = Math.sqrt(dot(vector, vector));
    Arrays.setAll(vector, k -> vector[k] / length);
    return vector;
  }

  private static void reflect(double[] normal, double[] vector) {
    Cholesky.addScaled(vector, -2 * dot(normal, vector), normal, vector.length);
  }

  private static double dot(double[] a, double[] b) {
    return Cholesky.dot(a, b, a.length);
  }
}
