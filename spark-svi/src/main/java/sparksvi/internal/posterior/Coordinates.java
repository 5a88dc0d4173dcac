package sparksvi.internal.posterior;

import sparksvi.internal.kernel.Kernels;

/** The unconstrained coordinates in which a latent's parameters are stepped. One thread's. */
public interface Coordinates {
  /** Rewrites the tile's parameters and gradient for the step. */
  default void enter(Tile tile) {}

  /** Applies the moves that stand in the tile's gradient, and restores the stored parameters. */
  void move(Tile tile);

  /**
   * Returns coordinates whose first is the log of a concentration, which the entered tile holds as
   * its first parameter, and whose second is a location.
   */
  static Coordinates logarithmic(Support support, float minConcentration, Kernels kernels) {
    return switch (support) {
      case POSITIVE, REAL -> new LogCoordinates(support, minConcentration, kernels);
      case UNIT -> new LogOddsCoordinates(minConcentration, kernels);
      case POINT -> tile -> LogCoordinates.shift(tile.parameters[0], tile.gradient[0], tile.size);
    };
  }

  /** Returns the papers' coordinates, for a positive or unit latent. */
  static Coordinates softplus(Kernels kernels) {
    return new SoftplusCoordinates(kernels);
  }
}
