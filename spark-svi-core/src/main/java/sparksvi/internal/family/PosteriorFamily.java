package sparksvi.internal.family;

import java.util.List;

/**
 * A mean-field family for the latents under one {@link Prior}, which chooses it for an estimator. A
 * family owns all that depends on what its parameters mean, so other code only counts them. It is
 * immutable, and each worker that it makes serves one thread.
 */
public interface PosteriorFamily {
  /** What an export calls it. */
  String name();

  TileSampler sampler();

  ExactTerms exactTerms();

  /**
   * Returns the coordinates in which the auto recipe steps.
   *
   * @param minConcentration the floor on the shape, or on what plays its part in this family
   */
  Coordinates coordinates(float minConcentration);

  /** Returns the papers' coordinates, which for most families are no different. */
  default Coordinates paperCoordinates(float minConcentration) {
    return coordinates(minConcentration);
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
