package sparksvi.gradient;

import org.apache.commons.numbers.gamma.Erfcx;

/**
 * Maps a chi-squared value at quantile u to the one at quantile 1 - u. It is called for every
 * latent of every row, so it cannot use Commons Statistics, whose inverse allocates a root finder.
 */
final class ChiSquaredMirror {
  /** Newton's method squares its error, so a step this small leaves about 1e-14. */
  private static final double LAST_STEP = 1e-7;

  private static final int MOST_STEPS = 100;

  private ChiSquaredMirror() {}

  /** Hawkins and Wixley's approximation: the fourth root is nearly normal, so reflect it. */
  static double approximate(int degrees, double value) {
    double v = degrees;
    double meanRoot = 1 - 3 / (16 * v) - 7 / (512 * v * v) + 231 / (8192 * v * v * v);
    double root = 2 * meanRoot - Math.sqrt(Math.sqrt(value / v));
    return v * (root * root) * (root * root);
  }

  /** Newton's method on the log odds of the distribution function, which the mirror negates. */
  static double exact(int degrees, double value) {
    double shape = degrees / 2.0;
    double logNormalizer = logGammaOfHalf(degrees);
    double logX = Math.log(Math.max(value, Double.MIN_NORMAL) / 2);
    double target = -logOdds(degrees, logX, logDensity(shape, logX, logNormalizer));
    logX = Math.log(Math.max(approximate(degrees, value), 1e-8) / 2);
    double step = 1;
    for (int i = 0; i < MOST_STEPS && Math.abs(step) > LAST_STEP; i++) {
      double logDensity = logDensity(shape, logX, logNormalizer);
      double logOdds = logOdds(degrees, logX, logDensity);
      // The slope of the log odds is density / (P Q), and 1 / (P Q) = (1 + e)^2 / e for this e.
      double onePlus = 1 + Math.exp(-Math.abs(logOdds));
      double slope = Math.exp(logDensity + Math.abs(logOdds)) * onePlus * onePlus;
      // The log odds grow like exp(log x), so a long step upward would overshoot wildly.
      step = Math.min((target - logOdds) / slope, 1);
      logX += step;
    }
    return 2 * Math.exp(logX);
  }

  /** By recurrence, since the library's log-gamma allocates until it is compiled. */
  private static double logGammaOfHalf(int degrees) {
    double sum = degrees % 2 == 1 ? Math.log(Math.PI) / 2 : 0;
    for (int below = degrees - 2; below > 0; below -= 2) {
      sum += Math.log(below / 2.0);
    }
    return sum;
  }

  /** The log density of log x, for x ~ Gamma(shape, 1). */
  private static double logDensity(double shape, double logX, double logNormalizer) {
    return shape * logX - Math.exp(logX) - logNormalizer;
  }

  private static double logOdds(int degrees, double logX, double logDensity) {
    double x = Math.exp(logX);
    boolean lower = 2 * x < degrees;
    double ratio = lower ? lowerTailRatio(degrees, x) : upperTailRatio(degrees, x);
    double tailLogOdds = logDensity + Math.log(ratio / (1 - ratio * Math.exp(logDensity)));
    return lower ? tailLogOdds : -tailLogOdds;
  }

  /** P over the density of log x, by its series. */
  private static double lowerTailRatio(int degrees, double x) {
    double shape = degrees / 2.0;
    double term = 1 / shape;
    double sum = term;
    for (int n = 1; term > 1e-16 * sum; n++) {
      term *= x / (shape + n);
      sum += term;
    }
    return sum;
  }

  /** Q over the density of log x, by recurrence from one or two degrees of freedom. */
  private static double upperTailRatio(int degrees, double x) {
    boolean odd = degrees % 2 == 1;
    double ratio = odd ? Erfcx.value(Math.sqrt(x)) * Math.sqrt(Math.PI / x) : 1 / x;
    for (int reached = odd ? 1 : 2; reached < degrees; reached += 2) {
      ratio = (1 + reached * ratio / 2) / x;
    }
    return ratio;
  }
}
