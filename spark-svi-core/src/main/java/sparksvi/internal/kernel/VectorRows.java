package sparksvi.internal.kernel;

import static jdk.incubator.vector.FloatVector.broadcast;
import static jdk.incubator.vector.FloatVector.fromArray;
import static sparksvi.internal.kernel.VectorKernels.FLOATS;
import static sparksvi.internal.kernel.VectorKernels.LANES;

import java.util.Arrays;
import jdk.incubator.vector.FloatVector;

/**
 * {@link RowKernels} on the Vector API. Each loop takes four vectors of factors through all the
 * entries, since the JIT's set-up for a loop over one entry's factors would cost more than its
 * body. Where a column has fewer vectors left, its last is read again, and meets the row's zeros.
 */
final class VectorRows implements RowKernels {
  private static final int QUAD = 4 * LANES;

  private final int width;

  /** Where the last vector of a column starts. */
  private final int lastVector;

  /** [entry][lane]. */
  private final float[] sums = new float[RUN * LANES];

  VectorRows(int width) {
    this.width = width;
    lastVector = (width - 1) / LANES * LANES;
  }

  @Override
  public void dots(float[] row, float[] matrix, EntryRun run, float[] out) {
    Arrays.fill(sums, 0, run.size * LANES, 0);
    for (int k = 0; k < width; k += QUAD) {
      addProducts(row, matrix, run, k);
    }
    for (int entry = 0; entry < run.size; entry++) {
      out[entry] = VectorShares.total(sums, entry);
    }
  }

  @Override
  public void addToRow(float[] scales, float[] matrix, EntryRun run, float[] row) {
    for (int k = 0; k < width; k += QUAD) {
      gather(scales, matrix, run, row, k);
    }
  }

  private void addProducts(float[] row, float[] matrix, EntryRun run, int k) {
    int k1 = Math.min(k + LANES, lastVector);
    int k2 = Math.min(k + 2 * LANES, lastVector);
    int k3 = Math.min(k + 3 * LANES, lastVector);
    FloatVector row0 = fromArray(FLOATS, row, k);
    FloatVector row1 = fromArray(FLOATS, row, k + LANES);
    FloatVector row2 = fromArray(FLOATS, row, k + 2 * LANES);
    FloatVector row3 = fromArray(FLOATS, row, k + 3 * LANES);
    int[] at = run.at;
    for (int entry = 0, n = run.size; entry < n; entry++) {
      int column = at[entry];
      FloatVector sum = fromArray(FLOATS, sums, entry * LANES);
      sum = fromArray(FLOATS, matrix, column + k).fma(row0, sum);
      sum = fromArray(FLOATS, matrix, column + k1).fma(row1, sum);
      sum = fromArray(FLOATS, matrix, column + k2).fma(row2, sum);
      sum = fromArray(FLOATS, matrix, column + k3).fma(row3, sum);
      sum.intoArray(sums, entry * LANES);
    }
  }

  private void gather(float[] scales, float[] matrix, EntryRun run, float[] row, int k) {
    int k1 = Math.min(k + LANES, lastVector);
    int k2 = Math.min(k + 2 * LANES, lastVector);
    int k3 = Math.min(k + 3 * LANES, lastVector);
    FloatVector sum0 = fromArray(FLOATS, row, k);
    FloatVector sum1 = fromArray(FLOATS, row, k + LANES);
    FloatVector sum2 = fromArray(FLOATS, row, k + 2 * LANES);
    FloatVector sum3 = fromArray(FLOATS, row, k + 3 * LANES);
    int[] at = run.at;
    for (int entry = 0, n = run.size; entry < n; entry++) {
      int column = at[entry];
      FloatVector scale = broadcast(FLOATS, scales[entry]);
      sum0 = fromArray(FLOATS, matrix, column + k).fma(scale, sum0);
      sum1 = fromArray(FLOATS, matrix, column + k1).fma(scale, sum1);
      sum2 = fromArray(FLOATS, matrix, column + k2).fma(scale, sum2);
      sum3 = fromArray(FLOATS, matrix, column + k3).fma(scale, sum3);
    }
    sum0.intoArray(row, k);
    sum1.intoArray(row, k + LANES);
    sum2.intoArray(row, k + 2 * LANES);
    sum3.intoArray(row, k + 3 * LANES);
  }
}
