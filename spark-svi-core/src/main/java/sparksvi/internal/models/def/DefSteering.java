package sparksvi.internal.models.def;

import java.util.List;
import java.util.stream.IntStream;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.family.PositiveFamily;
import sparksvi.internal.model.Factors;
import sparksvi.internal.model.Recipe;

/**
 * Keeps the hierarchy that a start found, by {@link MainParents}, and on streamed rows its scales.
 * A visit's latents start in proportion to those scales, so any bias in them would move the scales
 * for ever. An upper factor's scale is the sum of its weights. The data itself holds the topics'.
 */
record DefSteering(DefModel model, boolean streams) implements Recipe.Steering {
  @Override
  public Runnable constraint(LatentState[] globals) {
    List<float[]> held =
        IntStream.range(1, streams ? model.depth() : 1)
            .mapToObj(layer -> scales(globals, layer))
            .toList();
    return () -> {
      if (!model.learned().isEmpty()) {
        new MainParents(model, globals).strengthen();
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

  @Override
  public List<Double> structure(LatentState[] globals) {
    return model.learned().isEmpty() ? List.of() : new MainParents(model, globals).weightedShares();
  }

  private float[] scales(LatentState[] globals, int layer) {
    return Factors.sums(
        PositiveFamily.means(globals[layer]),
        model.widths().get(layer - 1),
        model.widths().get(layer));
  }
}
