package sparksvi.internal.joint;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import sparksvi.internal.arrow.Arrow;
import sparksvi.internal.arrow.Cholesky;
import sparksvi.internal.arrow.Extent;

/**
 * One linear predictor's rows of a design matrix, for a tile. A global that every row uses has a
 * column, and so does a coordinate of the rows' groups. The entries of sparse fields, which are of
 * globals, are listed by row. A matrix here starts at some first position.
 */
public final class Design {
  private final int capacity;
  private final List<Coefficients> spare = new ArrayList<>();
  private final List<Coefficients> columns = new ArrayList<>();

  private final int[] starts;
  private int[] positions = {};
  private double[] values = {};
  private int entryCount;

  private final double[] offset;
  private final double[] weighted;
  private final double[] products;

  /** For each row, the index in a matrix that {@link #locate} found. */
  private final int[] slots;

  private int rows;

  /** Each row's coefficient, and the position that it multiplies. */
  private static final class Coefficients {
    final double[] values;
    final int[] positions;

    /** The position in the first group. */
    int lowest;

    boolean isGlobal;

    Coefficients(int capacity) {
      values = new double[capacity];
      positions = new int[capacity];
    }
  }

  public Design(int capacity) {
    this.capacity = capacity;
    starts = new int[capacity + 1];
    offset = new double[capacity];
    weighted = new double[capacity];
    products = new double[capacity];
    slots = new int[capacity];
  }

  /** Starts a new tile, and returns the column for its offsets. */
  public double[] restart(int size) {
    rows = size;
    columns.clear();
    entryCount = 0;
    Arrays.fill(starts, 0);
    return offset;
  }

  /** Returns the column in which to put a global's coefficients. */
  public double[] addColumn(int position) {
    Coefficients column = next(position, true);
    Arrays.fill(column.positions, position);
    return column.values;
  }

  /** The same for a coordinate of a grouping, given the rows' groups from one on. */
  public double[] addColumn(Layout layout, int grouping, int coordinate, int[] levels, int from) {
    Coefficients column = next(layout.position(grouping, 0, coordinate), false);
    int width = layout.width(grouping);
    for (int row = 0; row < rows; row++) {
      column.positions[row] = column.lowest + width * levels[from + row];
    }
    return column.values;
  }

  /** Adds an entry to the row that {@link #endRow} ends next. */
  void addEntry(int position, double value) {
    if (entryCount == positions.length) {
      positions = Arrays.copyOf(positions, 2 * entryCount + capacity);
      values = Arrays.copyOf(values, positions.length);
    }
    positions[entryCount] = position;
    values[entryCount++] = value;
  }

  void endRow(int row) {
    starts[row + 1] = entryCount;
  }

  void predict(double[] x, double[] out) {
    System.arraycopy(offset, 0, out, 0, rows);
    addProduct(x, out);
  }

  void addGradient(double[] slopes, double[] gradient) {
    for (Coefficients column : columns) {
      if (column.isGlobal) {
        gradient[column.lowest] += Cholesky.dot(slopes, column.values, rows);
      } else {
        for (int row = 0; row < rows; row++) {
          gradient[column.positions[row]] += slopes[row] * column.values[row];
        }
      }
    }
    for (int row = 0; row < rows && entryCount > 0; row++) {
      for (int entry = starts[row]; entry < starts[row + 1]; entry++) {
        gradient[positions[entry]] += slopes[row] * values[entry];
      }
    }
  }

  /** Adds the rows' third and fourth derivatives along each coordinate past the head. */
  void addHigher(double[] third, double[] fourth, int head, Totals totals) {
    for (Coefficients column : columns) {
      for (int row = 0; row < rows && column.lowest >= head; row++) {
        double value = column.values[row];
        double cube = value * value * value;
        totals.skew[column.positions[row] - head] += third[row] * cube;
        totals.kurtosis[column.positions[row] - head] += fourth[row] * cube * value;
      }
    }
  }

  /** Finds each row's covariance with another predictor. Crossed shafts have none. */
  void covariance(Design other, Spot spot, int first, double[] out) {
    Arrays.fill(out, 0, rows, 0);
    Arrow matrix = spot.covariance();
    double[] entries = matrix.entries();
    boolean isSame = equals(other);
    for (int index = 0; index < columns.size(); index++) {
      Coefficients a = columns.get(index);
      for (int second = 0; second < (isSame ? index + 1 : other.columns.size()); second++) {
        Coefficients b = other.columns.get(second);
        double times = isSame && second < index ? 2 : 1;
        if (Math.min(a.lowest, b.lowest) < first) {
          continue;
        } else if (a.isGlobal && b.isGlobal) {
          double entry = times * matrix.get(a.lowest - first, b.lowest - first);
          for (int row = 0; row < rows; row++) {
            out[row] += entry * a.values[row] * b.values[row];
          }
        } else if (locate(a, b, matrix.extent(), first)) {
          for (int row = 0; row < rows; row++) {
            out[row] += times * a.values[row] * b.values[row] * entries[slots[row]];
          }
        }
      }
    }
    forListed(other, first, (row, i, j, product) -> out[row] += product * matrix.get(i, j));
    for (Spot.OuterProduct each : spot.additions()) {
      addOuterProduct(other, each.left(), each.right(), out);
      addOuterProduct(other, each.right(), each.left(), out);
    }
  }

