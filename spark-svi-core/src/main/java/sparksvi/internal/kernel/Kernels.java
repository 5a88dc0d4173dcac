package sparksvi.internal.kernel;

/**
 * The array loops in which a fit spends its time, with a scalar and a Vector API implementation.
 *
 * <p>Element-wise kernels work on the first {@code n} elements, and may read and overwrite the rest
 * of the last vector, so their arrays hold at least {@link Tiles#padded} elements. An output may be
 * the same array as an input unless a method says otherwise. An element's result depends on neither
 * its index, nor {@code n}, nor on whether the JIT has compiled the kernel yet: fits repeat bit for
 * bit, and a row's output does not depend on its neighbours.
 */
public interface Kernels {
  /** The row stride of the second and third matrices in {@link #multiplyAdd}. */
  int PANEL = 64;

  /** {@link #exp} raises smaller arguments to this, since subnormal floats are very slow. */
  float MIN_EXPONENT = -60;

  /** {@link #exp} lowers larger arguments to this. */
  float MAX_EXPONENT = 80;

  /** {@link #adaptiveStep} clips gradients to this size, so that their squares stay finite. */
  float MAX_GRADIENT = 1e12f;

  /** Returns the vector kernels where they are the faster, and otherwise the scalar ones. */
  static Kernels best() {
    return KernelChoice.announced();
  }

  static Kernels scalar() {
    return new ScalarKernels();
  }

  boolean isVector();

  /** Hashes the key and each position to an odd multiple of 2^-24 in (0, 1). */
  void uniform(long key, int[] positions, float[] out, int n);

  /** Turns two uniforms into a standard normal draw, by Box-Muller. Overwrites {@code radius}. */
  void boxMuller(float[] radius, float[] angle, float[] out, int n);

  /** The logarithm of positive normal floats, within 2e-7 relative. */
  void log(float[] x, float[] out, int n);

  /** The exponential, within 2e-7 relative between the two limits above. */
  void exp(float[] x, float[] out, int n);

  void sigmoid(float[] x, float[] out, int n);

  void clamp(float[] x, float low, float high, int n);

  /**
   * Marsaglia and Tsang's proposal for a gamma of shape d + 1/3: the draw d (1 + y)^3, with y =
   * noise / (3 sqrt d). The outputs are arrays of their own.
   *
   * @param logCube receives 3 log(1 + y)
   * @param logAcceptance receives the log of the probability of accepting the proposal
   */
  void gammaProposal(float[] d, float[] noise, float[] logCube, float[] logAcceptance, int n);

  /**
   * The pathwise derivative d log g / d log shape of a standard gamma draw g. It is within 2e-4
   * relative for every shape, from g = 0 up to the upper 1e-10 quantile.
   *
   * @param logRatio log(g / (shape + 2/3))
   * @param ratio its exponential
   */
  void gammaDerivative(float[] shape, float[] logRatio, float[] ratio, float[] out, int n);

  /** x (x trigamma(x) - 1), which falls from 1 to 1/2, within 1e-5. */
  void trigammaExcess(float[] x, float[] out, int n);

  int countNaN(float[] x, int n);

  /**
   * Moves {@code meanSquare} towards the squared gradient by the fraction {@code forgetting}, and
   * sets {@code divisor} to 1 / (offset + sqrt(meanSquare)). It first clips the gradient in place,
   * and replaces NaN with zero.
   */
  void adaptiveStep(
      float[] gradient, float[] meanSquare, float forgetting, float offset, float[] divisor, int n);

  /**
   * C += A B. A is {@code rows} by {@code depth}. B and C have {@code width} columns, at most
   * {@link #PANEL}, and rows that lie {@code PANEL} apart; further columns of C may be updated too.
   * A constant stride is what lets the JIT drop the bounds checks.
   */
  void multiplyAdd(Slice a, int aStride, Slice b, Slice c, int rows, int depth, int width);

  /**
   * Sets each of {@link #PANEL} outputs to minus the sum of softplus(l) over its logits, which lie
   * {@code PANEL} apart. Since softplus(l) = max(l, 0) - log(sigmoid(|l|)), it multiplies the
   * sigmoids and takes one logarithm. The error is about 1e-7 for each logit.
   *
   * @param slopes at the same places as the logits: sigmoid(l) or sigmoid(-l), of either sign
   * @param count at most 120, so that the product stays a normal float
   */
  void bernoulliSums(Slice logits, float[] slopes, int count, float[] out);

  /**
   * For each of {@code n} entries, the dot product of {@code width} values of a and b that start at
   * {@code aAt[entry]} and {@code bAt[entry]}. Both are read up to {@link Tiles#padded} of the
   * width: there a must be zero, and b finite.
   */
  void sparseDots(float[] a, int[] aAt, float[] b, int[] bAt, int width, float[] out, int n);

  /**
   * For each of {@code n} entries, adds {@code scale[entry]} times the {@code width} values at
   * {@code fromAt[entry]} to those at {@code toAt[entry]}. It may go on up to {@link Tiles#padded}
   * of the width, so there the source must be zero or the target unused. It is fastest where
   * neighbouring entries share their target.
   */
  void sparseAdd(
      float[] scale, float[] from, int[] fromAt, float[] to, int[] toAt, int width, int n);

  /** Returns the sparse loops for one row at a time, of this many factors. */
  RowKernels rows(int width);

  /**
   * Shares the count of each of {@code n} entries among the factors, with about one of its tokens
   * left out of the evidence. Factor k takes the part p that is in proportion to (a - p) (b - p)
   * scale[k], where a is the row's shape and b the column's. With p^2 dropped, p = a b scale / (L +
   * scale (a + b)), for the level L at which the parts sum to {@link Tokens#leftOut}. Newton's
   * method moves each entry's level towards that, and the parts are scaled to sum to the count.
   * They are formed again only if the level was far off, so a level that is kept from sweep to
   * sweep saves most of the work.
   *
   * @param rows their values are a times the scale, padded as for {@link #sparseDots}
   * @param columns their values are b
   * @param scale padded with zeros
   * @param columnsSaw 1 if b includes these entries, or 0 to leave the token out of a alone
   */
  void collapsedShares(
      Side rows, Side columns, float[] scale, float columnsSaw, Tokens tokens, int width, int n);

  /**
   * What some entries have to share.
   *
   * @param levels any guesses that are not negative, which are replaced with better ones
   * @param leftOut how many of each entry's tokens are left out of its evidence
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Tokens(float[] counts, float[] levels, float leftOut) {}

  /**
   * The rows or the columns of some entries.
   *
   * @param at where each entry's factors start in the other two arrays
   * @param shares what each entry's shares are added to; the columns' may be empty to skip them
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Side(int[] at, float[] values, float[] shares) {}

  /** A matrix that starts within an array. */
  @SuppressWarnings("ArrayRecordComponent")
  record Slice(float[] values, int offset) {}
}
