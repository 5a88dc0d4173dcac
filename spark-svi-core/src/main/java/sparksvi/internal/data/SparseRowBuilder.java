package sparksvi.internal.data;

import java.util.Arrays;

/** Builds a {@link SparseRow}, in column order. */
public final class SparseRowBuilder {
  private int[] columns = new int[16];
  private float[] values = new float[16];
  private int size;

  public void add(int column, float value) {
    if (size == columns.length) {
      columns = Arrays.copyOf(columns, 2 * size);
      values = Arrays.copyOf(values, 2 * size);
    }
    columns[size] = column;
    values[size++] = value;
  }

  public void addUnlessZero(int column, float value) {
    if (value != 0) {
      add(column, value);
    }
  }

  public SparseRow toRow() {
    return new SparseRow(Arrays.copyOf(columns, size), Arrays.copyOf(values, size));
  }
}
