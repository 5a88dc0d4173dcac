package sparksvi.internal.posterior;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import sparksvi.internal.arrow.Cholesky;
import sparksvi.internal.joint.Detail;
import sparksvi.internal.posterior.Surrogate.Bend;
import sparksvi.math.RandomStream;

/**
 * Makes an approximation on a {@link Surrogate}, and holds it to the true density at a few points.
 * If they differ only along coordinates that stand alone, as a rare level's coefficient does, the
 * surrogate is bent to the true slopes along those, and tried once more.
 */
final class SurrogateCheck {
  /**
   * A scale's skew is about three times its logarithm's deviation. If that is slight and points are
   * costly, errors as small as this at a few rough points end the check. They are corners of a
   * cube, so that each coordinate is far enough out for its own skew to show.
   */
  private static final double NO_ERROR = 0.08;

  private static final double VERY_SHARP = 0.03;
  private static final double COSTLY = 1000;
  private static final int CORNERS = 4;
  private static final double CORNER_DISTANCE = 1.25;

  private static final int FEWEST_DRAWS = 10;
  private static final int MOST_DRAWS = 24;

  /** An error in the log density whose deviation is this moves no mean by more deviations. */
  private static final double SLIGHT_ERROR = 0.1;

  /** Up to this, it is nearly all a move of the mean, which is measured and made. */
  private static final double MAX_ERROR = 0.3;

  /** A larger bias from small groups is also curved, which only importance weights can follow. */
  private static final double MAX_BIAS = 0.4;

  /** The deviations from the peak at which a bend is measured, on each side. */
  private static final double[] KNOTS = {0.5, 1, 1.5, 2.2, 3, 4.5};

  /** A coordinate stands alone if knowing the others would divide its variance by less. */
  private static final double MAX_INFLATION = 2;

  /** A density that falls by less in a deviation, beyond the last knot, may never end. */
  private static final double MIN_FALL = 0.3;

  private final Surrogate surrogate;
  private final Marginal whole;
  private final int draws;
  private final long seed;

  /** An approximation that the true density bears out, and what that showed of its own bias. */
  record Confirmed(Approximation approximation, Bias bias) {}

  /** What the true density has at a point beyond the surrogate's, and its own gradient. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Difference(double error, double[] slopes, double[] gradient, Bias bias) {}

  /** The approximation has so many draws. */
  SurrogateCheck(Surrogate surrogate, int draws, long seed) {
    this.surrogate = surrogate;
    this.draws = draws;
    this.seed = seed;
    whole = surrogate.whole;
  }

  /** Returns nothing if the true density must be approximated itself. */
  Optional<Confirmed> run() {
    return run(true);
  }

  private Optional<Confirmed> run(boolean mayBend) {
    Approximation quick =
        Approximation.of(surrogate.marginal, surrogate.peak, draws, seed, () -> true);
    if (quick.weighted() != null && !quick.isResampled() && Approximation.canBeWeighed(whole)) {
      return Optional.empty();
    }
    Gaussian gaussian = quick.refined().gaussian();
    double[] deviations = gaussian.deviations();
    if (mayBend
        && whole.affordablePoints() < COSTLY
        && surrogate.expandedScales.stream().allMatch(i -> deviations[i] < VERY_SHARP)) {
      List<Difference> first =
          differences(CORNERS, k -> corner(gaussian, k), Detail.VALUE, MAX_ERROR);
      if (first.stream().mapToDouble(each -> each.error * each.error).sum()
          < CORNERS * NO_ERROR * NO_ERROR) {
        return Optional.of(new Confirmed(quick, bias(first)));
      }
    }
    int count = (int) Math.max(FEWEST_DRAWS, Math.min(MOST_DRAWS, whole.affordablePoints() / 10));
    // Every other draw, since the next may be its opposite.
    List<Difference> all = differences(count, k -> quick.points().get(2 * k), Detail.SLOPES, 1e-2);
    if (bias(all).ofGroups() > MAX_BIAS && whole.affordablePoints() >= COSTLY) {
      return Optional.empty();
    }
    double error = GaussianFit.spread(all, Difference::error);
    List<double[]> moves =
        all.stream().map(each -> gaussian.precision().solve(each.slopes)).toList();
    double[] move = new double[gaussian.size()];
    moves.forEach(each -> Cholesky.addScaled(move, 1.0 / count, each, move.length));
    double[] scatter = new double[move.length];
    Arrays.setAll(scatter, i -> GaussianFit.spread(moves, each -> each[i]) / deviations[i]);
    double limit = GaussianFit.TOLERANCE * Math.sqrt(count);
    if (error < MAX_ERROR && Arrays.stream(scatter).allMatch(each -> each < limit)) {
      return Optional.of(new Confirmed(quick.movedBy(move), bias(all)));
    } else if (error < SLIGHT_ERROR) {
      return Optional.of(new Confirmed(quick, bias(all)));
    }
    int[] crooked =
        IntStream.range(0, move.length).filter(i -> scatter[i] > SLIGHT_ERROR).toArray();
    List<Bend> bends = mayBend ? bends(crooked) : List.of();
    return bends.isEmpty()
        ? Optional.empty()
        : new SurrogateCheck(new Surrogate(surrogate, bends), draws, seed).run(false);
  }

