package sparksvi.internal.posterior;

import java.util.stream.IntStream;
import sparksvi.internal.arrow.Cholesky;

/**
 * Where a climb is, and the Gaussian that the gradient and curvature there point to.
 *
 * @param curvature of the marginal, as a lower triangle
 */
@SuppressWarnings("ArrayRecordComponent")
record Peak(Conditional point, double[][] curvature, Gaussian laplace) {
  static Peak of(Conditional point, double[][] curvature) {
    Cholesky precision = new Cholesky(curvature);
    double[] mode = precision.solve(point.gradient());
    Cholesky.addScaled(mode, 1, point.mean(), mode.length);
    return new Peak(point, curvature, new Gaussian(mode, precision));
  }

  /** The length of Newton's next step, in posterior deviations. */
  double remaining() {
    return laplace.distance(point.outer());
  }

  /** Laplace's estimate of the logarithm of the posterior's mass around it, before scaling. */
  double logMass() {
    return point.value() + Math.pow(remaining(), 2) / 2 + laplace.logVolume();
  }

  /** The most that an inner mean of another peak differs from this one's there, in deviations. */
  double innerGap(Peak other) {
    double[] expected = point.movedTo(other.point.outer()).mean();
    int first = laplace.size();
    return IntStream.range(first, expected.length)
        .mapToDouble(
            i ->
                Math.abs(other.point.mean()[i] - expected[i])
                    * Math.sqrt(point.precision().get(i - first, i - first)))
        .max()
        .orElse(0);
  }

  /** Whether it is near a true maximum, and not on a slope, a ridge or a saddle. */
  boolean isSound() {
    return remaining() < 1 && !laplace.precision().isDamped() && point.isSettled();
  }
}
