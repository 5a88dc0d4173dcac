package sparksvi.internal.kernel;

/**
 * Sparse loops over up to {@link #RUN} entries of one row, whose factors stay in registers. They
 * suit work that goes over a row many times, since its columns then stay in the cache. For one time
 * over a block, the loops of {@link Kernels} are faster, as they fetch each column once. An
 * instance is for one width, and serves one thread.
 *
 * <p>A row's arrays come from {@link #newRow}. Those that are read must be zero beyond the width,
 * and those that are added to may take anything there. A matrix has {@code width} finite values for
 * each column, and comes from {@link Tiles#allocate}.
 */
public interface RowKernels {
  int RUN = 128;

  static float[] newRow(int width) {
    return new float[Tiles.ceilDiv(width, Kernels.PANEL) * Kernels.PANEL];
  }

  /** Writes the dot product of the row with each entry's column. */
  void dots(float[] row, float[] matrix, EntryRun run, float[] out);

  /** Adds each entry's column, times its scale, to the row. */
  void addToRow(float[] scales, float[] matrix, EntryRun run, float[] row);

  /** Some entries of a row, in distinct columns. */
  final class EntryRun {
    /** Where each one's column starts in a matrix. */
    public final int[] at = new int[RUN];

    public int size;
  }
}
