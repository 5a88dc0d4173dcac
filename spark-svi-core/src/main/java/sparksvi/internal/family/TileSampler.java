package sparksvi.internal.family;

/**
 * Draws a tile of latents along with what an estimator needs of each draw. For a log joint f, the
 * gradient is estimated by f'(value) velocity + f(value) correction. One instance serves one
 * thread.
 */
public interface TileSampler {
  /**
   * Positive draws have this added. Products of two then stay normal floats, and a count divided by
   * one stays finite.
   */
  float POSITIVE_FLOOR = 1e-12f;

  /**
   * Fills the tile's value and velocity, and its correction if the estimator has one.
   *
   * @param index which of a step's draws this is; a tile's draws are made in turn, from 0
   */
  void draw(Tile tile, long key, int index);
}
