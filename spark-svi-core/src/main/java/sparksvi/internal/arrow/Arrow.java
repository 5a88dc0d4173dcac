package sparksvi.internal.arrow;

import java.io.Serializable;
import java.util.Arrays;

/**
 * A symmetric matrix with a dense head, and shafts of small blocks that meet only the head and the
 * blocks within which they are nested. {@link Extent} says where each entry is.
 */
@SuppressWarnings("ArrayRecordComponent")
public record Arrow(Extent extent, double[] entries) implements Serializable {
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
    Arrow rest = zeros(extent.without(first));
    Extent.PathWalker walker = rest.extent.walker();
    for (int row = 0; row < rest.extent.size(); row++) {
      int length = walker.moveTo(row) + 1;
      int start = extent.start(first + row) + first;
      System.arraycopy(entries, start, rest.entries, walker.start, length);
    }
    return rest;
  }

  /** Returns the head's lower triangle. */
  public double[][] head() {
    double[][] lower = new double[extent.head()][];
    Arrays.setAll(
        lower, row -> Arrays.copyOfRange(entries, extent.start(row), extent.index(row, row) + 1));
    return lower;
  }

  /** Returns the point that is a share of the way from this matrix to another. */
  public Arrow toward(Arrow other, double share) {
    double[] mixed = new double[entries.length];
    for (int index = 0; index < mixed.length; index++) {
      mixed[index] = (1 - share) * entries[index] + share * other.entries[index];
    }
    return new Arrow(extent, mixed);
  }

  /** Of the entries that it has. A {@link Coupling} has those between crossed shafts. */
  public double[] times(double[] x) {
    double[] product = new double[x.length];
    Extent.PathWalker walker = extent.walker();
    for (int row = 0; row < x.length; row++) {
      int own = walker.moveTo(row);
      double value = x[row];
      double sum = entries[walker.start + own] * value;
      for (int place = 0; place < own; place++) {
        double entry = entries[walker.start + place];
        sum += entry * x[walker.path[place]];
        product[walker.path[place]] += entry * value;
      }
      product[row] += sum;
    }
    return product;
  }

  /** Returns the trace of the product with a matrix that has these entries among its own. */
  public double traceWith(Arrow other) {
    double twice = 2 * Cholesky.dot(entries, other.entries, entries.length);
    for (int row = 0; row < extent.size(); row++) {
      int index = extent.index(row, row);
      twice -= entries[index] * other.entries[index];
    }
    return twice;
  }
}
