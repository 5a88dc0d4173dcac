package sparksvi.internal.posterior;

import java.util.List;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import sparksvi.internal.joint.Detail;

/**
 * Looks along each axis for a density that never falls away, as under a flat prior on a logarithm.
 * Draws can miss that, since it may lie far out, or end where the numbers overflow.
 */
final class OpenEnds {
  /** The distances double, from a quarter of a deviation to 64. */
  private static final int DISTANCES = 9;

  /** A plateau this far below the peak would hold no mass within the range of a double. */
  private static final double MAX_DEPTH = 30;

  private static final double LEVEL = 0.01;

  /** A ray that is deep at so many deviations is followed no further. */
  private static final double FIRST_LOOK = 16;

  /** However costly they are, since a Gaussian that fails would take more. */
  private static final int ASSURED_POINTS = 200;

  private OpenEnds() {}

  /** Returns 1 for each coordinate that has such an end. It finds none if that is too costly. */
  static double[] find(Marginal marginal, Peak peak) {
    double[] deviations = peak.laplace().deviations();
    double[] marks = new double[deviations.length];
    int rays = 2 * marks.length;
    if (rays > Math.max(ASSURED_POINTS, marginal.affordablePoints())) {
      return marks;
    }
    // Ray 2i goes up coordinate i, and ray 2i + 1 down it.
    BiFunction<Integer, Double, Guess> along =
        (ray, distance) -> {
          double[] point = peak.point().outer();
          point[ray / 2] += (ray % 2 == 0 ? distance : -distance) * deviations[ray / 2];
          return peak.point().movedTo(point);
        };
    double floor = peak.point().value() - MAX_DEPTH;
    List<Double> first = values(marginal, rays, ray -> along.apply(ray, FIRST_LOOK), 1);
    int[] open = IntStream.range(0, rays).filter(ray -> !(first.get(ray) < floor)).toArray();
    List<Double> all =
        values(
            marginal,
            open.length * DISTANCES,
            k -> along.apply(open[k / DISTANCES], Math.scalb(0.25, k % DISTANCES)),
            LEVEL / 10);
    for (int index = 0; index < open.length; index++) {
      List<Double> finite =
          all.stream()
              .skip((long) index * DISTANCES)
              .limit(DISTANCES)
              .takeWhile(Double::isFinite)
              .toList();
      int last = finite.size() - 1;
      if (last > 0 && finite.get(last) > floor) {
        boolean isLevel = Math.abs(finite.get(last) - finite.get(last - 1)) < LEVEL;
        // A proper density too may rise to the edge of its support, or towards another mode.
        boolean climbsOn = last == DISTANCES - 1 && finite.get(last) > peak.point().value() + 1;
        marks[open[index] / 2] += isLevel || climbsOn ? 1 : 0;
      }
    }
    return marks;
  }

  private static List<Double> values(
      Marginal marginal, int count, IntFunction<Guess> guesses, double tolerance) {
    return count == 0
        ? List.of()
        : marginal.map(
            count,
            guesses,
            Detail.VALUE,
            tolerance,
            (k, point) -> point.isSettled() ? point.value() : Double.NaN);
  }
}
