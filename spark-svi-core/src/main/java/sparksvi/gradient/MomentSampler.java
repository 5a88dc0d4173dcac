package sparksvi.gradient;

import java.util.Objects;
import sparksvi.BadInputException;
import sparksvi.internal.kernel.Require;
import sparksvi.math.RandomStream;

/**
 * Samplers of normal draws that have a given sample mean and sample variance, as Wu, Goodman and
 * Ermon review them in "Differentiable Antithetic Sampling". Both are uniform on the sphere of such
 * samples, so they have the same distribution. Neither allocates.
 */
public enum MomentSampler {
  /** Marsaglia and Good's: a random direction, in a basis of the vectors that sum to zero. */
  MARSAGLIA {
    @Override
    double nextContrast(RandomStream random) {
      return random.nextGaussian();
    }

    @Override
    void toDeviations(double[] values, int offset, int count) {
      double earlier = 0;
      for (int i = 0; i < count; i++) {
        double later = count - 1 - i;
        double share = later == 0 ? 0 : values[offset + i] / Math.sqrt(later * (later + 1));
        values[offset + i] = earlier - later * share;
        earlier += share;
      }
    }
  },

  /** Cheng's: gamma shares of the variance with random signs, and Helmert's transform inverted. */
  CHENG {
    @Override
    double nextContrast(RandomStream random) {
      double size = Math.abs(random.nextGaussian());
      return random.nextBoolean() ? size : -size;
    }

    @Override
    void toDeviations(double[] values, int offset, int count) {
      double deviation = 0;
      double previous = 0;
      for (int i = 0; i < count; i++) {
        double left = count - i;
        double contrast = left == 1 ? 0 : values[offset + i];
        deviation +=
            (Math.sqrt(left + 1) * previous - Math.sqrt(left - 1) * contrast) / Math.sqrt(left);
        values[offset + i] = deviation;
        previous = contrast;
      }
    }
  };

  /**
   * Writes {@code count} draws, at least 2, from {@code out[offset]} on.
   *
   * @param variance the sum of squares about the sample mean, divided by {@code count - 1}
   */
  public void fill(
      RandomStream random, double mean, double variance, double[] out, int offset, int count) {
    Require.atLeast("The number of draws with a given variance", 2, count);
    Require.finite("The sample mean", mean);
    if (!(variance >= 0 && variance < Double.POSITIVE_INFINITY)) {
      throw new BadInputException(
          "The sample variance must be finite and not negative, but is " + variance);
    }
    Objects.checkFromIndexSize(offset, count, out.length);
    double squares = 0;
    for (int i = offset; i < offset + count - 1; i++) {
      out[i] = nextContrast(random);
      squares += out[i] * out[i];
    }
    toDeviations(out, offset, count);
    double scale = Math.sqrt((count - 1) * variance / squares);
    for (int i = offset; i < offset + count; i++) {
      out[i] = mean + scale * out[i];
    }
  }

  abstract double nextContrast(RandomStream random);

  /** Maps {@code count - 1} contrasts to {@code count} values of sum 0 and the same length. */
  abstract void toDeviations(double[] values, int offset, int count);
}
