package sparksvi.internal.kernel;

/**
 * The counter-based generator of the array kernels: a keyed 32-bit hash of a position, in
 * operations that every vector unit has. The multipliers are from Wellons's search for low-bias
 * integer hashes.
 */
public final class PositionHash {
  static final int SPREAD = 0x9e3779b9;
  static final int FIRST_MULTIPLIER = 0x21f0aaad;
  static final int SECOND_MULTIPLIER = 0x735a2d97;

  /** The exponent bits of the floats in [1, 2). */
  static final int ONE_BITS = 0x3f800000;

  /** Subtracting this takes those floats to the midpoints of 2^23 equal parts of (0, 1). */
  static final float ALMOST_ONE = 1 - 0x1p-24f;

  private PositionHash() {}

  public static float uniform(long key, int position) {
    int bits = position * SPREAD + (int) key;
    bits = (bits ^ (bits >>> 16)) * FIRST_MULTIPLIER + (int) (key >>> 32);
    bits = (bits ^ (bits >>> 15)) * SECOND_MULTIPLIER;
    bits ^= bits >>> 15;
    return Float.intBitsToFloat((bits >>> 9) | ONE_BITS) - ALMOST_ONE;
  }
}
