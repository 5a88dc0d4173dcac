package sparksvi.internal.formula;

import java.io.Serializable;
import java.util.List;
import sparksvi.internal.formula.DesignMatrix.DesignColumn;

/**
 * The weighted means and covariances of a design's columns, and of one more number beside them. A
 * row costs the square of its entries. Dense columns are summed about the first row, so that one
 * far from zero keeps its digits.
 */
public final class DesignMoments implements Serializable {
  private static final long serialVersionUID = 1L;

  private final boolean[] isDense;
  private final double[] origin;
  private final double[] sums;

  /** A lower triangle. */
  private final double[][] products;

  private final int[] indices;
  private final double[] moves;
  private double weight;
  private long rows;
  private long entries;

  public DesignMoments(List<DesignColumn> columns) {
    int width = columns.size() + 1;
    isDense = new boolean[width];
    products = new double[width][];
    for (int column = 0; column < width; column++) {
      isDense[column] = column == width - 1 || columns.get(column).isDense();
      products[column] = new double[column + 1];
    }
    origin = new double[width];
    sums = new double[width];
    indices = new int[width];
    moves = new double[width];
  }

  /** Takes the row that the design last read, with a weight above 0. */
  public void add(DesignMatrix design, double extra, double rowWeight) {
    int size = design.size();
    for (int entry = 0; entry <= size; entry++) {
      int column = entry < size ? design.index(entry) : sums.length - 1;
      double value = entry < size ? design.value(entry) : extra;
      if (rows == 0 && isDense[column]) {
        origin[column] = value;
      }
      indices[entry] = column;
      moves[entry] = value - origin[column];
      double weighted = rowWeight * moves[entry];
      sums[column] += weighted;
      double[] line = products[column];
      for (int other = 0; other <= entry; other++) {
        line[indices[other]] += weighted * moves[other];
      }
    }
    weight += rowWeight;
    entries += size;
    rows++;
  }

  public void merge(DesignMoments other) {
    if (other.rows == 0) {
      return;
    } else if (rows == 0) {
      System.arraycopy(other.origin, 0, origin, 0, origin.length);
    }
    for (int i = 0; i < sums.length; i++) {
      moves[i] = other.origin[i] - origin[i];
      double moved = other.sums[i] + other.weight * moves[i];
      sums[i] += moved;
      for (int j = 0; j <= i; j++) {
        products[i][j] += other.products[i][j] + moves[i] * other.sums[j] + moved * moves[j];
      }
    }
    weight += other.weight;
    entries += other.entries;
    rows += other.rows;
  }

  public long rows() {
    return rows;
  }

  public double weight() {
    return weight;
  }

  /** The share of the design's cells that are entries. */
  public double density() {
    return entries / ((double) rows * Math.max(1, sums.length - 1));
  }

  /** The column after the design's last is the extra number. */
  public double mean(int column) {
    return origin[column] + sums[column] / weight;
  }

  /** The second column is not after the first. */
  public double covariance(int first, int second) {
    return products[first][second] / weight - sums[first] / weight * (sums[second] / weight);
  }

  public double deviation(int column) {
    return Math.sqrt(Math.max(0, covariance(column, column)));
  }
}
