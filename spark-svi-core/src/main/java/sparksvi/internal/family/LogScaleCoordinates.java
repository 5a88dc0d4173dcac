package sparksvi.internal.family;

/**
 * ADVI's usual coordinates for a normal: its log scale and its location.
 *
 * @param inLogPrecision the same normal's log precision and location
 */
record LogScaleCoordinates(Coordinates inLogPrecision) implements Coordinates {
  /** A scale of 0.1. One of 1 would drown the first gradients in noise. */
  static final double START_PRECISION = 100;

  private static final float LOG_PRECISION_PER_LOG_SCALE = -2;

  @Override
  public void enter(Tile tile) {
    inLogPrecision.enter(tile);
    convert(tile);
  }

  @Override
  public void move(Tile tile) {
    convert(tile);
    inLogPrecision.move(tile);
  }

  /** The same factor takes a gradient one way, and a move back the other. */
  private static void convert(Tile tile) {
    float[] values = tile.gradient[CONCENTRATION];
    for (int i = 0; i < tile.size; i++) {
      values[i] *= LOG_PRECISION_PER_LOG_SCALE;
    }
  }
}
