package sparksvi.internal.models.def;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import sparksvi.internal.family.LatentState;

/**
 * Keeps the factors of each upper layer distinct.
 *
 * <p>A mean-field posterior pays for the noise in a child's prior mean, and the more parents share
 * the child, the less there is. So steps draw the parents towards copies of one another, which say
 * nothing to a reader and predict no better. They are held to a bound instead: on average, a
 * child's main parent supplies a set part of it. Children that belong everywhere can still spread,
 * while the others make up for them.
 */
final class MainParents {
  private static final double MIN_MAIN_SHARE = 0.75;

  /** Each round of sharpening raises the parents' shares to the power of 1 plus this. */
  private static final double SHARPENING = 0.02;

  private static final int MAX_ROUNDS = 20;

  /** A factor with under this part of an even share is switched off, and left alone. */
  private static final double NEGLIGIBLE = 0.01;

  private final UpperWeights weights;

  /** By layer, the factors that are not switched off. */
  private final int[][] live;

  MainParents(DefModel model, LatentState[] globals) {
    weights = new UpperWeights(model, globals);
    live = Arrays.stream(weights.priorMeans).map(MainParents::live).toArray(int[][]::new);
  }

  /** Sharpens each layer's weights until they meet the bound. Every child keeps its prior mean. */
  void strengthen() {
    for (int layer = 1; layer < weights.priorMeans.length; layer++) {
      for (int round = 0;
          round < MAX_ROUNDS && Arrays.stream(weightedShares(layer)).sum() < MIN_MAIN_SHARE;
          round++) {
        for (int child : live[layer - 1]) {
          sharpen(layer, child);
        }
      }
    }
  }

  /**
   * For each child of every layer, its main parent's share of it, times its own of all children.
   */
  List<Double> weightedShares() {
    int layers = weights.priorMeans.length - 1;
    return IntStream.rangeClosed(1, layers)
        .mapToObj(this::weightedShares)
        .flatMapToDouble(Arrays::stream)
        .map(share -> share / layers)
        .boxed()
        .toList();
  }

  private double[] weightedShares(int layer) {
    double[] parents = weights.priorMeans[layer];
    float[] means = weights.means(layer);
    double[] shares = new double[weights.priorMeans[layer - 1].length];
    double total = Arrays.stream(weights.priorMeans[layer - 1]).sum();
    for (int child = 0; child < shares.length; child++) {
      for (int parent = 0; parent < parents.length; parent++) {
        shares[child] =
            Math.max(
                shares[child], parents[parent] * means[child * parents.length + parent] / total);
      }
    }
    return shares;
  }

  private void sharpen(int layer, int child) {
    double[] parents = weights.priorMeans[layer];
    float[] means = weights.means(layer);
    int at = child * parents.length;
    double[] boosts = new double[parents.length];
    double before = 0;
    double after = 0;
    for (int parent : live[layer]) {
      double part = parents[parent] * means[at + parent];
      boosts[parent] = Math.pow(part, SHARPENING);
      before += part;
      after += part * boosts[parent];
    }
    for (int parent : live[layer]) {
      means[at + parent] *= (float) (boosts[parent] * before / after);
    }
  }

  private static int[] live(double[] means) {
    double floor = NEGLIGIBLE * Arrays.stream(means).average().orElseThrow();
    return IntStream.range(0, means.length).filter(k -> means[k] > floor).toArray();
  }
}
