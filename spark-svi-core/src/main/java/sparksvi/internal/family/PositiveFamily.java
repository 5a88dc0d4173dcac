package sparksvi.internal.family;

import java.util.List;

/** What the families over positive latents share: they are stored as a shape and a mean. */
public sealed interface PositiveFamily extends PosteriorFamily
    permits GammaFamily, LogNormalFamily {
  int SHAPE = 0;
  int MEAN = 1;

  float MIN_MEAN = 1e-10f;
  float MAX_MEAN = 1e12f;

  /** Returns a start whose means are spread by noise of deviation {@code jitter} in logs. */
  static List<StartingValue> start(double shape, double mean, double jitter) {
    return List.of(StartingValue.exactly(shape), StartingValue.nearInLogs(mean, jitter));
  }

  static LatentState state(float[] shapes, float[] means, float[]... memory) {
    return new LatentState(new float[][] {shapes, means}, memory);
  }

  static float[] shapes(LatentState state) {
    return state.parameters[SHAPE];
  }

  static float[] means(LatentState state) {
    return state.parameters[MEAN];
  }

  /** The variance over the squared mean. */
  double relativeVariance(double shape);

  /** Log shape and log mean. */
  @Override
  default Coordinates coordinates(float minConcentration) {
    return tile -> {
      Coordinates.scale(tile, SHAPE, minConcentration, Coordinates.MAX_CONCENTRATION);
      Coordinates.scale(tile, MEAN, MIN_MEAN, MAX_MEAN);
    };
  }

  @Override
  default double mean(LatentState state, int element) {
    return means(state)[element];
  }

  @Override
  default double variance(LatentState state, int element) {
    return varianceAtMean(state, element, mean(state, element));
  }

  /** The variance that an element has once it is rescaled to this mean. */
  default double varianceAtMean(LatentState state, int element, double mean) {
    return mean * mean * relativeVariance(shapes(state)[element]);
  }
}
