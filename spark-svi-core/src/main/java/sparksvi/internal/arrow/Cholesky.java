package sparksvi.internal.arrow;

import java.util.Arrays;

/**
 * The lower triangular L for which L L' is a symmetric matrix. Row i of either has i + 1 entries.
 * Every test here is relative to the diagonal, so no result depends on the variables' units.
 */
public final class Cholesky {
  /** A pivot below this share of its diagonal entry is rounding error. */
  static final double MIN_PIVOT = 1e-13;

  private static final double FIRST_DAMPING = 1e-10;
  private static final double MAX_DAMPING = 1e30;

  private final double[][] lower;
  private double damping;

  /**
   * Factors any matrix of finite numbers. If it is not positive definite, its diagonal is made
   * positive, and then raised by as small a share as will do.
   */
  public Cholesky(double[][] matrix) {
    lower = triangle(matrix.length);
    while (!tryToFactor(matrix) && damping < MAX_DAMPING) {
      damping = damping == 0 ? FIRST_DAMPING : damping * (damping < 0.01 ? 100 : 3);
    }
    if (damping > FIRST_DAMPING) {
      // The first that does may leave the matrix all but singular.
      damping *= 2;
      tryToFactor(matrix);
    }
  }

  private Cholesky(int size) {
    lower = triangle(size);
  }

  public static double[][] triangle(int size) {
    double[][] rows = new double[size][];
    Arrays.setAll(rows, row -> new double[row + 1]);
    return rows;
  }

  /** Of the first so many entries. Four sums hide the latency of an addition. */
  public static double dot(double[] a, double[] b, int size) {
    double first = 0;
    double second = 0;
    double third = 0;
    double fourth = 0;
    int i = 0;
    for (; i + 3 < size; i += 4) {
      first += a[i] * b[i];
      second += a[i + 1] * b[i + 1];
      third += a[i + 2] * b[i + 2];
      fourth += a[i + 3] * b[i + 3];
    }
    for (; i < size; i++) {
      first += a[i] * b[i];
    }
    return (first + second) + (third + fourth);
  }

  /** Adds a multiple of the first so many entries of x to the target. */
  public static void addScaled(double[] target, double scale, double[] x, int size) {
    for (int i = 0; i < size; i++) {
      target[i] += scale * x[i];
    }
  }

  public int size() {
    return lower.length;
  }

  /** Whether the matrix had to be changed. */
  public boolean isDamped() {
    return damping > 0;
  }

  /** Do not change it. */
  public double[] row(int index) {
    return lower[index];
  }

  public double logDeterminant() {
    double sum = 0;
    for (int row = 0; row < lower.length; row++) {
      sum += 2 * Math.log(lower[row][row]);
    }
    return sum;
  }

  /** Returns the x for which L L' x = b. */
  public double[] solve(double[] b) {
    return solveUpper(solveLower(b));
  }

  /** Returns the x for which L x = b. */
  public double[] solveLower(double[] b) {
    double[] x = new double[lower.length];
    for (int row = 0; row < x.length; row++) {
      x[row] = (b[row] - dot(lower[row], x, row)) / lower[row][row];
    }
    return x;
  }

  /** Returns the x for which L' x = b. From standard normals, it makes a draw of this precision. */
  public double[] solveUpper(double[] b) {
    double[] x = Arrays.copyOf(b, lower.length);
    for (int row = x.length - 1; row >= 0; row--) {
      x[row] /= lower[row][row];
      addScaled(x, -x[row], lower[row], row);
    }
    return x;
  }

  /** Returns the factor of L M L', given the factor of M. */
  public Cholesky times(Cholesky middle) {
    Cholesky product = new Cholesky(lower.length);
    for (int row = 0; row < lower.length; row++) {
      for (int k = 0; k <= row; k++) {
        addScaled(product.lower[row], lower[row][k], middle.lower[k], k + 1);
      }
    }
    return product;
  }

  /** Returns L' x. */
  public double[] transposeTimes(double[] x) {
    double[] product = new double[lower.length];
    for (int row = 0; row < lower.length; row++) {
      addScaled(product, x[row], lower[row], row + 1);
    }
    return product;
  }

  /** Returns the lower triangle of the matrix's inverse. */
  public double[][] inverse() {
    double[][] root = triangle(lower.length);
    double[][] inverse = triangle(lower.length);
    for (int row = 0; row < lower.length; row++) {
      root[row][row] = 1 / lower[row][row];
      for (int earlier = 0; earlier < row; earlier++) {
        addScaled(root[row], -lower[row][earlier] / lower[row][row], root[earlier], earlier + 1);
      }
      addSquare(inverse, 1, root[row], row + 1);
    }
    return inverse;
  }

  /** Adds a multiple of x x' to a triangle's first so many rows. */
  public static void addSquare(double[][] triangle, double scale, double[] x, int size) {
    for (int row = 0; row < size; row++) {
      if (x[row] != 0) {
        addScaled(triangle[row], scale * x[row], x, row + 1);
      }
    }
  }

  private boolean tryToFactor(double[][] matrix) {
    for (int row = 0; row < lower.length; row++) {
      double[] entries = lower[row];
      for (int column = 0; column < row; column++) {
        double[] earlier = lower[column];
        entries[column] = (matrix[row][column] - dot(entries, earlier, column)) / earlier[column];
      }
      double given = matrix[row][row];
      double diagonal = damping == 0 ? given : given == 0 ? 1 : Math.abs(given);
      double pivot = diagonal * (1 + damping) - dot(entries, entries, row);
      if (!(pivot > MIN_PIVOT * Math.abs(diagonal))) {
        return false;
      }
      entries[row] = Math.sqrt(pivot);
    }
    return true;
  }
}
