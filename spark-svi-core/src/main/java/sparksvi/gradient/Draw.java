package sparksvi.gradient;

import java.util.function.UnaryOperator;
import sparksvi.internal.kernel.Require;

/**
 * A point x on its family's link scale, with a velocity h = dx/dtheta and a correction c for each
 * parameter theta. Every estimator has the form {@code f'(x) h + f(x) c}; they differ in how they
 * divide the gradient between the two terms.
 */
public final class Draw {
  private final double[] point;
  private final UnaryOperator<double[]> timesVelocity;
  private final double[] correction;

  /**
   * Makes a draw, which takes over the arrays.
   *
   * @param timesVelocity maps f'(x) to a new array f'(x) h. The matrix h is never formed, since for
   *     a full-covariance normal it has D^3 entries.
   */
  public Draw(double[] point, UnaryOperator<double[]> timesVelocity, double[] correction) {
    this.point = point;
    this.timesVelocity = timesVelocity;
    this.correction = correction;
  }

  /** Makes a draw of one variable, from a velocity and a correction for each parameter. */
  public static Draw scalar(double x, double[] velocity, double[] correction) {
    Require.length("The velocity", correction.length, velocity);
    return new Draw(
        new double[] {x},
        slope -> {
          double[] product = new double[velocity.length];
          for (int i = 0; i < product.length; i++) {
            product[i] = slope[0] * velocity[i];
          }
          return product;
        },
        correction);
  }

  /** Returns x. */
  public double[] point() {
    return point.clone();
  }

  /** Returns c. In an unbiased estimator its mean is zero, so it can serve as a control variate. */
  public double[] correction() {
    return correction.clone();
  }

  /**
   * Returns the estimate {@code f'(x) h + f(x) c} of the gradient of {@code E f(x)}.
   *
   * @param value f(x), from which terms that do not depend on x are best left out
   * @param slope the gradient of f with respect to x, on the link scale
   */
  public double[] gradient(double value, double... slope) {
    double[] gradient = timesVelocity.apply(Require.length("The slope", point.length, slope));
    for (int i = 0; i < gradient.length; i++) {
      gradient[i] += value * correction[i];
    }
    return gradient;
  }
}
