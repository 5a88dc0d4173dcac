package sparksvi.internal.model.def;

import java.util.Arrays;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.model.Site;
import sparksvi.internal.posterior.LatentState;
import sparksvi.internal.posterior.PositiveFamily;

/** The closed-form update of a block's bottom layer under fixed weights. One thread's. */
final class LocalSweep {
  private final DefModel model;
  private final int width;
  private final GammaSweep sweep;
  private final float[] gradient;
  private final float[] weightSums;
  private final float[] priorMeans;

  /**
   * Sweeps under weights with these summed means.
   *
   * @param priorMeans each factor's latent in a typical row, which stands in for the upper layers
   */
  LocalSweep(DefModel model, float[] weightSums, float[] priorMeans, Kernels kernels) {
    this.model = model;
    this.weightSums = weightSums;
    this.priorMeans = priorMeans;
    width = weightSums.length;
    sweep = new GammaSweep(kernels);
    gradient = Tiles.allocate(RowBlock.MAX_ROWS * width);
  }

  /** Returns a bottom layer in which every factor is as likely as any other. */
  LatentState flatStart(RowBlock rows) {
    LatentState state = GammaSweep.allocate(rows.size() * width);
    Arrays.fill(GammaSweep.working(state), 1);
    return state;
  }

  GammaSweep.SweepTerms terms(GammaSweep.Stage stage) {
    double shape = model.localPrior(0).shape();
    float[] inverseRate = new float[width];
    for (int k = 0; k < width; k++) {
      double priorRate = model.depth() == 1 ? model.priors().top().rate() : shape / priorMeans[k];
      inverseRate[k] = (float) (1 / (priorRate + stage.dataWeight() * weightSums[k]));
    }
    return GammaSweep.SweepTerms.of(shape, stage.dataWeight(), inverseRate);
  }

  void update(
      RowBlock rows,
      LatentState bottom,
      PoissonProduct poisson,
      GammaSweep.SweepTerms terms,
      GammaSweep.Stage stage) {
    Arrays.fill(gradient, 0);
    poisson.backpropagate(rows, GammaSweep.working(bottom), gradient, Site.UNWANTED, null);
    sweep.update(bottom, gradient, terms, stage, 0, rows.size() * width);
  }

  /** Adds upper layers that are broad, and in proportion to each row's size. */
  LatentState[] withUpperLayers(RowBlock rows, LatentState bottom, float[][] typicalMeans) {
    LatentState[] layers = new LatentState[model.depth()];
    layers[0] = bottom;
    float[] sizes = new float[rows.size()];
    for (int row = 0; row < rows.size(); row++) {
      for (int k = 0; k < width; k++) {
        sizes[row] += PositiveFamily.means(bottom)[row * width + k] / (width * priorMeans[k]);
      }
    }
    for (int layer = 1; layer < layers.length; layer++) {
      int units = model.widths().get(layer);
      float[] shapes = Tiles.allocate(rows.size() * units);
      float[] means = Tiles.allocate(rows.size() * units);
      Arrays.fill(shapes, (float) model.startShape(layer));
      for (int row = 0; row < rows.size(); row++) {
        for (int k = 0; k < units; k++) {
          means[row * units + k] = sizes[row] * typicalMeans[layer][k];
        }
      }
      layers[layer] = PositiveFamily.state(shapes, means);
    }
    return layers;
  }
}
