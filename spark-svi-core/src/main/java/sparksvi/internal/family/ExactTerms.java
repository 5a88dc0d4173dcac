package sparksvi.internal.family;

/**
 * The terms of the ELBO that need no sampling: a latent's entropy plus its expected log {@link
 * Prior}. One instance serves one thread.
 */
public interface ExactTerms {
  /** Writes each element's terms. */
  void elbo(Tile tile, float[] out);

  /** Adds their gradient to the tile's. */
  void addGradient(Tile tile);
}
