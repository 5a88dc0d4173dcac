package sparksvi.internal.formula;

import java.util.Arrays;
import java.util.List;
import sparksvi.internal.Messages;

/**
 * R's {@code poly()}: powers, or the polynomials that are orthonormal over the training rows. Those
 * follow from {@code b[k + 1] p[k + 1] = (x - a[k]) p[k] - b[k] p[k - 1]} and {@code p[0] = 1 /
 * b[0]}. What is learned is b[0], a[0], b[1] and so on.
 */
final class PolynomialBasis implements ColumnBasis {
  private static final int MOST_DEGREE = 20;

  /** A step this much smaller than the first is rounding error. */
  private static final double NEGLIGIBLE = 1e-7;

  private final Expression call;
  private final Expression argument;
  private final int degree;
  private final boolean isRaw;

  PolynomialBasis(Expression call) {
    this.call = call;
    CallArguments args = new CallArguments(call, "x", "degree", "raw");
    argument = args.first();
    degree = args.whole("degree", 1, 1, MOST_DEGREE);
    isRaw = args.isOn("raw", false);
  }

  @Override
  public Expression argument() {
    return argument;
  }

  @Override
  public boolean needsPoints() {
    return !isRaw;
  }

  @Override
  public int width() {
    return degree;
  }

  @Override
  public List<Double> learn(ValueSketch values) {
    if (isRaw) {
      return List.of();
    }
    double[] learned = new double[2 * degree + 1];
    learned[0] = Math.sqrt((double) values.count());
    double[] scratch = new double[degree];
    double mean = values.mean();
    for (int k = 0; k < degree; k++) {
      int order = k;
      double[] sums = new double[2];
      values.forEachPoint(
          (x, weight) -> {
            double p = recur(learned, x, order, scratch);
            sums[0] += weight * (x - mean) * p * p;
          });
      learned[2 * k + 1] = mean + sums[0];
      learned[2 * k + 2] = 1;
      values.forEachPoint(
          (x, weight) -> sums[1] += weight * Math.pow(recur(learned, x, order + 1, scratch), 2));
      learned[2 * k + 2] = Math.sqrt(sums[1]);
      if (values.least() == values.most() || learned[2 * k + 2] <= NEGLIGIBLE * learned[2]) {
        throw call.mistake(
            "%s has only %s, too few for the degree %d. Lower the degree."
                .formatted(
                    Messages.quote(argument.toString()),
                    Messages.count(k + 1, "distinct value"),
                    degree));
      }
    }
    return Arrays.stream(learned).boxed().toList();
  }

  @Override
  public BasisValues with(double[] learned) {
    return isRaw
        ? (x, values) -> Arrays.setAll(values, k -> Math.pow(x, k + 1))
        : (x, values) -> recur(learned, x, degree, values);
  }

  /** Writes p[1] to p[order], and returns p[order]. */
  private static double recur(double[] learned, double x, int order, double[] values) {
    double before = 0;
    double p = 1 / learned[0];
    for (int k = 0; k < order; k++) {
      values[k] = ((x - learned[2 * k + 1]) * p - learned[2 * k] * before) / learned[2 * k + 2];
      before = p;
      p = values[k];
    }
    return p;
  }
}
