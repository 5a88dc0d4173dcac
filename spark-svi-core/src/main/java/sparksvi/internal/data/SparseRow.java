package sparksvi.internal.data;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import sparksvi.math.RandomStream;

/** A row's non-zero entries, in column order. NaN marks a missing entry. */
public final class SparseRow implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Stands for a row that had values, but none in a model's columns. It is known by identity. */
  public static final SparseRow UNKNOWN = new SparseRow(new int[0], new float[0]);

  public final int[] columns;
  public final float[] values;

  public SparseRow(int[] columns, float[] values) {
    this.columns = columns;
    this.values = values;
  }

  @SuppressWarnings("ReferenceEquality")
  public boolean isUnknown() {
    return this == UNKNOWN;
  }

  /** The sum of the entries that are not missing. */
  public double total() {
    double total = 0;
    for (float value : values) {
      total += Float.isNaN(value) ? 0 : value;
    }
    return total;
  }

  /** How many of the entries are missing. */
  public long missing() {
    return IntStream.range(0, values.length).filter(i -> Float.isNaN(values[i])).count();
  }

  /** A hash of the entries that is the same in every JVM. */
  public long contentHash() {
    return RandomStream.key(Arrays.hashCode(columns), Arrays.hashCode(values));
  }

  /** Returns all the row's values, zeros included. */
  public double[] toDense(int size) {
    double[] dense = new double[size];
    for (int i = 0; i < columns.length; i++) {
      dense[columns[i]] = values[i];
    }
    return dense;
  }
}
