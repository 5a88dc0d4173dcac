package sparksvi.internal.graph;

import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.AhrensDieterMarsagliaTsangGammaSampler;
import org.apache.commons.rng.sampling.distribution.PoissonSampler;
import sparksvi.internal.kernel.SpecialFunctions;
import sparksvi.math.RandomStream;

/**
 * Draws that have no quick quantile function. Each is seeded by the bits of a uniform number, so
 * that it is a plain function of its arguments. An argument outside the domain gives NaN.
 */
final class Samplers {
  /** Above this a Poisson draw overflows an int, and is as good as normal. */
  private static final double MAX_EXACT_RATE = 1e9;

  private static final int MAX_TRIALS_ONE_BY_ONE = 16;

  private Samplers() {}

  /** The logarithm stays finite for tiny shapes, at which the draw itself underflows. */
  static double logGamma(double shape, double seed) {
    return shape > 0 && Double.isFinite(shape) ? logGamma(shape, stream(seed)) : Double.NaN;
  }

  static double poisson(double rate, double seed) {
    RandomStream random = stream(seed);
    if (rate > MAX_EXACT_RATE) {
      return Math.rint(rate + Math.sqrt(rate) * random.nextGaussian());
    } else if (rate > 0) {
      return PoissonSampler.of(provider(random), rate).sample();
    }
    return rate == 0 ? 0 : Double.NaN;
  }

  /** Halves the trials at their median, which is a beta draw (Devroye's recursive method). */
  static double binomial(double trials, double probability, double seed) {
    if (!(probability >= 0 && probability <= 1 && trials >= 0 && Double.isFinite(trials))) {
      return Double.NaN;
    }
    RandomStream random = stream(seed);
    double successes = 0;
    double left = trials;
    double p = probability;
    while (left > MAX_TRIALS_ONE_BY_ONE) {
      double rank = Math.floor((left + 1) / 2);
      double median =
          SpecialFunctions.sigmoid(logGamma(rank, random) - logGamma(left + 1 - rank, random));
      if (median <= p) {
        successes += rank;
        left -= rank;
        p = (p - median) / (1 - median);
      } else {
        left = rank - 1;
        p /= median;
      }
    }
    for (int trial = 0; trial < left; trial++) {
      successes += random.nextOpenUniform() < p ? 1 : 0;
    }
    return successes;
  }

  private static double logGamma(double shape, RandomStream random) {
    double boosted =
        AhrensDieterMarsagliaTsangGammaSampler.of(provider(random), shape + 1, 1).sample();
    return Math.log(boosted) - random.nextExponential() / shape;
  }

  private static RandomStream stream(double seed) {
    return RandomStream.of(Double.doubleToRawLongBits(seed));
  }

  private static UniformRandomProvider provider(RandomStream random) {
    return random::nextLong;
  }
}
