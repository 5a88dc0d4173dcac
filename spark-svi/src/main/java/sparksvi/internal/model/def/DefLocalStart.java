package sparksvi.internal.model.def;

import java.util.Arrays;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.Factors;
import sparksvi.internal.posterior.LatentState;
import sparksvi.internal.posterior.PositiveFamily;

/** Starts new rows by closed-form sweeps under fitted weights. */
final class DefLocalStart implements BlockModel.LocalStart {
  private final int sweeps;

  private final float[][] priorMeans;
  private final LocalSweep sweep;
  private final PoissonProduct poisson;

  DefLocalStart(DefModel model, LatentState[] globals, Kernels kernels) {
    // Factors overlap more on dense data, and so take longer to tell apart.
    sweeps = model.dense() ? 100 : 20;
    int width = model.widths().get(0);
    priorMeans = priorMeans(model, globals);
    float[] weightSums = Factors.sums(PositiveFamily.means(globals[0]), model.columns(), width);
    sweep = new LocalSweep(model, weightSums, priorMeans[0], kernels);
    float[] weights = new GammaSweep(kernels).geometricMeans(globals[0], model.columns() * width);
    poisson = model.poissonProduct(weights, kernels);
  }

  @Override
  public LatentState[] start(RowBlock rows) {
    LatentState bottom = sweep.flatStart(rows);
    for (int index = 0; index < sweeps; index++) {
      GammaSweep.Stage stage = GammaSweep.Stage.of(index, sweeps, false);
      sweep.update(rows, bottom, poisson, sweep.terms(stage), stage);
    }
    return sweep.withUpperLayers(rows, bottom, priorMeans);
  }

  /** Each layer's mean under the prior, given the weights' means. */
  private static float[][] priorMeans(DefModel model, LatentState[] globals) {
    float[][] means = new float[model.depth()][];
    int top = model.depth() - 1;
    means[top] = new float[model.widths().get(top)];
    Arrays.fill(means[top], (float) (model.priors().top().shape() / model.priors().top().rate()));
    for (int layer = top; layer > 0; layer--) {
      float[] parents = means[layer];
      means[layer - 1] = new float[model.widths().get(layer - 1)];
      for (int child = 0; child < means[layer - 1].length; child++) {
        for (int parent = 0; parent < parents.length; parent++) {
          float weight = PositiveFamily.means(globals[layer])[child * parents.length + parent];
          means[layer - 1][child] += parents[parent] * weight;
        }
      }
    }
    return means;
  }
}
