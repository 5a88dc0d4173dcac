package sparksvi.internal.posterior;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.arrow.Arrow;
import sparksvi.internal.arrow.ArrowFactor;
import sparksvi.internal.arrow.Cholesky;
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
 * @param linkage of crossed shafts, here or at the point from which this one came. Its tilt is in
 *     the value and the gradient.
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
    boolean isSettled,
    @Nullable Linkage linkage) {

  /** Of a Gaussian of so many coordinates. */
  static double entropy(ArrowFactor factor, int size) {
    return (size * Math.log(2 * Math.PI * Math.E) - factor.logDeterminant()) / 2;
  }

  boolean isFinite() {
    return Double.isFinite(value);
  }

  Conditional settled() {
    return new Conditional(mean, precision, factor, value, gradient, spot, totals, true, linkage);
  }

  /** Returns the point with another linkage's tilt in place of its own. */
  Conditional with(@Nullable Linkage other) {
    double tilted = value;
    double[] slopes = gradient.clone();
    if (linkage != null) {
      tilted -= linkage.tilt().value(mean);
      Cholesky.addScaled(slopes, -1, linkage.tilt().gradient(mean), slopes.length);
    }
    if (other != null) {
      tilted += other.tilt().value(mean);
      Cholesky.addScaled(slopes, 1, other.tilt().gradient(mean), slopes.length);
    }
    return new Conditional(mean, precision, factor, tilted, slopes, spot, totals, isSettled, other);
  }

  double[] outer() {
    return Arrays.copyOf(mean, gradient.length);
  }

  /** Crossed shafts must have been {@link Marginal#linked}. */
  Response response() {
    return linkage == null
        ? new Response(gradient.length, totals.curvature(), factor)
        : linkage.response();
  }

  /** Returns a guess at other outer values, whose inner mean has followed them linearly. */
  Guess movedTo(double[] outer) {
    double[] moved = Arrays.copyOf(outer, mean.length);
    if (mean.length > outer.length) {
      double[] move = new double[outer.length];
      Arrays.setAll(move, i -> outer[i] - mean[i]);
      double[] answer = response().to(move);
      for (int i = outer.length; i < mean.length; i++) {
        moved[i] = mean[i] + answer[i];
      }
    }
    return new Guess(moved, this);
  }
}
