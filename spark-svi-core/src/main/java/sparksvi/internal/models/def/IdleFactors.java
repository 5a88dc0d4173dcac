package sparksvi.internal.models.def;

import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.family.PositiveFamily;
import sparksvi.internal.family.Prior.GammaPrior;
import sparksvi.internal.family.TileSampler;
import sparksvi.internal.model.PrunedModel;
import sparksvi.internal.pass.Block;

/**
 * The factors that a warm start switched off, by a prior that gives them almost no count: their own
 * in the top layer, and below that the prior of the weights from their parents. They are known by
 * those priors alone, so a saved model or a checkpoint has the same ones.
 */
final class IdleFactors {
  /** The part of an even share that such a factor keeps. A live one has ten times that at least. */
  static final double SHARE = 1e-4;

  /** The prior holds the weights into it nearly still, since their noise would cost every row. */
  static final double WEIGHT_SHAPE = 10;

  /** The priors that must be open for every layer's idle factors to be known. */
  private static final Set<String> MARKING_PRIORS =
      Set.of(DefPriors.WEIGHT_SHAPE, DefPriors.WEIGHT_RATE, DefPriors.TOP_RATE);

  private final DefModel model;
  private final UpperWeights weights;
  private final List<Integer> liveWidths;

  IdleFactors(DefModel model, LatentState[] globals) {
    this.model = model;
    weights = new UpperWeights(model, globals);
    liveWidths = liveWidths(model);
  }

  /** An idle factor has no count, so its posterior is its prior under its parents' means. */
  void fill(Block block) {
    LatentState[] locals = block.locals;
    int rows = block.rows.size();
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

  /**
   * As {@link PrunedModel#spareShare}. If the user set the marking priors, none is known by them.
   */
  static double spareShare(DefModel model) {
    if (model.learned().isEmpty()) {
      return PrunedModel.SPARE_SHARE_FROM_COLD;
    }
    return model.declared().open().containsAll(MARKING_PRIORS) ? 0 : 10 * SHARE;
  }

  /** Returns how many factors of each layer come before its idle ones. */
  static List<Integer> liveWidths(DefModel model) {
    return IntStream.range(0, model.depth()).mapToObj(layer -> liveWidth(model, layer)).toList();
  }

  private static int liveWidth(DefModel model, int layer) {
    IntPredicate isIdle =
        layer == model.depth() - 1 ? hasTinyMean(model, layer) : hasStillWeights(model, layer);
    int width = model.widths().get(layer);
    while (width > 1 && isIdle.test(width - 1)) {
      width--;
    }
    return width;
  }

  private static IntPredicate hasTinyMean(DefModel model, int top) {
    List<GammaPrior> priors = model.localPriors(top);
    double even = priors.stream().mapToDouble(GammaPrior::mean).average().orElseThrow();
    return factor -> priors.get(factor).mean() < 3 * SHARE * even;
  }

  private static IntPredicate hasStillWeights(DefModel model, int layer) {
    List<Double> shapes = model.priors().units(DefPriors.WEIGHT_SHAPE, layer + 1);
    boolean isLearned = shapes.size() > 1 && model.declared().isOpen(DefPriors.WEIGHT_RATE);
    return factor -> isLearned && shapes.get(factor) == WEIGHT_SHAPE;
  }
}
