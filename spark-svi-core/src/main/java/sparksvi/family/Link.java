package sparksvi.family;

import static sparksvi.internal.kernel.SpecialFunctions.sigmoid;
import static sparksvi.internal.kernel.SpecialFunctions.softplus;

/**
 * The scale on which a family gives its draws: x = link(z) for the value z. At shape 0.001 half of
 * all gamma draws are too small for a double, while their logarithms are ordinary numbers.
 */
public enum Link {
  /** x = z. */
  IDENTITY,
  /** x = log z, for positive values and for each coordinate of a point on the simplex. */
  LOG,
  /** x = log(z / (1 - z)), for values between 0 and 1. */
  LOGIT;

  /** Returns the value z. */
  public double inverse(double x) {
    return switch (this) {
      case IDENTITY -> x;
      case LOG -> Math.exp(x);
      case LOGIT -> sigmoid(x);
    };
  }

  /** Returns log(dz/dx). */
  public double logJacobian(double x) {
    return switch (this) {
      case IDENTITY -> 0;
      case LOG -> x;
      case LOGIT -> -softplus(x) - softplus(-x);
    };
  }

  /** Returns the derivative of {@link #logJacobian}. */
  public double logJacobianSlope(double x) {
    return switch (this) {
      case IDENTITY -> 0;
      case LOG -> 1;
      case LOGIT -> -Math.tanh(x / 2);
    };
  }
}
