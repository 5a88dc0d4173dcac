package sparksvi;

import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import sparksvi.internal.arrow.Arrow;
import sparksvi.internal.arrow.Extent;
import sparksvi.math.RandomStream;

/** Arrows for tests, and their dense copies. */
public final class Arrows {
  private Arrows() {}

  /** Its diagonal dominates, so it is positive definite. */
  public static Arrow random(Extent extent, RandomStream random) {
    Arrow matrix = Arrow.diagonal(extent, 1);
    for (int row = 0; row < extent.size(); row++) {
      for (int column = 0; column <= row; column++) {
        if (has(extent, row, column)) {
          double value = random.nextGaussian();
          matrix.entries()[extent.index(row, column)] += value;
          matrix.entries()[extent.index(row, row)] += Math.abs(value);
          matrix.entries()[extent.index(column, column)] += Math.abs(value);
        }
      }
    }
    return matrix;
  }

  public static boolean has(Extent extent, int i, int j) {
    Extent.PathWalker walker = extent.walker();
    int column = Math.min(i, j);
    return extent.place(column) <= walker.moveTo(Math.max(i, j))
        && walker.columnAt(extent.place(column)) == column;
  }

  /** Returns any entry, even one between two blocks, where an arrow has no room. */
  public static double entry(Arrow matrix, int i, int j) {
    return has(matrix.extent(), i, j) ? matrix.get(i, j) : 0;
  }

  public static RealMatrix dense(Arrow matrix) {
    int size = matrix.extent().size();
    double[][] entries = new double[size][size];
    for (int i = 0; i < size * size; i++) {
      entries[i / size][i % size] = entry(matrix, i / size, i % size);
    }
    return MatrixUtils.createRealMatrix(entries);
  }
}
