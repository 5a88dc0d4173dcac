package sparksvi.ml;

import java.util.Arrays;
import sparksvi.internal.data.SparseRow;

/** Builds a {@link SparseRow}, in column order. */
final class Entries {
  private int[] columns = new int[16];
  private float[] values = new float[16];
  private int size;

  void add(int column, float value) {
    if (size == columns.length) {
      columns = Arrays.copyOf(columns, 2 * size);
      values = Arrays.copyOf(values, 2 * size);
    }
    columns[size] = column;
    values[size++] = value;
  }

  void addUnlessZero(int column, float value) {
    if (value != 0) {
      add(column, value);
    }
  }

  SparseRow toRow() {
    return new SparseRow(Arrays.copyOf(columns, size), Arrays.copyOf(values, size));
  }

  static float[] dense(SparseRow row, int columns) {
    float[] dense = new float[columns];
    for (int i = 0; i < row.columns.length; i++) {
      dense[row.columns[i]] = row.values[i];
    }
    return dense;
  }

  /** Multiplies a row of factors by weights that are stored by column. */
  static double[] product(double[] factors, float[] weights, int columns) {
    double[] product = new double[columns];
    for (int column = 0; column < columns; column++) {
      double sum = 0;
      for (int k = 0; k < factors.length; k++) {
        sum += factors[k] * weights[column * factors.length + k];
      }
      product[column] = sum;
    }
    return product;
  }
}
