package sparksvi.internal.kernel;

import java.util.Arrays;

/**
 * {@link Kernels#sparseAdd} into a matrix that is too large for the cache. It holds the entries of
 * several blocks back, and then goes through the matrix once for them all, a range at a time. Each
 * place still gets its terms in the order given, and so the same bits. One instance serves one
 * thread.
 */
public final class DeferredAdds {
  private static final int BLOCKS = 16;

  /** Blocks of long rows are held back in smaller numbers, to bound the memory. */
  private static final int ENOUGH_ENTRIES = 1 << 19;

  /** Of the matrix. A range stays in the second-level cache from one block to the next. */
  private static final int RANGE_FLOATS = 1 << 15;

  private static final int RUN = 2048;

  private final Kernels kernels;
  private final float[] matrix;
  private final int width;
  private final int blockFloats;

  /** The blocks' rows, one block after another. */
  private final float[] sources;

  /** Where each block's entries start, and where the last block's end. */
  private final int[] starts = new int[BLOCKS + 1];

  private final Pending run = new Pending(RUN);
  private Pending held = new Pending(RUN);
  private int blocks;

  @SuppressWarnings("ArrayRecordComponent")
  private record Pending(float[] scales, int[] fromAt, int[] toAt) {
    Pending(int size) {
      this(new float[size], new int[size], new int[size]);
    }

    void copy(int from, Pending into, int to, int n) {
      System.arraycopy(scales, from, into.scales, to, n);
      System.arraycopy(fromAt, from, into.fromAt, to, n);
      System.arraycopy(toAt, from, into.toAt, to, n);
    }
  }

  /** Prepares for blocks whose rows take up to so many floats. */
  public DeferredAdds(float[] matrix, int width, int blockFloats, Kernels kernels) {
    this.matrix = matrix;
    this.width = width;
    this.blockFloats = blockFloats;
    this.kernels = kernels;
    sources = new float[BLOCKS * blockFloats];
  }

  /** Starts a block, whose entries will add multiples of these rows. */
  public void startBlock(float[] rows) {
    if (blocks == BLOCKS || starts[blocks] >= ENOUGH_ENTRIES) {
      flush();
    }
    System.arraycopy(rows, 0, sources, blocks * blockFloats, blockFloats);
    starts[blocks + 1] = starts[blocks];
    blocks++;
  }

  /** Takes more of that block's entries. Their places in the matrix must never descend. */
  public void add(float[] scales, int[] fromAt, int[] toAt, int n) {
    int at = starts[blocks];
    if (at + n > held.scales.length) {
      Pending larger = new Pending(2 * (at + n));
      held.copy(0, larger, 0, at);
      held = larger;
    }
    new Pending(scales, fromAt, toAt).copy(0, held, at, n);
    for (int i = at; i < at + n; i++) {
      held.fromAt[i] += (blocks - 1) * blockFloats;
    }
    starts[blocks] += n;
  }

  /** Makes all the additions that are held back. */
  public void flush() {
    int[] next = Arrays.copyOf(starts, blocks);
    for (int range = 0; range < matrix.length; range += RANGE_FLOATS) {
      for (int block = 0; block < blocks; block++) {
        int end = next[block];
        while (end < starts[block + 1] && held.toAt[end] - range < RANGE_FLOATS) {
          end++;
        }
        for (int first = next[block]; first < end; first += RUN) {
          int n = Math.min(RUN, end - first);
          held.copy(first, run, 0, n);
          kernels.sparseAdd(run.scales, sources, run.fromAt, matrix, run.toAt, width, n);
        }
        next[block] = end;
      }
    }
    blocks = 0;
  }
}
