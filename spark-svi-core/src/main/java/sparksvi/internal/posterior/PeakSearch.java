package sparksvi.internal.posterior;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import sparksvi.BadInputException;
import sparksvi.internal.arrow.Arrow;
import sparksvi.internal.arrow.Cholesky;
import sparksvi.internal.arrow.NormalDraws;
import sparksvi.internal.joint.Detail;
import sparksvi.internal.joint.Joint.Coordinate;
import sparksvi.internal.joint.JointDensity;
import sparksvi.internal.joint.Layout;
import sparksvi.internal.joint.Spot;
import sparksvi.math.RandomStream;

/** Looks for a posterior's modes, by climbing from many starts on rows that are in this JVM. */
final class PeakSearch {
  private static final double TOLERANCE = 0.02;
  private static final double ROUGH_TOLERANCE = 1;
  private static final int STARTS_IN_A_ROUND = 8;
  private static final int MAX_ROUNDS = 3;
  private static final int TRIES_FOR_A_FINITE_START = 100;

  /** Roughly, the points that a climb takes, in units of a gradient's work. */
  private static final int POINTS_IN_A_CLIMB = 40;

  /** Peaks that are closer than so many deviations are one. */
  private static final double SAME_PEAK = 3;

  /** Between separate modes, the log density falls this far below the lower one. */
  private static final double MIN_DIP = 1;

  private final JointDensity density;
  private final List<Coordinate> head;
  private final RandomStream random;
  private final Marginal marginal;

  PeakSearch(JointDensity density, List<Coordinate> head, long seed) {
    this.density = density;
    this.head = head;
    random = RandomStream.of(seed);
    marginal = new Marginal(density, () -> {});
  }

  /** Returns a rough peak, from one start. */
  Peak first() {
    return climb(firstPoint(), ROUGH_TOLERANCE);
  }

  /** Returns the distinct peaks, highest first. Each round of starts is around the best so far. */
  List<Peak> run(Runnable afterRound) {
    List<Peak> peaks = new ArrayList<>(List.of(climb(firstPoint(), TOLERANCE)));
    double climbs = marginal.affordablePoints() / (POINTS_IN_A_CLIMB * (1 + head.size() / 50.0));
    for (int round = 0, known = 0; round < MAX_ROUNDS && known < peaks.size(); round++) {
      afterRound.run();
      known = peaks.size();
      // A start that ends on a saddle, as symmetric models do, must be followed by some.
      int count =
          (int) Math.max(peaks.get(0).isSound() ? 0 : 2, Math.min(STARTS_IN_A_ROUND, climbs));
      climbs -= count;
      List<Peak> found =
          startsAround(peaks.get(0), count).parallelStream()
              .map(marginal::at)
              .filter(Conditional::isFinite)
              .map(start -> climb(start, TOLERANCE))
              .toList();
      found.forEach(peak -> add(peak, peaks));
    }
    return peaks;
  }

  /** Whether a valley lies on the line between two peaks. */
  static boolean areSeparate(Marginal marginal, Peak first, Peak second) {
    if (!first.isSound() || !second.isSound() || areClose(first, second)) {
      return false;
    } else if (first.laplace().distance(second.laplace().mean()) < SAME_PEAK) {
      // They differ in their inner Gaussians, which would settle out of any valley.
      return true;
    }
    double[] shares = {0.1, 0.3, 0.5, 0.7, 0.9};
    List<Double> between =
        marginal.map(
            shares.length,
            k -> {
              double[] mean =
                  Arrays.stream(first.point().mean()).map(x -> x * (1 - shares[k])).toArray();
              Cholesky.addScaled(mean, shares[k], second.point().mean(), mean.length);
              return new Guess(mean, first.point());
            },
            Detail.VALUE,
            0.1,
            (k, point) -> point.value());
    double lower = Math.min(first.point().value(), second.point().value());
    return between.stream().anyMatch(value -> value < lower - MIN_DIP);
  }

  private static boolean areClose(Peak first, Peak second) {
    double distance = first.laplace().distance(second.laplace().mean());
    // The inner means follow the outer ones linearly only for a short way.
    return distance < SAME_PEAK && (distance > 1 || first.innerGap(second) < 2 * SAME_PEAK);
  }

  /** A tie goes to the earlier start, so that neither rounding nor a far plateau chooses. */
  private static void add(Peak found, List<Peak> peaks) {
    Predicate<Peak> isLower = peak -> peak.point().value() + TOLERANCE < found.point().value();
    peaks.removeIf(isLower.and(peak -> areClose(peak, found)));
    if (peaks.stream().noneMatch(peak -> areClose(peak, found))) {
      peaks.add((int) peaks.stream().takeWhile(isLower.negate()).count(), found);
    }
  }

  private Peak climb(Conditional start, double tolerance) {
    List<Coordinate> outer = head.subList(0, density.layout().outer());
    return new Newton(marginal, outer).climb(start, tolerance, peak -> true);
  }

  private Conditional firstPoint() {
    Layout layout = density.layout();
    for (int attempt = 0; attempt <= TRIES_FOR_A_FINITE_START; attempt++) {
      // From the origin, the spread grows a thousandfold.
      double spread =
          attempt == 0 ? 0 : 0.1 * Math.pow(1000, (double) attempt / TRIES_FOR_A_FINITE_START);
      double[] mean =
          DoubleStream.of(NormalDraws.of(head.size(), random)).map(z -> spread * z).toArray();
      Conditional point = marginal.at(new Guess(Arrays.copyOf(mean, layout.size()), null));
      if (point.isFinite()) {
        return point;
      }
    }
    Spot origin = new Spot(new double[layout.size()], Arrow.zeros(layout.from(layout.outer())));
    throw new BadInputException(
        ("The fit cannot start, since %s is not finite at any value that was tried. Look for a"
                + " logarithm, root or scale that can be zero or negative, and for data that the"
                + " variables' ranges rule out.")
            .formatted(density.faultAt(origin).orElse("the log joint")));
  }

  /**
   * The first start is the peak's mirror image, for models that cannot tell a sign. The others are
   * as far from it as one row's information would leave a coordinate unsure. Half of those are kept
   * near, since a coordinate may have no information where the peak is.
   */
  private List<Guess> startsAround(Peak peak, int count) {
    Conditional centre = peak.point();
    double[][] normals = NormalDraws.paired(STARTS_IN_A_ROUND, head.size(), random);
    List<Guess> starts = new ArrayList<>();
    for (int start = 0; start < count; start++) {
      double[] mean = centre.mean().clone();
      boolean mirrors = start == 0 && peak.isSound();
      for (int i = 0; i < head.size(); i++) {
        double near = Math.max(2, 2 * Math.abs(mean[i]));
        double unsure =
            Math.sqrt(density.rows().size() / Math.abs(centre.totals().curvature().get(i, i)));
        double spread =
            start % 4 < 2 || Double.isInfinite(unsure) ? Math.min(near, unsure) : unsure;
        if (head.get(i).isBounded()) {
          mean[i] += mirrors ? 0 : normals[start][i];
        } else {
          mean[i] += mirrors ? -2 * mean[i] : spread * normals[start][i];
        }
      }
      starts.add(new Guess(mean, null));
    }
    return starts;
  }
}
