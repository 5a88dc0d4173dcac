package sparksvi.internal.models.def;

import java.util.Arrays;
import java.util.stream.IntStream;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.family.Prior;
import sparksvi.internal.model.Factors;

/** A DEF's weights at their posterior means, as a way down from each layer to the one below. */
final class UpperWeights {
  private final DefModel model;
  private final float[][] weights;

  /** By layer and factor, the latent's mean under the prior. */
  final double[][] priorMeans;

  UpperWeights(DefModel model, LatentState[] globals) {
    this.model = model;
    weights = Arrays.stream(globals).map(LatentState::location).toArray(float[][]::new);
    int top = model.depth() - 1;
    priorMeans = new double[model.depth()][];
    priorMeans[top] = model.localPriors(top).stream().mapToDouble(Prior.GammaPrior::mean).toArray();
    for (int layer = top; layer > 0; layer--) {
      priorMeans[layer - 1] = childMeans(layer, priorMeans[layer]);
    }
  }

  /** Returns the prior means that these latents of a layer give to the layer below. */
  double[] childMeans(int layer, double[] parents) {
    return Factors.product(parents, means(layer), model.widths().get(layer - 1));
  }

  /** Hands each child's count up to its parents, in proportion to their parts of its prior mean. */
  double[] attribute(int layer, double[] childCounts, double[] parents) {
    double[] perUnit = childMeans(layer, parents);
    Arrays.setAll(perUnit, child -> childCounts[child] / perUnit[child]);
    double[] counts = sumOverChildren(layer, perUnit);
    Arrays.setAll(counts, parent -> counts[parent] * parents[parent]);
    return counts;
  }

  /** Returns, by layer and factor, the expected count that one unit of its latent brings about. */
  double[][] masses() {
    float[] bottom = Factors.sums(means(0), model.columns(), model.widths().get(0));
    double[][] masses = new double[model.depth()][];
    masses[0] = IntStream.range(0, bottom.length).mapToDouble(k -> bottom[k]).toArray();
    for (int layer = 1; layer < masses.length; layer++) {
      masses[layer] = sumOverChildren(layer, masses[layer - 1]);
    }
    return masses;
  }

  /** By child and parent. */
  float[] means(int layer) {
    return weights[layer];
  }

  private double[] sumOverChildren(int layer, double[] byChild) {
    float[] means = means(layer);
    double[] sums = new double[model.widths().get(layer)];
    for (int child = 0; child < byChild.length; child++) {
      for (int parent = 0; parent < sums.length; parent++) {
        sums[parent] += byChild[child] * means[child * sums.length + parent];
      }
    }
    return sums;
  }
}
