package sparksvi.internal.posterior;

import java.util.Arrays;
import sparksvi.internal.arrow.Cholesky;

/** A Gaussian of the outer coordinates. */
@SuppressWarnings("ArrayRecordComponent")
record Gaussian(double[] mean, Cholesky precision) {
  int size() {
    return mean.length;
  }

  /** Returns the point that a standard draw stands for. */
  double[] at(double[] standard) {
    double[] point = precision.solveUpper(standard);
    Cholesky.addScaled(point, 1, mean, mean.length);
    return point;
  }

  /** Returns how many deviations away a point is. */
  double distance(double[] point) {
    double[] move = point.clone();
    Cholesky.addScaled(move, -1, mean, mean.length);
    double[] white = precision.transposeTimes(move);
    return Math.sqrt(Cholesky.dot(white, white, white.length));
  }

  double[] deviations() {
    return Arrays.stream(precision.inverse())
        .mapToDouble(row -> Math.sqrt(row[row.length - 1]))
        .toArray();
  }

  /** The logarithm of the integral of its density, were that 1 at the mean. */
  double logVolume() {
    return (size() * Math.log(2 * Math.PI) - precision.logDeterminant()) / 2;
  }
}
