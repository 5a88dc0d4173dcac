package sparksvi.internal.graph;

import org.apache.commons.numbers.gamma.Erfc;
import org.apache.commons.numbers.gamma.Erfcx;
import org.apache.commons.numbers.gamma.LogBeta;
import org.apache.commons.numbers.gamma.RegularizedBeta;
import org.apache.commons.numbers.gamma.RegularizedGamma;
import org.apache.commons.statistics.distribution.BetaDistribution;
import org.apache.commons.statistics.distribution.GammaDistribution;
import sparksvi.internal.kernel.SpecialFunctions;

/** Distribution functions and their inverses. An argument outside the domain gives NaN. */
final class Tails {
  private static final double ROOT_HALF = Math.sqrt(0.5);

  /** Commons Numbers' series stop converging near here. */
  private static final double MAX_SHAPE = 1e9;

  /** Below this a probability is about to lose its digits, and a continued fraction takes over. */
  private static final double TINY = 1e-280;

  /** So far out in a tail, the fractions converge in a few terms. */
  private static final int DEPTH = 20;

  private Tails() {}

  static double logNormalCdf(double x) {
    return x < 0
        ? Math.log(Erfcx.value(-x * ROOT_HALF) / 2) - x * x / 2
        : Math.log1p(-Erfc.value(x * ROOT_HALF) / 2);
  }

  static double logGammaCdf(double shape, double x) {
    double p = isShape(shape) ? RegularizedGamma.P.value(shape, x) : Double.NaN;
    if (!(p < TINY)) {
      return Math.log(p);
    }
    double fraction = 1;
    for (int k = DEPTH; k > 0; k--) {
      double rise = k % 2 == 0 ? k / 2.0 : -(shape + (k - 1) / 2.0);
      fraction = 1 + rise * x / ((shape + k - 1) * (shape + k) * fraction);
    }
    return logGammaKernel(shape, x) - Math.log(shape * fraction);
  }

  static double logGammaSurvival(double shape, double x) {
    double q = isShape(shape) ? RegularizedGamma.Q.value(shape, x) : Double.NaN;
    if (!(q < TINY && Double.isFinite(x))) {
      return Math.log(q);
    }
    double fraction = x;
    for (int k = DEPTH; k > 0; k--) {
      fraction = x - shape + 2 * k - 1 + k * (shape - k) / fraction;
    }
    return logGammaKernel(shape, x) - Math.log(fraction);
  }

  static double logBetaCdf(double alpha, double beta, double x) {
    double p = isShape(alpha) && isShape(beta) ? RegularizedBeta.value(x, alpha, beta) : Double.NaN;
    if (!(p < TINY)) {
      return Math.log(p);
    }
    double fraction = 1;
    for (int k = DEPTH; k > 0; k--) {
      int half = k / 2;
      double rise = k % 2 == 0 ? half * (beta - half) : -(alpha + half) * (alpha + beta + half);
      fraction = 1 + rise * x / ((alpha + k - 1) * (alpha + k) * fraction);
    }
    double kernel = alpha * Math.log(x) + beta * Math.log1p(-x) - LogBeta.value(alpha, beta);
    return kernel - Math.log(alpha * fraction);
  }

  static double gammaQuantile(double shape, double p) {
    return isShape(shape) && p >= 0 && p <= 1
        ? GammaDistribution.of(shape, 1).inverseCumulativeProbability(p)
        : Double.NaN;
  }

  static double betaQuantile(double alpha, double beta, double p) {
    return isShape(alpha) && isShape(beta) && p >= 0 && p <= 1
        ? BetaDistribution.of(alpha, beta).inverseCumulativeProbability(p)
        : Double.NaN;
  }

  private static double logGammaKernel(double shape, double x) {
    return shape * Math.log(x) - x - SpecialFunctions.logGamma(shape);
  }

  private static boolean isShape(double value) {
    return value > 0 && value < MAX_SHAPE;
  }
}
