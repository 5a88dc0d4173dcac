package sparksvi.internal.family;

import java.util.Arrays;
import java.util.List;

/** A point estimate. It is its own draw, and adds no terms to the ELBO. */
public final class PointFamily implements PosteriorFamily {
  private static final int VALUE = 0;

  PointFamily() {}

  /** Returns a start that is spread by noise of deviation {@code jitter}. */
  public static List<StartingValue> start(double value, double jitter) {
    return List.of(StartingValue.near(value, jitter));
  }

  public static LatentState state(float[] values) {
    return new LatentState(new float[][] {values});
  }

  public static float[] values(LatentState state) {
    return state.parameters[VALUE];
  }

  @Override
  public String name() {
    return "point";
  }

  @Override
  public TileSampler sampler() {
    return (tile, key, index) -> {
      System.arraycopy(tile.parameters[VALUE], 0, tile.value, 0, tile.size);
      Arrays.fill(tile.velocity[VALUE], 1);
    };
  }

  @Override
  public ExactTerms exactTerms() {
    return new ExactTerms() {
      @Override
      public void elbo(Tile tile, float[] out) {
        Arrays.fill(out, 0);
      }

      @Override
      public void addGradient(Tile tile) {}
    };
  }

  @Override
  public Coordinates coordinates(float minConcentration) {
    return tile -> Coordinates.shift(tile.parameters[VALUE], tile.gradient[VALUE], tile.size);
  }

  @Override
  public double mean(LatentState state, int element) {
    return values(state)[element];
  }

  @Override
  public double variance(LatentState state, int element) {
    return 0;
  }
}
