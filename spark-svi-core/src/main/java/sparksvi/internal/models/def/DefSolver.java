package sparksvi.internal.models.def;

import java.util.Arrays;
import java.util.function.Function;
import java.util.stream.IntStream;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.family.PositiveFamily;
import sparksvi.internal.family.Prior.GammaPrior;
import sparksvi.internal.family.TileSampler;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.models.poisson.Factorization;

/** Starts every layer of a row from its expected count in each topic, under fitted weights. */
final class DefSolver {
  private final DefModel model;
  private final UpperWeights weights;
  private final double[][] masses;
  private final double[][] priorShapes;
  private final Function<RowBlock, float[]> counter;

  /** A start that {@code isQuick} is for a visit, whose latents are not kept. */
  DefSolver(DefModel model, LatentState[] globals, boolean isQuick) {
    this.model = model;
    weights = new UpperWeights(model, globals);
    masses = weights.masses();
    priorShapes = new double[model.depth()][];
    Arrays.setAll(
        priorShapes,
        layer -> model.localPriors(layer).stream().mapToDouble(GammaPrior::shape).toArray());
    double[] meanCounts = new double[masses[0].length];
    Arrays.setAll(meanCounts, k -> weights.priorMeans[0][k] * masses[0][k]);
    double rowShape = Arrays.stream(priorShapes[0]).max().orElseThrow();
    Factorization bottom =
        new Factorization(
            model.columns(), rowShape, model.declared().weights().shape(), model.dense());
    counter = bottom.counter(weights.means(0), meanCounts, isQuick);
  }

  LatentState[] start(RowBlock rows) {
    return start(rows, counter.apply(rows));
  }

  /** Starts from counts that are known already, by row and topic. */
  LatentState[] start(RowBlock rows, float[] topicCounts) {
    LatentState[] layers = new LatentState[model.depth()];
    for (int layer = 0; layer < layers.length; layer++) {
      int size = rows.size() * masses[layer].length;
      layers[layer] = PositiveFamily.state(Tiles.allocate(size), Tiles.allocate(size));
    }
    int width = masses[0].length;
    for (int row = 0; row < rows.size(); row++) {
      double[][] counts = new double[layers.length][];
      counts[0] =
          IntStream.range(row * width, (row + 1) * width)
              .mapToDouble(i -> topicCounts[i])
              .toArray();
      for (int layer = 1; layer < layers.length; layer++) {
        counts[layer] = weights.attribute(layer, counts[layer - 1], weights.priorMeans[layer]);
      }
      double[] priorMeans = weights.priorMeans[layers.length - 1];
      for (int layer = layers.length - 1; layer >= 0; layer--) {
        double[] means = startLayer(layers[layer], layer, row, counts[layer], priorMeans);
        priorMeans = layer > 0 ? weights.childMeans(layer, means) : means;
      }
    }
    return layers;
  }

  /**
   * Each mean is the posterior's if the counts were Poisson in this layer. A parent hears of the
   * counts only through its few children, so its shape grows little with them. It starts above 1 if
   * the parent is in use, as a child's prior needs.
   */
  private double[] startLayer(
      LatentState state, int layer, int row, double[] counts, double[] priorMeans) {
    double[] means = new double[counts.length];
    double evenShare = 0;
    for (int k = 0; k < means.length; k++) {
      evenShare += weights.priorMeans[layer][k] * masses[layer][k] / means.length;
    }
    for (int k = 0; k < means.length; k++) {
      double shape = priorShapes[layer][k];
      double size = weights.priorMeans[layer][k] * masses[layer][k];
      double evidence =
          layer == 0 ? counts[k] : counts[k] / (counts[k] + 1) + Math.min(1, size / evenShare);
      means[k] =
          (shape + counts[k]) / (masses[layer][k] + shape / priorMeans[k])
              + TileSampler.POSITIVE_FLOOR;
      PositiveFamily.shapes(state)[row * means.length + k] =
          (float) Math.max(model.minShape(layer), shape + evidence);
      PositiveFamily.means(state)[row * means.length + k] = (float) means[k];
    }
    return means;
  }
}
