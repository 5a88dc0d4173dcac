package sparksvi.gradient;

import java.io.Serializable;
import java.util.Objects;
import sparksvi.BadInputException;
import sparksvi.math.RandomStream;

/**
 * The sampler of Wu, Goodman and Ermon, "Differentiable Antithetic Sampling". Half of its draws are
 * independent standard normals. The other half get the opposite sample mean, and the sample
 * variance at the opposite quantile, so that the halves' errors cancel.
 *
 * <p>The sampler commutes with shifting and scaling. So {@code mean + scale * draw} is its output
 * for any normal, and its derivatives in the mean and the scale are 1 and the draw. {@link
 * NormalTransform} carries the draws to other families.
 */
public final class AntitheticSampler implements Serializable {
  private static final long serialVersionUID = 1L;

  private final MomentSampler moments;
  private final boolean exact;

  private AntitheticSampler(MomentSampler moments, boolean exact) {
    this.moments = Objects.requireNonNull(moments, "moments");
    this.exact = exact;
  }

  /** Inverts the chi-squared distribution exactly, so that every draw is standard normal. */
  public static AntitheticSampler exact(MomentSampler moments) {
    return new AntitheticSampler(moments, true);
  }

  /** Uses the Hawkins-Wixley approximation, as the paper does: faster, and <b>biased</b>. */
  public static AntitheticSampler hawkinsWixley(MomentSampler moments) {
    return new AntitheticSampler(moments, false);
  }

  /** Tells whether the second half's distribution is only nearly normal. */
  public boolean isBiased() {
    return !exact;
  }

  /**
   * Writes an even number of standard draws from {@code out[offset]} on, and allocates nothing.
   * They sum to zero. Two draws are a plain mirrored pair.
   */
  public void fill(RandomStream random, double[] out, int offset, int count) {
    if (count < 2 || count % 2 != 0) {
      throw new BadInputException(
          "Antithetic sampling needs an even number of draws, at least 2, but got " + count);
    }
    Objects.checkFromIndexSize(offset, count, out.length);
    int half = count / 2;
    double mean = 0;
    for (int i = offset; i < offset + half; i++) {
      out[i] = random.nextGaussian();
      mean += out[i];
    }
    mean /= half;
    if (half == 1) {
      out[offset + 1] = -mean;
      return;
    }
    double squares = 0;
    for (int i = offset; i < offset + half; i++) {
      squares += (out[i] - mean) * (out[i] - mean);
    }
    int degrees = half - 1;
    double mirrored =
        exact
            ? ChiSquaredMirror.exact(degrees, squares)
            : ChiSquaredMirror.approximate(degrees, squares);
    moments.fill(random, -mean, mirrored / degrees, out, offset + half, half);
  }
}
