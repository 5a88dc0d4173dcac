package sparksvi.internal.joint;

import java.util.Arrays;

/** Each row's log density in a tile, as a function of a few inputs. It serves one thread. */
public interface TileDensity {
  /** The column in which to put an input. */
  double[] input(int index);

  /** Returns columns that hold until the next call. */
  TileValues evaluate(Detail detail, int rows);

  /**
   * A column for the value, for the slope in each input, and for the second derivative in each pair
   * that has one.
   *
   * @param error an estimate of what is missing from the value
   */
  @SuppressWarnings("ArrayRecordComponent")
  record TileValues(double[] value, double[][] slopes, double[][] curves, double[] error) {
    public static TileValues zeros(int inputs, int pairs, int rows) {
      return new TileValues(
          new double[rows], new double[inputs][rows], new double[pairs][rows], new double[rows]);
    }

    public void clear() {
      for (double[][] columns : new double[][][] {{value, error}, slopes, curves}) {
        for (double[] column : columns) {
          Arrays.fill(column, 0);
        }
      }
    }
  }
}
