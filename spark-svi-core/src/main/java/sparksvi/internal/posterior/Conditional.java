package sparksvi.internal.posterior;

import java.util.Arrays;
import sparksvi.internal.joint.Arrow;
import sparksvi.internal.joint.ArrowFactor;
import sparksvi.internal.joint.Cholesky;
import sparksvi.internal.joint.Spot;
import sparksvi.internal.joint.Totals;

/**
 * The best Gaussian of the inner coordinates, at one value of the outer ones.
 *
 * @param mean of all the coordinates
 * @param value its ELBO, which stands for the outer coordinates' log marginal. It may be -infinity.
 * @param gradient of that value
 * @param spot where the last pass was, which is one small step from here
 * @param totals of that pass. The methods that couple the two sets need their whole curvature.
 * @param isSettled whether further steps would gain nothing
 */
@SuppressWarnings("ArrayRecordComponent")
record Conditional(
    double[] mean,
    Arrow precision,
    ArrowFactor factor,
    double value,
    double[] gradient,
    Spot spot,
    Totals totals,
    boolean isSettled) {

  boolean isFinite() {
    return Double.isFinite(value);
  }

  Conditional settled() {
    return new Conditional(mean, precision, factor, value, gradient, spot, totals, true);
  }

  double[] outer() {
    return Arrays.copyOf(mean, gradient.length);
  }

  /** Returns a guess at other outer values, whose inner mean has followed them linearly. */
  Guess movedTo(double[] outer) {
    double[] moved = Arrays.copyOf(outer, mean.length);
    if (mean.length > outer.length) {
      double[] move = new double[outer.length];
      Arrays.setAll(move, i -> outer[i] - mean[i]);
      double[] response = response(move);
      System.arraycopy(response, outer.length, moved, outer.length, mean.length - outer.length);
      for (int i = outer.length; i < mean.length; i++) {
        moved[i] += mean[i];
      }
    }
    return new Guess(moved, this);
  }

  /** Extends a move of the outer coordinates by the inner mean's answer to it, -P^-1 C move. */
  double[] response(double[] move) {
    double[] whole = Arrays.copyOf(move, mean.length);
    double[] pull = new double[mean.length - move.length];
    for (int row = 0; row < pull.length; row++) {
      int start = totals.curvature().extent().start(move.length + row);
      for (int column = 0; column < move.length; column++) {
        pull[row] -= totals.curvature().entries()[start + column] * move[column];
      }
    }
    System.arraycopy(factor.solve(pull), 0, whole, move.length, pull.length);
    return whole;
  }

  /**
   * Returns a column of the marginal's curvature, as it would be if the inner mean answered a move
   * and the inner covariance did not. That is the Schur complement.
   */
  double[] schurColumn(int column) {
    double[] values = new double[gradient.length];
    Arrays.setAll(values, row -> totals.curvature().get(row, column));
    if (mean.length > values.length) {
      double[] unit = new double[values.length];
      unit[column] = 1;
      double[] answer = Arrays.copyOfRange(response(unit), values.length, mean.length);
      Cholesky.addScaled(values, 1, coupled(totals.curvature(), answer), values.length);
    }
    return values;
  }

  /** Returns C' x, where C is the curvature between the inner and the outer coordinates. */
  static double[] coupled(Arrow curvature, double[] inner) {
    double[] outer = new double[curvature.extent().size() - inner.length];
    for (int row = 0; row < inner.length; row++) {
      int start = curvature.extent().start(outer.length + row);
      for (int column = 0; column < outer.length; column++) {
        outer[column] += curvature.entries()[start + column] * inner[row];
      }
    }
    return outer;
  }
}
