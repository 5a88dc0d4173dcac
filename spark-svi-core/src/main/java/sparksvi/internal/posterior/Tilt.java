package sparksvi.internal.posterior;

import java.util.Arrays;
import sparksvi.internal.arrow.Arrow;
import sparksvi.internal.arrow.Cholesky;

/** A quadratic in the outer coordinates that is added to a marginal. It is zero at its origin. */
@SuppressWarnings("ArrayRecordComponent")
record Tilt(double[] origin, double[] slope, Arrow curvature) {
  /** Of a point that starts with the outer coordinates. */
  double value(double[] point) {
    double[] move = move(point);
    return (Cholesky.dot(slope, move, move.length)
            + Cholesky.dot(gradient(point), move, move.length))
        / 2;
  }

  double[] gradient(double[] point) {
    double[] gradient = slope.clone();
    Cholesky.addScaled(gradient, -1, curvature.times(move(point)), gradient.length);
    return gradient;
  }

  private double[] move(double[] point) {
    double[] move = Arrays.copyOf(point, origin.length);
    Cholesky.addScaled(move, -1, origin, move.length);
    return move;
  }
}
