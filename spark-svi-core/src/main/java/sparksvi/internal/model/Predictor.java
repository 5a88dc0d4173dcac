package sparksvi.internal.model;

import java.util.List;
import java.util.Optional;
import java.util.function.LongFunction;

/**
 * A model's own outputs, and its new rows, under fitted weights. One instance serves one thread.
 */
public interface Predictor {
  /** Returns the output of each row, or nothing if it is one that any model's latents give. */
  Optional<List<double[][]>> read(Output output, InferredRows rows);

  /**
   * Draws the new rows of these numbers, or none if the model cannot. A row depends only on the
   * seed and its number.
   *
   * @param weights draws a row's own value of each global, which lasts until the next call
   */
  default List<double[]> sample(List<Long> numbers, long seed, LongFunction<float[][]> weights) {
    return List.of();
  }
}
