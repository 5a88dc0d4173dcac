package sparksvi.internal.posterior;

import java.io.Serializable;
import sparksvi.internal.kernel.SpecialFunctions;

/**
 * The part of a latent's prior whose expectation the family takes in closed form.
 *
 * <p>It is Gamma(shape, rate), Beta(alpha, beta) or Normal(mean, deviation), by the support. A
 * gamma of rate zero stands for the factor z^(shape - 1) alone, and the model supplies the rest.
 */
public record Prior(Support support, double first, double second) implements Serializable {
  public static Prior gamma(double shape, double rate) {
    return new Prior(Support.POSITIVE, shape, rate);
  }

  public static Prior beta(double alpha, double beta) {
    return new Prior(Support.UNIT, alpha, beta);
  }

  public static Prior normal(double mean, double deviation) {
    return new Prior(Support.REAL, mean, deviation);
  }

  public static Prior none() {
    return new Prior(Support.POINT, 0, 0);
  }

  /** The constant term of the log density. */
  float logNormalizer() {
    return (float)
        switch (support) {
          case POSITIVE ->
              second == 0 ? 0 : first * Math.log(second) - SpecialFunctions.logGamma(first);
          case UNIT ->
              SpecialFunctions.logGamma(first + second)
                  - SpecialFunctions.logGamma(first)
                  - SpecialFunctions.logGamma(second);
          case REAL -> -0.5 * Math.log(2 * Math.PI * second * second);
          case POINT -> 0;
        };
  }
}
