package sparksvi.gradient;

import java.util.List;
import java.util.stream.Stream;
import sparksvi.family.Family;
import sparksvi.math.RandomStream;

/**
 * A way to draw from a family such that the draw also estimates the gradient of {@code E f(x)}.
 * Estimators hold no state, so threads may share one.
 *
 * @param <F> the family that it draws from
 */
@FunctionalInterface
public interface GradientEstimator<F extends Family<F>> {
  /** Returns one draw from {@code q}. */
  Draw draw(F q, RandomStream random);

  /** Returns draws whose gradients are to be averaged. They may depend on each other. */
  default List<Draw> draws(F q, int count, RandomStream random) {
    return Stream.generate(() -> draw(q, random)).limit(count).toList();
  }

  /** Tells whether the mean of the estimates differs from the gradient. */
  default boolean isBiased() {
    return false;
  }
}
