package sparksvi.internal.family;

import sparksvi.internal.kernel.Kernels;

/**
 * The unconstrained coordinates in which a latent's parameters are stepped. One thread's.
 *
 * <p>Where a step is damped, an entered tile holds a concentration as its parameter {@link
 * #CONCENTRATION}, and its coordinate {@link #LOCATION} says where the posterior lies.
 */
public interface Coordinates {
  int CONCENTRATION = 0;
  int LOCATION = 1;

  /** A float draw cannot resolve a much narrower posterior. */
  float MAX_CONCENTRATION = 1e9f;

  /** Rewrites the tile's parameters and gradient for the step. */
  default void enter(Tile tile) {}

  /** Applies the moves that stand in the tile's gradient, and restores the stored parameters. */
  void move(Tile tile);

  /** Moves a parameter's logarithm, within bounds on the parameter. */
  static void scale(Tile tile, int parameter, float low, float high) {
    Kernels kernels = Kernels.best();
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
