package sparksvi.internal.kernel;

/**
 * The sizes in which array code works.
 *
 * <p>Element-wise work runs over tiles that fit the first-level cache, in short loops that index
 * every array alike, which is the form that the JIT vectorizes by itself. What it cannot vectorize
 * is in {@link Kernels}.
 */
public final class Tiles {
  /** Elements in a tile. */
  public static final int SIZE = 1024;

  /** The widest vector, in floats. */
  private static final int MAX_LANES = 16;

  private Tiles() {}

  /** Returns a new tile. */
  public static float[] tile() {
    return new float[SIZE];
  }

  /** Returns room for {@code count} values, and for a vector that starts at the last of them. */
  public static float[] allocate(int count) {
    return new float[count + MAX_LANES];
  }

  /** Returns so many arrays, each with that room. */
  public static float[][] allocate(int arrays, int count) {
    return new float[arrays][count + MAX_LANES];
  }

  /** Rounds up to a whole number of vectors. */
  public static int padded(int count) {
    return ceilDiv(count, MAX_LANES) * MAX_LANES;
  }

  public static int ceilDiv(int dividend, int divisor) {
    return -Math.floorDiv(-dividend, divisor);
  }
}
