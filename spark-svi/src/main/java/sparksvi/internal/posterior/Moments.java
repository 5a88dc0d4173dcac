package sparksvi.internal.posterior;

import sparksvi.internal.kernel.SpecialFunctions;

/**
 * Summaries of one element's posterior, from its two stored parameters.
 *
 * @param gaussian whether the family is ADVI's
 */
public record Moments(Support support, boolean gaussian) {
  private static final double SPACING = 0.25;
  private static final int NODES_A_SIDE = 24;

  public double mean(double first, double second) {
    return switch (support) {
      case POSITIVE, REAL -> second;
      case UNIT -> gaussian ? logitNormalMoment(first, second, 0, 1) : first / (first + second);
      case POINT -> first;
    };
  }

  public double variance(double first, double second) {
    double mean = mean(first, second);
    return switch (support) {
      case POSITIVE -> mean * mean * (gaussian ? Math.expm1(1 / first) : 1 / first);
      case UNIT ->
          gaussian
              ? logitNormalMoment(first, second, mean, 2)
              : mean * (1 - mean) / (first + second + 1);
      case REAL -> 1 / first;
      case POINT -> 0;
    };
  }

  /** The mean of a unit latent's logit. */
  public double logitMean(double alpha, double beta) {
    return gaussian
        ? Math.log(alpha / beta)
        : SpecialFunctions.digamma(alpha) - SpecialFunctions.digamma(beta);
  }

  public double logitVariance(double alpha, double beta) {
    return gaussian
        ? 1 / alpha + 1 / beta
        : SpecialFunctions.trigamma(alpha) + SpecialFunctions.trigamma(beta);
  }

  /** By the trapezoid rule, since it has no closed form. */
  private double logitNormalMoment(double alpha, double beta, double about, int order) {
    double centre = logitMean(alpha, beta);
    double deviation = Math.sqrt(logitVariance(alpha, beta));
    double total = 0;
    for (int node = -NODES_A_SIDE; node <= NODES_A_SIDE; node++) {
      double noise = node * SPACING;
      double value = 1 / (1 + Math.exp(-centre - deviation * noise));
      total += Math.exp(-noise * noise / 2) * Math.pow(value - about, order);
    }
    return total * SPACING / Math.sqrt(2 * Math.PI);
  }
}
