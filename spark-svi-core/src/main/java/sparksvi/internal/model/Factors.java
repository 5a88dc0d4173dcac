package sparksvi.internal.model;

import java.util.Arrays;
import sparksvi.internal.kernel.Tiles;

/**
 * Sums, products and broadcasts along the factors of a matrix that is stored as groups of factors.
 */
public final class Factors {
  /** Floats lose nothing that matters over this many terms. */
  private static final int RUNS_IN_FLOAT = 128;

  private Factors() {}

  /** Sums each factor over the groups. */
  public static float[] sums(float[] matrix, int groups, int width) {
    return sums(matrix, Site.UNWANTED, groups, width);
  }

  /** Sums each factor of the element-wise product of two matrices, unless the second is empty. */
  public static float[] sums(float[] matrix, float[] other, int groups, int width) {
    // A run of whole groups is added at once, so that the loop is long enough to vectorize.
    int run = Math.max(1, Tiles.SIZE / width) * width;
    int size = groups * width;
    float[] first = new float[run];
    float[] second = new float[run];
    float[] partial = new float[run];
    double[] totals = new double[width];
    Arrays.fill(second, 1);
    for (int at = 0, runs = 1; at < size; at += run, runs++) {
      int n = Math.min(run, size - at);
      System.arraycopy(matrix, at, first, 0, n);
      if (other.length > 0) {
        System.arraycopy(other, at, second, 0, n);
      }
      for (int i = 0; i < n; i++) {
        partial[i] += first[i] * second[i];
      }
      if (runs % RUNS_IN_FLOAT == 0 || at + n == size) {
        for (int i = 0; i < run; i++) {
          totals[i % width] += partial[i];
          partial[i] = 0;
        }
      }
    }
    float[] sums = new float[width];
    for (int k = 0; k < width; k++) {
      sums[k] = (float) totals[k];
    }
    return sums;
  }

  /** Sums all the values. */
  public static double total(float[] values) {
    double total = 0;
    for (float value : values) {
      total += value;
    }
    return total;
  }

  /** Repeats a value for each factor, so that a tile's worth can be copied from any factor on. */
  public static float[] repeat(float[] byFactor) {
    float[] repeated = new float[Tiles.SIZE + byFactor.length];
    for (int i = 0; i < repeated.length; i++) {
      repeated[i] = byFactor[i % byFactor.length];
    }
    return repeated;
  }

  /** Copies the factors that both widths have, in each of the first groups. */
  public static void copyFirst(float[] from, int fromWidth, float[] to, int toWidth, int groups) {
    for (int group = 0; group < groups; group++) {
      System.arraycopy(from, group * fromWidth, to, group * toWidth, Math.min(fromWidth, toWidth));
    }
  }

  /** Multiplies a row of factors by weights that are stored by column. */
  public static double[] product(double[] factors, float[] weights, int columns) {
    double[] product = new double[columns];
    for (int column = 0; column < columns; column++) {
      double sum = 0;
      for (int k = 0; k < factors.length; k++) {
        sum += factors[k] * weights[column * factors.length + k];
      }
      product[column] = sum;
    }
    return product;
  }
}
