package sparksvi.internal.kernel;

/** {@link RowKernels} in plain loops. */
final class ScalarRows implements RowKernels {
  private final int width;

  ScalarRows(int width) {
    this.width = width;
  }

  @Override
  public void dots(float[] row, float[] matrix, EntryRun run, float[] out) {
    for (int entry = 0; entry < run.size; entry++) {
      float sum = 0;
      for (int k = 0; k < width; k++) {
        sum += row[k] * matrix[run.at[entry] + k];
      }
      out[entry] = sum;
    }
  }

  @Override
  public void addToRow(float[] scales, float[] matrix, EntryRun run, float[] row) {
    for (int entry = 0; entry < run.size; entry++) {
      for (int k = 0; k < width; k++) {
        row[k] += scales[entry] * matrix[run.at[entry] + k];
      }
    }
  }
}
