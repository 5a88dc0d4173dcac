package sparksvi.internal.posterior;

import java.util.Arrays;
import sparksvi.internal.arrow.Arrow;
import sparksvi.internal.arrow.ArrowFactor;
import sparksvi.internal.arrow.Cholesky;

/**
 * How the inner mean answers a small move of the outer coordinates.
 *
 * @param curvature of all the coordinates, which is not crossed
 * @param factor of its inner part, P. C is its part between the inner and the outer coordinates.
 */
record Response(int outer, Arrow curvature, ArrowFactor factor) {
  /** Extends a move of the outer coordinates by the answer to it, -P^-1 C move. */
  double[] to(double[] move) {
    double[] whole = Arrays.copyOf(move, curvature.extent().size());
    double[] pull = new double[whole.length - outer];
    for (int row = 0; row < pull.length; row++) {
      int start = curvature.extent().start(outer + row);
      for (int column = 0; column < outer; column++) {
        pull[row] -= curvature.entries()[start + column] * move[column];
      }
    }
    System.arraycopy(factor.solve(pull), 0, whole, outer, pull.length);
    return whole;
  }

  double[] toAxis(int axis) {
    double[] unit = new double[outer];
    unit[axis] = 1;
    return to(unit);
  }

  /**
   * Returns a column of the marginal's curvature, as it would be if the inner mean answered a move
   * and the inner covariance did not. That is the Schur complement.
   */
  double[] schurColumn(int column) {
    double[] values = new double[outer];
    Arrays.setAll(values, row -> curvature.get(row, column));
    if (curvature.extent().size() > outer) {
      double[] answer = Arrays.copyOfRange(toAxis(column), outer, curvature.extent().size());
      Cholesky.addScaled(values, 1, coupled(curvature, answer), outer);
    }
    return values;
  }

  /** Returns C' x. */
  static double[] coupled(Arrow curvature, double[] inner) {
    double[] outer = new double[curvature.extent().size() - inner.length];
    for (int row = 0; row < inner.length && outer.length > 0; row++) {
      int start = curvature.extent().start(outer.length + row);
      for (int column = 0; column < outer.length; column++) {
        outer[column] += curvature.entries()[start + column] * inner[row];
      }
    }
    return outer;
  }
}
