package sparksvi.internal.data;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

/** A block's vectors of one field: a column for each element, or if most are zero, by rows. */
public final class VectorColumn implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final double MIN_DENSE_SHARE = 0.25;

  private final int width;

  /** Empty if the vectors are sparse. */
  private final double[][] columns;

  private final int[] starts;
  private final int[] indices;
  private final double[] values;

  /**
   * One vector.
   *
   * @param indices ascending, or empty if there is a value for each element
   */
  @SuppressWarnings("ArrayRecordComponent")
  public record Entries(int width, int[] indices, double[] values) implements Serializable {
    private static final int[] ALL = {};

    public static Entries dense(double... values) {
      return new Entries(values.length, ALL, values);
    }

    public int index(int entry) {
      return indices.length == 0 ? entry : indices[entry];
    }

    public double get(int element) {
      int entry = values.length == width ? element : Arrays.binarySearch(indices, element);
      return entry < 0 ? 0 : values[entry];
    }

    int nonzeros() {
      int count = 0;
      for (double value : values) {
        count += value == 0 ? 0 : 1;
      }
      return count;
    }
  }

  private VectorColumn(int width, int rows, int entries, boolean isDense) {
    this.width = width;
    columns = new double[isDense ? width : 0][rows];
    starts = new int[isDense ? 0 : rows + 1];
    indices = new int[isDense ? 0 : entries];
    values = new double[indices.length];
  }

  static VectorColumn of(List<Entries> rows) {
    int width = rows.get(0).width;
    int entries = rows.stream().mapToInt(Entries::nonzeros).sum();
    boolean isDense = entries >= MIN_DENSE_SHARE * width * rows.size();
    VectorColumn column = new VectorColumn(width, rows.size(), entries, isDense);
    for (int row = 0; row < rows.size(); row++) {
      column.put(row, rows.get(row));
    }
    return column;
  }

  private void put(int row, Entries vector) {
    if (isDense()) {
      for (int entry = 0; entry < vector.values.length; entry++) {
        columns[vector.index(entry)][row] = vector.values[entry];
      }
      return;
    }
    int next = starts[row];
    for (int entry = 0; entry < vector.values.length; entry++) {
      if (vector.values[entry] != 0) {
        indices[next] = vector.index(entry);
        values[next++] = vector.values[entry];
      }
    }
    starts[row + 1] = next;
  }

  public int width() {
    return width;
  }

  public boolean isDense() {
    return starts.length == 0;
  }

  /** Of sparse vectors, where a row's entries start, and so where those of the last row end. */
  public int start(int row) {
    return starts[row];
  }

  public int index(int entry) {
    return indices[entry];
  }

  public double value(int entry) {
    return values[entry];
  }

  /** Copies one element of the vectors in so many rows. */
  public void copy(int element, int from, int rows, double[] out) {
    if (isDense()) {
      System.arraycopy(columns[element], from, out, 0, rows);
      return;
    }
    for (int row = 0; row < rows; row++) {
      int entry = Arrays.binarySearch(indices, starts[from + row], starts[from + row + 1], element);
      out[row] = entry < 0 ? 0 : values[entry];
    }
  }

  Entries row(int row) {
    if (isDense()) {
      return Entries.dense(Arrays.stream(columns).mapToDouble(column -> column[row]).toArray());
    }
    return new Entries(
        width,
        Arrays.copyOfRange(indices, starts[row], starts[row + 1]),
        Arrays.copyOfRange(values, starts[row], starts[row + 1]));
  }
}
