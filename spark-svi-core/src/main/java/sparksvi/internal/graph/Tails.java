package sparksvi.internal.graph;

import org.apache.commons.numbers.gamma.Erfc;
import org.apache.commons.numbers.gamma.Erfcx;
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

  private Tails() {}

  static double logNormalCdf(double x) {
    return x < 0
        ? Math.log(Erfcx.value(-x * ROOT_HALF) / 2) - x * x / 2
        : Math.log1p(-Erfc.value(x * ROOT_HALF) / 2);
  }

  /** Where the probability underflows, the first term of its series stands for it. */
  static double logGammaCdf(double shape, double x) {
    double p = isShape(shape) ? RegularizedGamma.P.value(shape, x) : Double.NaN;
    return p == 0 ? shape * Math.log(x) - x - SpecialFunctions.logGamma(shape + 1) : Math.log(p);
  }

  static double logGammaSurvival(double shape, double x) {
    double q = isShape(shape) ? RegularizedGamma.Q.value(shape, x) : Double.NaN;
    return q == 0 && Double.isFinite(x)
        ? (shape - 1) * Math.log(x) - x - SpecialFunctions.logGamma(shape)
        : Math.log(q);
  }

  static double logBetaCdf(double alpha, double beta, double x) {
    return isShape(alpha) && isShape(beta)
        ? Math.log(RegularizedBeta.value(x, alpha, beta))
        : Double.NaN;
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

  private static boolean isShape(double value) {
    return value > 0 && value < MAX_SHAPE;
  }
}
