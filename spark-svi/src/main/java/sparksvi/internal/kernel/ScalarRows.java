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
      add(scales[entry], matrix, run.at[entry], row, 0);
    }
  }

  @Override
  public void addToColumns(float[] scales, float[] row, EntryRun run, float[] matrix) {
    for (int entry = 0; entry < run.size; entry++) {
      add(scales[entry], row, 0, matrix, run.at[entry]);
    }
  }

  private void add(float scale, float[] from, int fromAt, float[] to, int toAt) {
    for (int k = 0; k < width; k++) {
      to[toAt + k] += scale * from[fromAt + k];
    }
  }
}