  /**
   * Subtracts the rows' second derivatives in this predictor and another, and their mirror image,
   * from the totals' curvature. On the diagonal, an entry and its mirror image are in one place.
   */
  void subtractCurves(Design other, double[] curves, Totals totals, int first) {
    Arrow matrix = totals.curvature;
    boolean isSame = equals(other);
    for (int index = 0; index < columns.size(); index++) {
      Coefficients a = columns.get(index);
      for (int row = 0; row < rows && a.lowest >= first; row++) {
        weighted[row] = -curves[row] * a.values[row];
      }
      for (int second = 0; second < (isSame ? index + 1 : other.columns.size()); second++) {
        Coefficients b = other.columns.get(second);
        if (Math.min(a.lowest, b.lowest) >= first) {
          boolean isDoubled = a.lowest == b.lowest && !(isSame && second == index);
          addPair(a, b, isDoubled ? 2 : 1, totals, first);
        }
      }
    }
    double share = isSame ? 0.5 : 1;
    forListed(
        other,
        first,
        (row, i, j, product) ->
            matrix.entries()[matrix.extent().index(i, j)] -=
                (i == j ? 2 : 1) * share * curves[row] * product);
  }

  private Coefficients next(int lowest, boolean isGlobal) {
    if (columns.size() == spare.size()) {
      spare.add(new Coefficients(capacity));
    }
    Coefficients column = spare.get(columns.size());
    column.lowest = lowest;
    column.isGlobal = isGlobal;
    columns.add(column);
    return column;
  }

  private void addProduct(double[] x, double[] out) {
    for (Coefficients column : columns) {
      if (column.isGlobal) {
        Cholesky.addScaled(out, x[column.lowest], column.values, rows);
      } else {
        for (int row = 0; row < rows; row++) {
          out[row] += column.values[row] * x[column.positions[row]];
        }
      }
    }
    for (int row = 0; row < rows && entryCount > 0; row++) {
      for (int entry = starts[row]; entry < starts[row + 1]; entry++) {
        out[row] += values[entry] * x[positions[entry]];
      }
    }
  }

  private void addOuterProduct(Design other, double[] own, double[] others, double[] out) {
    Arrays.fill(weighted, 0);
    Arrays.fill(products, 0);
    addProduct(own, weighted);
    other.addProduct(others, products);
    for (int row = 0; row < rows; row++) {
      out[row] += weighted[row] * products[row] / 2;
    }
  }

  /** Adds a multiple of the weighted first column times the second. */
  private void addPair(Coefficients a, Coefficients b, double times, Totals totals, int first) {
    Extent extent = totals.curvature.extent();
    double[] entries = totals.curvature.entries();
    if (a.isGlobal && b.isGlobal) {
      entries[extent.index(a.lowest - first, b.lowest - first)] +=
          times * Cholesky.dot(weighted, b.values, rows);
    } else if (locate(a, b, extent, first)) {
      for (int row = 0; row < rows; row++) {
        entries[slots[row]] += times * weighted[row] * b.values[row];
      }
    } else if (extent.isCrossed()) {
      for (int row = 0; row < rows; row++) {
        products[row] = weighted[row] * b.values[row];
      }
      totals.crossings(rows).add(a.positions, b.positions, first + extent.size(), products, rows);
    }
  }

  /** Finds each row's entry for two columns, and returns whether the matrix has such entries. */
  private boolean locate(Coefficients a, Coefficients b, Extent extent, int first) {
    Coefficients high = a.lowest >= b.lowest ? a : b;
    Coefficients low = a.lowest >= b.lowest ? b : a;
    int top = high.lowest - first;
    if (extent.areApart(top, low.lowest - first)) {
      return false;
    } else if (top < extent.head()) {
      for (int row = 0; row < rows; row++) {
        int position = high.positions[row] - first;
        slots[row] = (position * (position + 1) >> 1) + low.positions[row] - first;
      }
      return true;
    }
    // Only a grouping in the head has a place that differs by row.
    int moves = low.lowest - first < extent.head() ? 1 : 0;
    int stride = extent.stride(top);
    int base = extent.index(top, low.lowest - first) - stride * high.lowest - moves * low.lowest;
    for (int row = 0; row < rows; row++) {
      slots[row] = base + stride * high.positions[row] + moves * low.positions[row];
    }
    return true;
  }

  private interface ListedVisitor {
    void accept(int row, int i, int j, double product);
  }

  /** Meets each of this one's coefficients with each of the other's, where either is listed. */
  private void forListed(Design other, int first, ListedVisitor visitor) {
    withColumns(other, first, visitor);
    other.withColumns(this, first, visitor);
    for (int row = 0; row < rows && entryCount > 0; row++) {
      for (int entry = starts[row]; entry < starts[row + 1]; entry++) {
        int i = positions[entry] - first;
        for (int second = other.starts[row]; second < other.starts[row + 1] && i >= 0; second++) {
          int j = other.positions[second] - first;
          if (j >= 0) {
            visitor.accept(row, i, j, values[entry] * other.values[second]);
          }
        }
      }
    }
  }

  private void withColumns(Design other, int first, ListedVisitor visitor) {
    for (int index = 0; index < other.columns.size() && entryCount > 0; index++) {
      Coefficients column = other.columns.get(index);
      for (int row = 0; row < rows && column.lowest >= first; row++) {
        int j = column.positions[row] - first;
        for (int entry = starts[row]; entry < starts[row + 1]; entry++) {
          if (positions[entry] >= first) {
            visitor.accept(row, positions[entry] - first, j, values[entry] * column.values[row]);
          }
        }
      }
    }
  }
}
