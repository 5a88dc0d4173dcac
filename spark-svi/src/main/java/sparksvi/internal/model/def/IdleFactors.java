package sparksvi.internal.model.def;

import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import sparksvi.internal.posterior.Prior.GammaPrior;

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
  static final Set<String> MARKING_PRIORS =
      Set.of(DefPriors.WEIGHT_SHAPE, DefPriors.WEIGHT_RATE, DefPriors.TOP_RATE);

  private IdleFactors() {}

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
    List<Double> shapes = model.priorValues().units(DefPriors.WEIGHT_SHAPE, layer + 1);
    boolean isLearned = shapes.size() > 1 && model.priors().isOpen(DefPriors.WEIGHT_RATE);
    return factor -> isLearned && shapes.get(factor) == WEIGHT_SHAPE;
  }
}
