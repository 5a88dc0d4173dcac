package sparksvi.internal.models.def;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.family.PositiveFamily;
import sparksvi.internal.model.Factors;
import sparksvi.internal.model.Recipe;

/**
 * Keeps the hierarchy that a start found, with the factors of each upper layer distinct.
 *
 * <p>A mean-field posterior pays for the noise in a child's prior mean, and the more parents share
 * the child, the less there is. So steps draw the parents towards copies of one another, which say
 * nothing to a reader and predict no better. They are held to a bound instead: on average, a
 * child's main parent supplies a set part of it. Children that belong everywhere can still spread,
 * while the others make up for them.
 *
 * <p>On streamed rows it keeps the scales too. A visit's latents start in proportion to those, so
 * any bias in them would move the scales for ever. An upper factor's scale is the sum of its
 * weights. The data itself holds the topics'.
 */
record DefSteering(DefModel model, boolean streams) implements Recipe.Steering {
  private static final double MIN_MAIN_SHARE = 0.75;

  /** Each round of sharpening raises the parents' shares to the power of 1 plus this. */
  private static final double SHARPENING = 0.02;

  private static final int MAX_ROUNDS = 20;

  /** A factor with under this part of an even share is switched off, and left alone. */
  private static final double NEGLIGIBLE = 0.01;

  @Override
  public Runnable constraint(LatentState[] globals) {
    List<float[]> held =
        IntStream.range(1, streams ? model.depth() : 1)
            .mapToObj(layer -> scales(globals, layer))
            .toList();
    return () -> {
      if (!model.learned().isEmpty()) {
        strengthen(new UpperWeights(model, globals));
      }
      for (int layer = 1; layer <= held.size(); layer++) {
        float[] after = scales(globals, layer);
        float[] means = PositiveFamily.means(globals[layer]);
        for (int i = 0; i < model.widths().get(layer - 1) * after.length; i++) {
          means[i] *= held.get(layer - 1)[i % after.length] / after[i % after.length];
        }
      }
    };
  }

  private float[] scales(LatentState[] globals, int layer) {
    return Factors.sums(
        PositiveFamily.means(globals[layer]),
        model.widths().get(layer - 1),
        model.widths().get(layer));
  }

  /** Sharpens each layer's weights until they meet the bound. Every child keeps its prior mean. */
  private static void strengthen(UpperWeights weights) {
    int[][] live = Arrays.stream(weights.priorMeans).map(DefSteering::live).toArray(int[][]::new);
    for (int layer = 1; layer < live.length; layer++) {
      for (int round = 0;
          round < MAX_ROUNDS && mainShare(weights, layer) < MIN_MAIN_SHARE;
          round++) {
        for (int child : live[layer - 1]) {
          sharpen(weights, layer, child, live[layer]);
        }
      }
    }
  }

  /** The part of all the children that their main parents supply. */
  private static double mainShare(UpperWeights weights, int layer) {
    double[] parents = weights.priorMeans[layer];
    double[] children = weights.priorMeans[layer - 1];
    float[] means = weights.means(layer);
    double supplied = 0;
    for (int child = 0; child < children.length; child++) {
      double most = 0;
      for (int parent = 0; parent < parents.length; parent++) {
        most = Math.max(most, parents[parent] * means[child * parents.length + parent]);
      }
      supplied += most;
    }
    return supplied / Arrays.stream(children).sum();
  }

  private static void sharpen(UpperWeights weights, int layer, int child, int[] liveParents) {
    double[] parents = weights.priorMeans[layer];
    float[] means = weights.means(layer);
    int at = child * parents.length;
    double[] boosts = new double[parents.length];
    double before = 0;
    double after = 0;
    for (int parent : liveParents) {
      double part = parents[parent] * means[at + parent];
      boosts[parent] = Math.pow(part, SHARPENING);
      before += part;
      after += part * boosts[parent];
    }
    for (int parent : liveParents) {
      means[at + parent] *= (float) (boosts[parent] * before / after);
    }
  }

  /** The factors that are not switched off. */
  private static int[] live(double[] means) {
    double floor = NEGLIGIBLE * Arrays.stream(means).average().orElseThrow();
    return IntStream.range(0, means.length).filter(k -> means[k] > floor).toArray();
  }
}
