package sparksvi.internal.joint;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * One linear predictor's rows of a design matrix, for a tile. A coordinate that every row uses has
 * a column. The others, which are groups and the entries of sparse fields, are listed by row.
 */
public final class Design {
  private final int capacity;
  private final List<double[]> columns = new ArrayList<>();
  private int[] columnPositions = {};
  private int columnCount;

  private final int[] starts;
  private int[] positions = {};
  private double[] values = {};
  private int entryCount;

  private final double[] offset;
  private final double[] weighted;
  private int rows;

  public Design(int capacity) {
    this.capacity = capacity;
    starts = new int[capacity + 1];
    offset = new double[capacity];
    weighted = new double[capacity];
  }

  /** Starts a new tile, and returns the column for its offsets. */
  public double[] restart(int size) {
    rows = size;
    columnCount = 0;
    entryCount = 0;
    Arrays.fill(starts, 0);
    return offset;
  }

  /** Returns the column in which to put a coordinate's coefficients. */
  public double[] addColumn(int position) {
    if (columnCount == columns.size()) {
      columns.add(new double[capacity]);
      columnPositions = Arrays.copyOf(columnPositions, columns.size());
    }
    columnPositions[columnCount] = position;
    return columns.get(columnCount++);
  }

  /** Adds an entry to the row that {@link #endRow} ends next. */
  public void addEntry(int position, double value) {
    if (entryCount == positions.length) {
      positions = Arrays.copyOf(positions, 2 * entryCount + capacity);
      values = Arrays.copyOf(values, positions.length);
    }
    positions[entryCount] = position;
    values[entryCount++] = value;
  }

  public void endRow(int row) {
    starts[row + 1] = entryCount;
  }

  void predict(double[] x, double[] out) {
    System.arraycopy(offset, 0, out, 0, rows);
    for (int column = 0; column < columnCount; column++) {
      Cholesky.addScaled(out, x[columnPositions[column]], columns.get(column), rows);
    }
    for (int row = 0; row < rows && entryCount > 0; row++) {
      for (int entry = starts[row]; entry < starts[row + 1]; entry++) {
        out[row] += values[entry] * x[positions[entry]];
      }
    }
  }

  void addGradient(double[] slopes, double[] gradient) {
    for (int column = 0; column < columnCount; column++) {
      gradient[columnPositions[column]] += Cholesky.dot(slopes, columns.get(column), rows);
    }
    for (int row = 0; row < rows && entryCount > 0; row++) {
      for (int entry = starts[row]; entry < starts[row + 1]; entry++) {
        gradient[positions[entry]] += slopes[row] * values[entry];
      }
    }
  }

  /** Adds each row's derivative times its coefficient to a power, for the positions from one on. */
  void addPowers(double[] derivatives, int power, int first, double[] sums) {
    for (int row = 0; row < rows; row++) {
      for (int entry = starts[row]; entry < starts[row + 1]; entry++) {
        double value = values[entry];
        if (positions[entry] >= first) {
          sums[positions[entry] - first] +=
              derivatives[row] * value * value * value * (power == 3 ? 1 : value);
        }
      }
    }
  }

  /**
   * Finds each row's covariance with another predictor. The matrix starts at the first position.
   */
  void covariance(Design other, Arrow matrix, int first, double[] out) {
    Arrays.fill(out, 0, rows, 0);
    for (int column = 0; column < columnCount; column++) {
      if (columnPositions[column] >= first) {
        other.covarianceWith(columnPositions[column] - first, matrix, first, weighted);
        double[] own = columns.get(column);
        for (int row = 0; row < rows; row++) {
          out[row] += own[row] * weighted[row];
        }
      }
    }
    for (int row = 0; row < rows && entryCount > 0; row++) {
      for (int entry = starts[row]; entry < starts[row + 1]; entry++) {
        if (positions[entry] >= first) {
          out[row] +=
              values[entry] * other.covarianceAt(row, positions[entry] - first, matrix, first);
        }
      }
    }
  }

