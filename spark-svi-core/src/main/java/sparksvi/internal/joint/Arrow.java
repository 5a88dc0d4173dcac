package sparksvi.internal.joint;

import java.io.Serializable;
import java.util.Arrays;

/**
 * A symmetric matrix with a dense head, and a shaft of small blocks that meet the head but not one
 * another. The entries are the head's lower triangle by rows, and then for each row of the shaft
 * its columns in the head and in its own block.
 */
@SuppressWarnings("ArrayRecordComponent")
public record Arrow(Extent extent, double[] entries) implements Serializable {
  /** The sizes of the head, of a block, and the number of blocks. */
  public record Extent(int head, int width, int levels) implements Serializable {
    public int size() {
      return head + width * levels;
    }

    public long entries() {
      return (long) head * (head + 1) / 2 + (long) width * levels * (head + width);
    }

    /** Returns where a row's entries start. */
    public int start(int row) {
      return row < head
          ? row * (row + 1) / 2
          : head * (head + 1) / 2 + (row - head) * (head + width);
    }

    /** Two rows of the shaft must be of one block. */
    public int index(int i, int j) {
      int column = Math.min(i, j);
      return start(Math.max(i, j)) + (column < head ? column : head + (column - head) % width);
    }
  }

  /** Takes a stored entry, which stands for its mirror image too. */
  interface EntryVisitor {
    void accept(int row, int column, int index);
  }

  public static Arrow zeros(Extent extent) {
    return new Arrow(extent, new double[Math.toIntExact(extent.entries())]);
  }

  public static Arrow diagonal(Extent extent, double value) {
    Arrow matrix = zeros(extent);
    for (int row = 0; row < extent.size(); row++) {
      matrix.entries[extent.index(row, row)] = value;
    }
    return matrix;
  }

  public double get(int i, int j) {
    return entries[extent.index(i, j)];
  }

  /** Returns the matrix without its first so many rows and columns, which are in the head. */
  public Arrow without(int first) {
    if (first == 0) {
      return this;
    }
    Arrow rest = zeros(new Extent(extent.head - first, extent.width, extent.levels));
    rest.forEach((row, column, index) -> rest.entries[index] = get(row + first, column + first));
    return rest;
  }

  /** Returns the lower triangle of so many rows and columns on the diagonal. */
  public double[][] square(int first, int size) {
    double[][] square = new double[size][];
    for (int row = 0; row < size; row++) {
      int start = extent.index(first + row, first);
      square[row] = Arrays.copyOfRange(entries, start, start + row + 1);
    }
    return square;
  }

  /** Returns the point that is a share of the way from this matrix to another. */
  public Arrow toward(Arrow other, double share) {
    double[] mixed = new double[entries.length];
    Arrays.setAll(mixed, index -> (1 - share) * entries[index] + share * other.entries[index]);
    return new Arrow(extent, mixed);
  }

  public double[] times(double[] x) {
    double[] product = new double[x.length];
    forEach(
        (row, column, index) -> {
          product[row] += entries[index] * x[column];
          product[column] += row == column ? 0 : entries[index] * x[row];
        });
    return product;
  }

  /** Returns the trace of the product with a matrix that has these entries among its own. */
  public double traceWith(Arrow other) {
    double twice = 2 * Cholesky.dot(entries, other.entries, entries.length);
    for (int row = 0; row < extent.size(); row++) {
      twice -= get(row, row) * other.get(row, row);
    }
    return twice;
  }

  void forEach(EntryVisitor visitor) {
    for (int row = 0; row < extent.size(); row++) {
      int start = extent.start(row);
      for (int column = 0; column < Math.min(row + 1, extent.head); column++) {
        visitor.accept(row, column, start + column);
      }
      int place = row < extent.head ? -1 : (row - extent.head) % extent.width;
      for (int k = 0; k <= place; k++) {
        visitor.accept(row, row - place + k, start + extent.head + k);
      }
    }
  }
}
