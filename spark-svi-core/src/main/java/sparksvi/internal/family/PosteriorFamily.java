package sparksvi.internal.family;

import java.util.List;
import sparksvi.internal.kernel.Kernels;

/**
 * A mean-field family for the latents under one {@link Prior}, which chooses it. A family owns all
 * that depends on what its parameters mean, so other code only counts them. It holds no state, and
 * each worker that it makes serves one thread.
 */
public interface PosteriorFamily {
  /** What an export calls it. */
  String name();

  TileSampler sampler(BatchEstimator estimator, Kernels kernels);

  /** Whether that sampler's estimate needs the log joint's value as well as its gradient. */
  default boolean hasCorrection(BatchEstimator estimator) {
    return false;
  }

  ExactTerms exactTerms(Kernels kernels);

  /**
   * Returns the coordinates in which the auto recipe steps.
   *
   * @param minConcentration the floor on the shape, or on what plays its part in this family
   */
  Coordinates coordinates(float minConcentration, Kernels kernels);

  /** Returns the papers' coordinates, which for most families are no different. */
  default Coordinates paperCoordinates(float minConcentration, Kernels kernels) {
    return coordinates(minConcentration, kernels);
  }

  /** Returns the papers' start for each parameter, or the model's own where they give none. */
  default List<StartingValue> paperStart(List<StartingValue> declared) {
    return declared;
  }

  double mean(LatentState state, int element);

  double variance(LatentState state, int element);

  /** Where an element's posterior lies, on the scale on which a model is given its draws. */
  default double centre(LatentState state, int element) {
    return mean(state, element);
  }
}