  private void covarianceWith(int index, Arrow matrix, int first, double[] out) {
    Arrays.fill(out, 0, rows, 0);
    for (int row = 0; row < rows && entryCount > 0; row++) {
      out[row] = entriesCovariance(row, index, matrix, first);
    }
    for (int column = 0; column < columnCount; column++) {
      if (columnPositions[column] >= first) {
        double scale = matrix.get(index, columnPositions[column] - first);
        Cholesky.addScaled(out, scale, columns.get(column), rows);
      }
    }
  }

  private double covarianceAt(int row, int index, Arrow matrix, int first) {
    double sum = entriesCovariance(row, index, matrix, first);
    for (int column = 0; column < columnCount; column++) {
      if (columnPositions[column] >= first) {
        sum += columns.get(column)[row] * matrix.get(index, columnPositions[column] - first);
      }
    }
    return sum;
  }

  private double entriesCovariance(int row, int index, Arrow matrix, int first) {
    double sum = 0;
    for (int entry = starts[row]; entry < starts[row + 1]; entry++) {
      if (positions[entry] >= first) {
        sum += values[entry] * matrix.get(index, positions[entry] - first);
      }
    }
    return sum;
  }

  /**
   * Subtracts the rows' second derivatives in this predictor and another, and their mirror image,
   * from a matrix that starts at the first position. Each pair of coefficients is met once.
   */
  void subtractCurves(Design other, double[] curves, Arrow matrix, int first) {
    boolean isSame = equals(other);
    for (int column = 0; column < columnCount; column++) {
      int index = columnPositions[column] - first;
      if (index >= 0) {
        weigh(curves, column);
        for (int second = 0; second < (isSame ? column + 1 : other.columnCount); second++) {
          int otherIndex = other.columnPositions[second] - first;
          if (otherIndex >= 0) {
            double sum = Cholesky.dot(weighted, other.columns.get(second), rows);
            subtract(matrix, index, otherIndex, isSame && second == column ? sum / 2 : sum);
          }
        }
        other.subtractEntries(weighted, index, matrix, first);
      }
    }
    for (int column = 0; column < other.columnCount && !isSame && entryCount > 0; column++) {
      if (other.columnPositions[column] >= first) {
        other.weigh(curves, column);
        subtractEntries(other.weighted, other.columnPositions[column] - first, matrix, first);
      }
    }
    if (entryCount > 0 && other.entryCount > 0) {
      subtractEntryPairs(other, curves, matrix, first);
    }
  }

  private void weigh(double[] curves, int column) {
    double[] own = columns.get(column);
    for (int row = 0; row < rows; row++) {
      weighted[row] = curves[row] * own[row];
    }
  }

  private void subtractEntries(double[] weights, int index, Arrow matrix, int first) {
    for (int row = 0; row < rows && entryCount > 0; row++) {
      for (int entry = starts[row]; entry < starts[row + 1]; entry++) {
        if (positions[entry] >= first) {
          subtract(matrix, index, positions[entry] - first, weights[row] * values[entry]);
        }
      }
    }
  }

  private void subtractEntryPairs(Design other, double[] curves, Arrow matrix, int first) {
    boolean isSame = equals(other);
    for (int row = 0; row < rows; row++) {
      for (int entry = starts[row]; entry < starts[row + 1]; entry++) {
        int end = isSame ? entry + 1 : other.starts[row + 1];
        for (int second = other.starts[row]; second < end && positions[entry] >= first; second++) {
          if (other.positions[second] >= first) {
            double product = curves[row] * values[entry] * other.values[second];
            subtract(
                matrix,
                positions[entry] - first,
                other.positions[second] - first,
                isSame && second == entry ? product / 2 : product);
          }
        }
      }
    }
  }

  /** On the diagonal, an entry and its mirror image are in one place. */
  private static void subtract(Arrow matrix, int i, int j, double value) {
    matrix.entries()[matrix.extent().index(i, j)] -= i == j ? 2 * value : value;
  }
}
