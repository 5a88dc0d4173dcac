package sparksvi.internal.models.def;

import java.util.Arrays;
import java.util.function.Function;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.family.Prior.GammaPrior;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.models.poisson.Factorization;

/**
 * Starts every layer of a row from its expected count in each topic, under fitted weights. An
 * instance serves one thread.
 */
final class DefSolver {
  /** A round goes up the layers and down again. */
  private static final int ROUNDS = 3;

  private final LayerSolver[] layers;
  private final Function<RowBlock, float[]> counter;

  /** A start that {@code isQuick} is for a visit, whose latents are not kept. */
  DefSolver(DefModel model, LatentState[] globals, boolean isQuick) {
    UpperWeights weights = new UpperWeights(model, globals);
    double[] meanCounts = weights.masses()[0];
    Arrays.setAll(meanCounts, k -> weights.priorMeans[0][k] * meanCounts[k]);
    layers = new LayerSolver[model.depth()];
    Arrays.setAll(layers, layer -> new LayerSolver(model, weights, layer, meanCounts));
    double rowShape =
        model.localPriors(0).stream().mapToDouble(GammaPrior::shape).max().orElseThrow();
    Factorization bottom =
        new Factorization(model.columns(), rowShape, model.topicWeightShape(), model.dense());
    counter = bottom.counter(weights.means(0), meanCounts, isQuick);
  }

  LatentState[] start(RowBlock rows) {
    return start(rows, counter.apply(rows));
  }

  /** Starts from counts that are known already, by row and topic. */
  LatentState[] start(RowBlock rows, float[] topicCounts) {
    LatentState[] states = new LatentState[layers.length];
    Arrays.setAll(
        states, layer -> new LatentState(Tiles.allocate(2, rows.size() * layers[layer].width)));
    for (int row = 0; row < rows.size(); row++) {
      solve(topicCounts, row, states);
    }
    return states;
  }

  private void solve(float[] topicCounts, int row, LatentState[] states) {
    for (LayerSolver layer : layers) {
      layer.reset();
    }
    layers[0].observe(topicCounts, row);

    for (int round = 0; round < ROUNDS; round++) {
      for (int layer = 1; layer < layers.length; layer++) {
        layers[layer].observe(layers[layer - 1]);
      }
      for (int layer = layers.length - 1; layer > 0; layer--) {
        layers[layer - 1].follow(layers[layer]);
      }
    }
    for (int layer = 0; layer < layers.length; layer++) {
      layers[layer].write(states[layer], row);
    }
  }
}
