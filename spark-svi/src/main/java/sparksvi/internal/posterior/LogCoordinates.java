package sparksvi.internal.posterior;

import sparksvi.internal.kernel.Kernels;

/** Log shape and log mean for a positive latent; log precision and mean for a real one. */
final class LogCoordinates implements Coordinates {
  /** A float draw cannot resolve a much narrower posterior. */
  static final float MAX_CONCENTRATION = 1e9f;

  private static final float MIN_MEAN = 1e-10f;
  private static final float MAX_MEAN = 1e12f;

  private final Support support;
  private final float minConcentration;
  private final Kernels kernels;

  LogCoordinates(Support support, float minConcentration, Kernels kernels) {
    this.support = support;
    this.minConcentration = minConcentration;
    this.kernels = kernels;
  }

  @Override
  public void move(Tile tile) {
    scale(kernels, tile, 0, minConcentration, MAX_CONCENTRATION);
    if (support == Support.POSITIVE) {
      scale(kernels, tile, 1, MIN_MEAN, MAX_MEAN);
    } else {
      shift(tile.parameters[1], tile.gradient[1], tile.size);
    }
  }

  /** Moves a parameter's logarithm, within bounds on the parameter. */
  static void scale(Kernels kernels, Tile tile, int parameter, float low, float high) {
    int n = tile.size;
    float[] values = tile.parameters[parameter];
    float[] moves = tile.gradient[parameter];
    kernels.exp(moves, moves, n);
    for (int i = 0; i < n; i++) {
      values[i] *= moves[i];
    }
    kernels.clamp(values, low, high, n);
  }

  static void shift(float[] values, float[] moves, int n) {
    for (int i = 0; i < n; i++) {
      values[i] += moves[i];
    }
  }
}