  /** Coordinates that stand alone are all measured at the same points. It finds none otherwise. */
  private List<Bend> bends(int[] positions) {
    Peak peak = surrogate.peak;
    double[] deviations = peak.laplace().deviations();
    if (positions.length == 0
        || IntStream.of(positions)
            .anyMatch(
                i -> !(peak.curvature()[i][i] * deviations[i] * deviations[i] < MAX_INFLATION))) {
      return List.of();
    }
    List<Bend> bends = new ArrayList<>();
    for (int side : new int[] {-1, 1}) {
      IntFunction<double[]> points =
          k -> {
            double[] point = peak.point().outer();
            IntStream.of(positions).forEach(i -> point[i] += side * KNOTS[k] * deviations[i]);
            return point;
          };
      List<Difference> along = differences(KNOTS.length, points, Detail.SLOPES, 1e-2);
      for (int i : positions) {
        double fall = -side * deviations[i] * along.get(KNOTS.length - 1).gradient[i];
        if (!(fall > MIN_FALL) || along.stream().anyMatch(each -> !Double.isFinite(each.error))) {
          return List.of();
        }
        bends.add(
            new Bend(
                i,
                Arrays.stream(KNOTS).map(knot -> side * knot * deviations[i]).toArray(),
                along.stream().mapToDouble(each -> each.slopes[i]).toArray()));
      }
    }
    return bends;
  }

  private double[] corner(Gaussian gaussian, int index) {
    RandomStream random = RandomStream.of(seed, -1, index);
    double[] standard = new double[gaussian.size()];
    Arrays.setAll(standard, i -> random.nextBoolean() ? CORNER_DISTANCE : -CORNER_DISTANCE);
    return gaussian.at(standard);
  }

  private static Bias bias(List<Difference> points) {
    return Bias.across(points.stream().map(Difference::bias).toList());
  }

  private List<Difference> differences(
      int count, IntFunction<double[]> points, Detail detail, double tolerance) {
    int outer = whole.layout.outer();
    Conditional near = surrogate.peak.point();
    List<Conditional> own =
        surrogate.marginal.map(
            count,
            k -> near.movedTo(Arrays.copyOf(points.apply(k), outer)),
            detail,
            1e-3,
            (k, point) -> point);
    boolean isAlike =
        surrogate.marginal.layout.size() == whole.layout.size() && !whole.layout.isCrossed();
    return whole.map(
        count,
        k ->
            isAlike
                ? new Guess(own.get(k).mean(), own.get(k))
                : surrogate.centre.movedTo(own.get(k).outer()),
        detail,
        tolerance,
        (k, point) -> {
          double[] slopes = point.gradient().clone();
          Cholesky.addScaled(slopes, -1, own.get(k).gradient(), outer);
          return new Difference(
              point.value() - own.get(k).value(),
              slopes,
              point.gradient(),
              Bias.of(point.totals()));
        });
  }
}
