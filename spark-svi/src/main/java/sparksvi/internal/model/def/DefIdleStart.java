package sparksvi.internal.model.def;

import java.util.List;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.posterior.LatentState;
import sparksvi.internal.posterior.PositiveFamily;
import sparksvi.internal.posterior.Prior.GammaPrior;
import sparksvi.internal.posterior.TileSampler;

/** An idle factor has no count, so its posterior is its prior under its parents' means. */
final class DefIdleStart implements BlockModel.IdleStart {
  private final DefModel model;
  private final UpperWeights weights;
  private final List<Integer> liveWidths;

  DefIdleStart(DefModel model, LatentState[] globals) {
    this.model = model;
    weights = new UpperWeights(model, globals);
    liveWidths = IdleFactors.liveWidths(model);
  }

  @Override
  public void start(LatentState[] locals, int rows) {
    for (int layer = locals.length - 1; layer >= 0; layer--) {
      int width = model.widths().get(layer);
      List<GammaPrior> priors = model.localPriors(layer);
      for (int k = liveWidths.get(layer); k < width; k++) {
        float shape = (float) Math.max(model.minShape(layer), priors.get(k).shape());
        for (int row = 0; row < rows; row++) {
          PositiveFamily.shapes(locals[layer])[row * width + k] = shape;
          PositiveFamily.means(locals[layer])[row * width + k] =
              (float) priorMean(locals, layer, row, k) + TileSampler.POSITIVE_FLOOR;
        }
      }
    }
  }

  /** The idle parents' part is left out, as it is negligible. */
  private double priorMean(LatentState[] locals, int layer, int row, int factor) {
    if (layer == locals.length - 1) {
      return weights.priorMeans[layer][factor];
    }
    int width = model.widths().get(layer + 1);
    int live = liveWidths.get(layer + 1);
    float[] parents = PositiveFamily.means(locals[layer + 1]);
    float[] fromParents = weights.means(layer + 1);
    float mean = 0;
    for (int parent = 0; parent < live; parent++) {
      mean += parents[row * width + parent] * fromParents[factor * width + parent];
    }
    return mean;
  }
}
