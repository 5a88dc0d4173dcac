package sparksvi.internal.data;

import org.jspecify.annotations.Nullable;

/**
 * A row as a user gave it, before it is checked.
 *
 * @param size how many columns it has
 * @param columns that of each value, in ascending order; or null if there is a value for each
 */
@SuppressWarnings("ArrayRecordComponent") // Rows are never compared.
public record RawRow(int size, int @Nullable [] columns, double[] values) {
  /**
   * Returns what stands for {@link SparseRow#UNKNOWN}: one stored entry of negative zero. That
   * survives any query as a vector, and is an empty row to all other code.
   */
  public static RawRow unknown(int size) {
    return new RawRow(size, new int[] {0}, new double[] {-0.0});
  }

  public boolean isUnknown() {
    return columns != null && values.length == 1 && Double.compare(values[0], -0.0) == 0;
  }

  int column(int stored) {
    return columns == null ? stored : columns[stored];
  }
}
