package sparksvi.internal.model;

import sparksvi.internal.kernel.Tiles;

/**
 * One draw of a latent as a model sees it, with room for the model's answer. A model adds to the
 * answer's arrays, which start at zero. An array that is not wanted is empty.
 *
 * @param value the draw, as {@link Tiles#allocate} sizes it; logits for a unit latent
 * @param gradient the derivative of the terms that use the draw, with respect to the draw
 * @param linear for a positive latent, a quieter stand-in for the draw with the same mean, to be
 *     used in terms that are linear in it. For a global latent it is summed over the groups.
 * @param linearGradient the derivative of those terms with respect to {@code linear}
 * @param terms for each group, the sum of the other terms that depend on it, up to a constant
 */
@SuppressWarnings("ArrayRecordComponent")
public record Site(
    float[] value, float[] gradient, float[] linear, float[] linearGradient, float[] terms) {
  public static final float[] UNWANTED = {};

  public boolean wantsGradient() {
    return gradient.length > 0;
  }

  public boolean wantsTerms() {
    return terms.length > 0;
  }
}
