package sparksvi.internal.models.poisson;

import sparksvi.internal.model.Factors;
import sparksvi.internal.model.Site;
import sparksvi.internal.pass.Payload;

/**
 * The weights as a sweep sees them.
 *
 * @param working by column and factor, on the scale of the posterior's shapes
 * @param scale for each factor, what turns the product of a row's and a column's working values
 *     into a rate; zero if the factor is switched off
 * @param rescale for each factor, how much the last mean-field update of its weights would have
 *     grown their sum, which the latents take instead; or empty
 */
@SuppressWarnings("ArrayRecordComponent")
record SweptWeights(float[] working, float[] scale, float[] rescale) implements Payload {

  /** For weights on any scale that stay as they are, and each factor's count in a typical row. */
  static SweptWeights fixed(Factorization model, float[] weights, double[] meanCounts) {
    float[] scale = Factors.sums(weights, model.columns(), meanCounts.length);
    for (int k = 0; k < scale.length; k++) {
      scale[k] = (float) (model.shrinkage(meanCounts[k], 1) / scale[k]);
    }
    return new SweptWeights(weights, scale, Site.UNWANTED);
  }

  int width() {
    return scale.length;
  }
}
