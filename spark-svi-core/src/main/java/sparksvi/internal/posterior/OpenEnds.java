package sparksvi.internal.posterior;

import java.util.List;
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

  private OpenEnds() {}

  /** Returns 1 for each coordinate that has such an end. It finds none if that is too costly. */
  static double[] find(Marginal marginal, Conditional near, Gaussian around) {
    double[] marks = new double[around.size()];
    int count = 2 * DISTANCES * marks.length;
    if (count > marginal.affordablePoints()) {
      return marks;
    }
    double[] deviations = around.deviations();
    List<Double> values =
        marginal.map(
            count,
            k -> {
              int ray = k / DISTANCES;
              double[] point = around.mean().clone();
              point[ray / 2] +=
                  (ray % 2 == 0 ? 1 : -1) * Math.scalb(deviations[ray / 2], k % DISTANCES - 2);
              return near.movedTo(point);
            },
            Detail.VALUE,
            LEVEL / 10,
            (k, point) -> point.isSettled() ? point.value() : Double.NaN);
    for (int ray = 0; ray < 2 * marks.length; ray++) {
      List<Double> finite =
          values.subList(ray * DISTANCES, (ray + 1) * DISTANCES).stream()
              .takeWhile(Double::isFinite)
              .toList();
      int last = finite.size() - 1;
      if (last > 0 && finite.get(last) > near.value() - MAX_DEPTH) {
        double rise = finite.get(last) - finite.get(last - 1);
        // A density may rise to the edge of its support.
        marks[ray / 2] += rise > -LEVEL && (rise < LEVEL || last == DISTANCES - 1) ? 1 : 0;
      }
    }
    return marks;
  }
}
