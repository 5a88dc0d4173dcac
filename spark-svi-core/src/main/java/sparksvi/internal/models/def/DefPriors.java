package sparksvi.internal.models.def;

import java.io.Serializable;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import sparksvi.internal.family.Prior;
import sparksvi.internal.family.Prior.GammaPrior;
import sparksvi.internal.family.Prior.UnitGammaPrior;
import sparksvi.internal.model.PriorValues;

/**
 * A DEF's priors as its Params give them.
 *
 * @param layerShape the shape of each layer that has parents
 * @param open the names of those that the user has not set, and that a warm start may choose
 */
public record DefPriors(GammaPrior weights, GammaPrior top, double layerShape, Set<String> open)
    implements Serializable {
  static final String WEIGHT_SHAPE = "weightShape";
  static final String WEIGHT_RATE = "weightRate";
  static final String LAYER_SHAPE = "layerShape";
  static final String TOP_SHAPE = "topShape";
  static final String TOP_RATE = "topRate";

  boolean isOpen(String name) {
    return open.contains(name);
  }

  PriorValues values(int depth) {
    return new PriorValues(
        Map.of(
            WEIGHT_SHAPE, Collections.nCopies(depth, List.of(weights.shape())),
            WEIGHT_RATE, Collections.nCopies(depth, List.of(weights.rate())),
            LAYER_SHAPE, Collections.nCopies(depth - 1, List.of(layerShape)),
            TOP_SHAPE, List.of(List.of(top.shape())),
            TOP_RATE, List.of(List.of(top.rate()))));
  }

  /** Pairs the shapes and rates of the first units. Either may be one for all of them. */
  static UnitGammaPrior pair(List<Double> shapes, List<Double> rates, int units, int run) {
    return new UnitGammaPrior(
        IntStream.range(0, Math.min(units, Math.max(shapes.size(), rates.size())))
            .mapToObj(
                unit ->
                    Prior.gamma(shapes.get(unit % shapes.size()), rates.get(unit % rates.size())))
            .toList(),
        run);
  }
}
