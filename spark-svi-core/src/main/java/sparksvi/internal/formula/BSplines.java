package sparksvi.internal.formula;

import java.util.Arrays;

/** The B-splines of some knots, by the recurrence of Cox and de Boor. It serves one thread. */
final class BSplines {
  private final int degree;

  /** Each end is there degree + 1 times. */
  private final double[] knots;

  /** Takes the lower end, the inner knots and the upper end. */
  BSplines(double[] distinct, int degree) {
    this.degree = degree;
    knots = new double[distinct.length + 2 * degree];
    Arrays.setAll(knots, k -> distinct[Math.max(0, Math.min(distinct.length - 1, k - degree))]);
  }

  int count() {
    return knots.length - degree - 1;
  }

  /**
   * Writes a derivative of each spline, into an array of {@link #count} + 1. Beyond an end, they go
   * on as the polynomials of the last interval.
   */
  void at(double x, int derivative, double[] values) {
    int interval = degree;
    while (interval < count() - 1 && x >= knots[interval + 1]) {
      interval++;
    }
    Arrays.fill(values, 0);
    values[interval] = 1;
    for (int order = 1; order <= degree; order++) {
      boolean differentiates = order > degree - derivative;
      for (int k = interval - order; k <= interval; k++) {
        double rising = share(values[k], knots[k + order] - knots[k]);
        double falling = share(values[k + 1], knots[k + order + 1] - knots[k + 1]);
        values[k] =
            differentiates
                ? order * (rising - falling)
                : (x - knots[k]) * rising + (knots[k + order + 1] - x) * falling;
      }
    }
  }

  private static double share(double value, double span) {
    return span == 0 ? 0 : value / span;
  }
}
