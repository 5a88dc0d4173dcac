package sparksvi.internal.kernel;

import sparksvi.math.RandomStream;

/**
 * The rejection sampler of Marsaglia and Tsang, "A Simple Method for Generating Gamma Variables".
 */
public final class MarsagliaTsang {
  private MarsagliaTsang() {}

  /** Returns an accepted w, such that {@code (shape - 1/3) (1 + w)^3} is gamma; shape >= 1. */
  public static double acceptedOffset(double shape, RandomStream random) {
    double base = shape - 1.0 / 3;
    while (true) {
      double noise = random.nextGaussian();
      double w = noise / Math.sqrt(9 * base);
      double logAcceptance = noise * noise / 2 + base * (3 * Math.log1p(w) - w * (3 + w * (3 + w)));
      if (w > -1 && -random.nextExponential() < logAcceptance) {
        return w;
      }
    }
  }

  /** Returns the logarithm of a Gamma(shape, 1) draw, for any positive shape. */
  public static double logDraw(double shape, RandomStream random) {
    if (shape < 1) {
      return logDraw(shape + 1, random) - random.nextExponential() / shape;
    }
    return Math.log(shape - 1.0 / 3) + 3 * Math.log1p(acceptedOffset(shape, random));
  }
}
