package sparksvi.internal.data;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A few hundred rows, stored by column so that a step reads each column's weights once.
 *
 * <p>Only columns with entries are listed. The j-th is column {@code columns[j]}, and its entries
 * run from {@code starts[j]} to {@code starts[j + 1]} in row order. An entry takes one byte for its
 * row, and four for its value unless every value in the block is 1. A block never changes.
 */
public final class RowBlock implements Serializable {
  private static final long serialVersionUID = 1L;

  /** As many rows as a byte can number. Their latents also fit the second-level cache. */
  public static final int MAX_ROWS = 256;

  /** What tells each row from the others, and keys its random draws. */
  public final long[] ids;

  public final int[] columns;
  public final int[] starts;
  public final boolean hasMissing;
  private final byte[] rows;
  private final float @Nullable [] values;

  /** Packs at most {@link #MAX_ROWS} rows that have {@code width} columns. */
  public RowBlock(List<SparseRow> source, long[] ids, int width) {
    this.ids = ids;
    int[] next = new int[width];
    int used = 0;
    boolean allOnes = true;
    boolean anyMissing = false;
    for (SparseRow row : source) {
      for (int i = 0; i < row.columns.length; i++) {
        used += next[row.columns[i]]++ == 0 ? 1 : 0;
        allOnes &= row.values[i] == 1;
        anyMissing |= Float.isNaN(row.values[i]);
      }
    }
    hasMissing = anyMissing;
    columns = new int[used];
    starts = new int[used + 1];
    for (int column = 0, j = 0; j < used; column++) {
      if (next[column] > 0) {
        columns[j] = column;
        starts[j + 1] = starts[j] + next[column];
        next[column] = starts[j++];
      }
    }
    rows = new byte[starts[used]];
    values = allOnes ? null : new float[rows.length];
    for (int index = 0; index < source.size(); index++) {
      SparseRow row = source.get(index);
      for (int i = 0; i < row.columns.length; i++) {
        int entry = next[row.columns[i]]++;
        rows[entry] = (byte) index;
        if (values != null) {
          values[entry] = row.values[i];
        }
      }
    }
  }

  private RowBlock(RowBlock whole, int[] columns, int[] starts, int[] sources) {
    this.columns = columns;
    this.starts = starts;
    ids = whole.ids;
    hasMissing = whole.hasMissing;
    rows = new byte[starts[columns.length]];
    values = whole.values == null ? null : new float[rows.length];
    for (int j = 0; j < columns.length; j++) {
      int length = starts[j + 1] - starts[j];
      System.arraycopy(whole.rows, sources[j], rows, starts[j], length);
      if (values != null) {
        System.arraycopy(whole.values, sources[j], values, starts[j], length);
      }
    }
  }

  /** Returns the rows with only these columns, which ascend and are numbered anew from 0. */
  public RowBlock select(int[] chosen) {
    int[] places = new int[columns.length];
    int[] newStarts = new int[columns.length + 1];
    int[] sources = new int[columns.length];
    int used = 0;
    for (int j = 0; j < columns.length; j++) {
      places[used] = Arrays.binarySearch(chosen, columns[j]);
      if (places[used] >= 0) {
        sources[used] = starts[j];
        newStarts[used + 1] = newStarts[used] + starts[j + 1] - starts[j];
        used++;
      }
    }
    return new RowBlock(
        this, Arrays.copyOf(places, used), Arrays.copyOf(newStarts, used + 1), sources);
  }

  /** The sum of the entries that are not missing. */
  public double total() {
    double total = 0;
    for (int entry = 0; entry < entries(); entry++) {
      total += Float.isNaN(value(entry)) ? 0 : value(entry);
    }
    return total;
  }

  public int size() {
    return ids.length;
  }

  public int entries() {
    return rows.length;
  }

  public long arrayBytes() {
    return (long) Long.BYTES * ids.length
        + (long) Integer.BYTES * (columns.length + starts.length)
        + (long) (values == null ? 1 : 1 + Float.BYTES) * rows.length;
  }

  public int row(int entry) {
    return rows[entry] & 0xff;
  }

  public float value(int entry) {
    return values == null ? 1 : values[entry];
  }

  /** 1 if the entry starts the column after the j-th, else 0, without a branch to mispredict. */
  public int startsNextColumn(int j, int entry) {
    return (starts[j + 1] - 1 - entry) >>> 31;
  }

  /** Returns the place in {@link #columns} of the first one that is at least {@code column}. */
  public int firstAtOrAfter(int column) {
    int found = Arrays.binarySearch(columns, column);
    return found >= 0 ? found : -found - 1;
  }

  /** Writes one row's values over {@code out}, zeros included. */
  public void copyRow(int row, double[] out) {
    Arrays.fill(out, 0);
    for (int j = 0; j < columns.length; j++) {
      int low = starts[j];
      int high = starts[j + 1] - 1;
      while (low < high) {
        int middle = (low + high) >>> 1;
        if (row(middle) < row) {
          low = middle + 1;
        } else {
          high = middle;
        }
      }
      if (row(low) == row) {
        out[columns[j]] = value(low);
      }
    }
  }
}
