package sparksvi.internal.kernel;

import static sparksvi.internal.kernel.SpecialFunctions.digamma;
import static sparksvi.internal.kernel.SpecialFunctions.digammaDifference;
import static sparksvi.internal.kernel.SpecialFunctions.sigmoid;
import static sparksvi.internal.kernel.SpecialFunctions.softplus;

/**
 * How a gamma or beta draw moves with its parameters when its quantile is held fixed: {@code
 * -(dF/dtheta) / q(z)}, for the distribution function F and the density q.
 *
 * <p>F is the density times a series or a continued fraction, so the density cancels and only that
 * factor is differentiated, term by term. Draws come and go as log z and logit z, which stay finite
 * where z underflows. The relative error is under 1e-10 for gamma shapes from 1e-3 to 1e5 and beta
 * parameters from 1e-2 to 1e3. Parameters must be positive and finite.
 */
public final class PathwiseDerivatives {
  private static final double TOLERANCE = 1e-15;

  /** The series needs about 8 sqrt(shape) terms; from here the expansion is within 2e-11. */
  private static final double EXPANSION_FROM_SHAPE = 3e4;

  private PathwiseDerivatives() {}

  /** Returns d log z / d shape for z ~ Gamma(shape, 1). */
  public static double dLogGammaDShape(double shape, double logZ) {
    if (shape >= EXPANSION_FROM_SHAPE) {
      return gammaByExpansion(shape, logZ);
    }
    double z = Math.exp(logZ);
    return z < shape + 1 ? gammaBySeries(shape, z, logZ) : gammaByFraction(shape, z, logZ);
  }

  /** Returns d logit z / d alpha for z ~ Beta(alpha, beta). */
  public static double dLogitBetaDAlpha(double alpha, double beta, double logitZ) {
    // The fraction converges quickly below this point; above it, 1 - z ~ Beta(beta, alpha) serves.
    return logitZ < Math.log((alpha + 1) / (beta + 1))
        ? betaByFraction(alpha, beta, logitZ, 1, 0)
        : -betaByFraction(beta, alpha, -logitZ, 0, 1);
  }

  /** Returns d logit z / d beta for z ~ Beta(alpha, beta). */
  public static double dLogitBetaDBeta(double alpha, double beta, double logitZ) {
    return -dLogitBetaDAlpha(/* alpha= */ beta, /* beta= */ alpha, -logitZ);
  }

  /** The lower tail's series, DLMF 8.7.1. */
  private static double gammaBySeries(double shape, double z, double logZ) {
    double term = 1 / shape;
    double weight = digamma(shape + 1) - logZ;
    double sum = term * weight;
    double next = shape;
    while (term * (1 + Math.abs(weight)) > TOLERANCE * Math.abs(sum)) {
      next++;
      term *= z / next;
      weight += 1 / next;
      sum += term * weight;
    }
    return sum;
  }

  /** The upper tail's continued fraction, the even part of DLMF 8.9.2. */
  private static double gammaByFraction(double shape, double z, double logZ) {
    ContinuedFraction fraction = new ContinuedFraction(z + 1 - shape, -1);
    int n = 0;
    do {
      n++;
    } while (fraction.extend(n * (shape - n), n, z + 2 * n + 1 - shape, -1));
    return (logZ - digamma(shape) - fraction.logDerivative) / fraction.value;
  }

  /**
   * The velocity v of log z solves {@code v' + (shape - z) v + log z = digamma(shape)}. These are
   * the first two terms of its solution in powers of 1 / shape, which hold for every z.
   */
  private static double gammaByExpansion(double shape, double logZ) {
    double s = logZ - Math.log(shape);
    double excess = Math.expm1(s);
    double first = s == 0 ? 1 : s / excess;
    double second =
        Math.abs(s) < 1e-2
            ? 1.0 / 6 - s / 12 + s * s / 120
            : ((1 - first - s) / excess + 0.5) / excess;
    return (first + second / shape) / shape;
  }

  /** Differentiates DLMF 8.17.22 along the direction (da, db) of the parameters. */
  private static double betaByFraction(double a, double b, double logitZ, int da, int db) {
    double z = sigmoid(logitZ);
    ContinuedFraction fraction = new ContinuedFraction(1, 0);
    boolean moving = true;
    for (int m = 0; moving; m++) {
      double top = a + 2 * m;
      double odd = -z * ((a + m) / top) * (a + b + m) / (top + 1);
      double dLogOdd = da * (m / (a + m) / top - 1 / (top + 1)) + (da + db) / (a + b + m);
      moving = fraction.extend(odd, odd * dLogOdd, 1, 0);
      double evenScale = z * (m + 1) / ((top + 1) * (top + 2));
      double even = evenScale * (b - m - 1);
      double dEven = db * evenScale - da * even * (1 / (top + 1) + 1 / (top + 2));
      moving |= fraction.extend(even, dEven, 1, 0);
    }
    double dLogPrefactor =
        da == 1
            ? digammaDifference(a + 1, b - 1) - softplus(-logitZ)
            : digammaDifference(b, a) - softplus(logitZ);
    return (fraction.logDerivative - dLogPrefactor) / (a * fraction.value);
  }

  /** Lentz's method for {@code b0 + a1 / (b1 + a2 / ...)}, carrying one derivative along. */
  private static final class ContinuedFraction {
    private double value;
    private double logDerivative;

    // The ratios of successive numerators and of successive denominators, and their log
    // derivatives.
    private double upper;
    private double dLogUpper;
    private double lower;
    private double dLogLower;

    ContinuedFraction(double b0, double dB0) {
      value = b0;
      logDerivative = dB0 / b0;
      upper = value;
      dLogUpper = logDerivative;
    }

    /** Appends a term and tells whether it changed the result. NaN ends the iteration. */
    boolean extend(double a, double dA, double b, double dB) {
      double nextUpper = b + a / upper;
      dLogUpper = (dB + (dA - a * dLogUpper) / upper) / nextUpper;
      upper = nextUpper;
      double nextLower = 1 / (b + a * lower);
      dLogLower = -(dB + (dA + a * dLogLower) * lower) * nextLower;
      lower = nextLower;

      double factor = upper * lower;
      double dLogFactor = dLogUpper + dLogLower;
      value *= factor;
      logDerivative += dLogFactor;
      double scale = Math.abs(logDerivative) + Math.abs(dLogUpper);
      return Math.abs(factor - 1) > TOLERANCE || Math.abs(dLogFactor) > TOLERANCE * scale;
    }
  }
}
