package sparksvi.internal.family;

import java.util.List;
import sparksvi.internal.kernel.Kernels;

/** What the families over positive latents share: they are stored as a shape and a mean. */
public abstract sealed class PositiveFamily implements PosteriorFamily
    permits GammaFamily, LogNormalFamily {
  static final List<String> PARAMETERS = List.of("shape", "mean");
  static final int SHAPE = 0;
  static final int MEAN = 1;

  static final float MIN_MEAN = 1e-10f;
  static final float MAX_MEAN = 1e12f;

  /** Returns a start whose means are spread by noise of deviation {@code jitter} in logs. */
  public static List<StartingValue> start(double shape, double mean, double jitter) {
    return List.of(StartingValue.exactly(shape), StartingValue.nearInLogs(mean, jitter));
  }

  public static LatentState state(float[] shapes, float[] means, float[]... memory) {
    return new LatentState(new float[][] {shapes, means}, memory);
  }

  public static float[] shapes(LatentState state) {
    return state.parameters[SHAPE];
  }

  public static float[] means(LatentState state) {
    return state.parameters[MEAN];
  }

  /** The variance over the squared mean. */
  abstract double relativeVariance(double shape);

  /** Log shape and log mean. */
  @Override
  public Coordinates coordinates(float minConcentration, Kernels kernels) {
    return tile -> {
      Coordinates.scale(kernels, tile, SHAPE, minConcentration, Coordinates.MAX_CONCENTRATION);
      Coordinates.scale(kernels, tile, MEAN, MIN_MEAN, MAX_MEAN);
    };
  }

  @Override
  public double mean(LatentState state, int element) {
    return means(state)[element];
  }

  @Override
  public double variance(LatentState state, int element) {
    return varianceAtMean(state, element, mean(state, element));
  }

  /** The variance that an element has once it is rescaled to this mean. */
  public double varianceAtMean(LatentState state, int element, double mean) {
    return mean * mean * relativeVariance(shapes(state)[element]);
  }
}
