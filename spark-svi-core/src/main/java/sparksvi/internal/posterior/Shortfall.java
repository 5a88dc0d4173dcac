package sparksvi.internal.posterior;

import java.util.Arrays;
import java.util.List;
import sparksvi.internal.arrow.Cholesky;
import sparksvi.internal.joint.Detail;

/** Moves the outer draws up the slope of what small groups' Gaussians leave out of the ELBO. */
final class Shortfall {
  private static final int MAX_ROUNDS = 4;

  /** After a move of more deviations than this, the slope is measured again. */
  private static final double LONG_MOVE = 1;

  /** So few points are affordable only with very many rows. */
  private static final double FEW_POINTS = 100;

  private Shortfall() {}

  @SuppressWarnings("ArrayRecordComponent")
  private record Sounding(double shortfall, double[] gradient) {}

  static Approximation madeUp(
      Approximation approximation, Marginal marginal, Conditional near, Bias bias) {
    if (!(bias.ofGroups() > GaussianFit.TOLERANCE)) {
      return approximation;
    }
    // Very many groups whose bias is small have narrow Gaussians, which need not settle again.
    boolean isNarrow = marginal.affordablePoints() < FEW_POINTS && bias.ofGroups() < LONG_MOVE;
    Gaussian gaussian = approximation.refined().gaussian();
    int size = gaussian.size();
    // All of these are in the Gaussian's standard coordinates.
    double[] total = new double[size];
    double[] firstGradient = {};
    for (int round = 0; round < MAX_ROUNDS; round++) {
      List<Sounding> around = soundings(marginal, near, gaussian, total, isNarrow ? 1 : 1e-4);
      Sounding centre = around.get(size);
      double[] move = gaussian.precision().solveLower(centre.gradient);
      firstGradient = round == 0 ? move.clone() : firstGradient;
      for (int axis = 0; axis < size; axis++) {
        move[axis] += around.get(axis).shortfall - centre.shortfall - firstGradient[axis];
      }
      double length = Math.sqrt(Cholesky.dot(move, move, size));
      Cholesky.addScaled(total, 1, move, Double.isFinite(length) ? size : 0);
      if (!(length > LONG_MOVE)) {
        break;
      }
    }
    return approximation.movedBy(gaussian.precision().solveUpper(total));
  }

  /** One deviation along each axis from a centre, and then at the centre. */
  private static List<Sounding> soundings(
      Marginal marginal, Conditional near, Gaussian gaussian, double[] centre, double tolerance) {
    return marginal.map(
        centre.length + 1,
        axis -> {
          double[] standard = new double[centre.length];
          Arrays.setAll(standard, i -> centre[i] + (i == axis ? 1 : 0));
          return near.movedTo(gaussian.at(standard));
        },
        Detail.SLOPES,
        tolerance,
        (axis, point) -> new Sounding(point.totals().shortfall(), point.gradient()));
  }
}
