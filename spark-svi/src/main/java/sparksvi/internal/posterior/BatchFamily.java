package sparksvi.internal.posterior;

import java.util.Arrays;
import sparksvi.internal.kernel.Kernels;

/**
 * The terms of the ELBO that need no sampling: a latent's entropy plus its expected log {@link
 * Prior}. One instance serves one thread.
 */
public interface BatchFamily {
  /** Writes each element's terms. */
  void elbo(Tile tile, float[] out);

  /** Adds their gradient to the tile's. */
  void addGradient(Tile tile);

  /**
   * Returns the family for a prior.
   *
   * @param gaussian whether it is a transformed normal, as in ADVI, rather than a gamma or beta
   */
  static BatchFamily of(Prior prior, boolean gaussian, Kernels kernels) {
    return switch (prior.support()) {
      case POSITIVE ->
          gaussian ? new GaussianFamilies.Log(prior, kernels) : new GammaFamily(prior, kernels);
      case UNIT ->
          gaussian ? new GaussianFamilies.Logit(prior, kernels) : new BetaFamily(prior, kernels);
      case REAL -> new GaussianFamilies.Plain(prior, kernels);
      case POINT -> new Point();
    };
  }

  /** A point estimate adds nothing. */
  final class Point implements BatchFamily {
    @Override
    public void elbo(Tile tile, float[] out) {
      Arrays.fill(out, 0);
    }

    @Override
    public void addGradient(Tile tile) {}
  }
}
