package sparksvi.internal.joint;

import java.util.Arrays;
import java.util.List;
import sparksvi.internal.arrow.Cholesky;
import sparksvi.internal.joint.TileDensity.TileValues;

/**
 * Steps the latents of a tile's rows to their modes, by their families' natural steps. A row that a
 * step makes worse goes back, and takes half of it.
 */
final class RowModes {
  private static final int MAX_STEPS = 100;

  /** In squared deviations. The integral hardly depends on where its points are centred. */
  private static final double TOLERANCE = 1e-6;

  private final TileDensity density;
  private final Pairs pairs;
  private final int first;
  private final List<RowFamily> families;

  /** By row. */
  final double[][] modes;

  final double[] peaks;
  final Cholesky[] curvatures;
  private final double[][] steps;
  private final boolean[] isDone;

  /** The latents are the density's inputs from the first on. */
  RowModes(TileDensity density, Pairs pairs, int first, List<RowFamily> families, int capacity) {
    this.density = density;
    this.pairs = pairs;
    this.first = first;
    this.families = families;
    modes = new double[capacity][families.size()];
    steps = new double[capacity][];
    peaks = new double[capacity];
    curvatures = new Cholesky[capacity];
    isDone = new boolean[capacity];
  }

  /** The next search would otherwise start at the last one's modes. */
  void forget() {
    Arrays.stream(modes).forEach(mode -> Arrays.fill(mode, 0));
  }

  /** A row whose density is nowhere finite is left with a peak that is not. */
  void find(int rows) {
    Arrays.fill(peaks, Double.NEGATIVE_INFINITY);
    Arrays.fill(isDone, false);
    for (int row = 0; row < rows; row++) {
      steps[row] = new double[families.size()];
    }
    for (int step = 0, left = rows; step < MAX_STEPS && left > 0; step++) {
      for (int k = 0; k < families.size(); k++) {
        double[] column = density.input(first + k);
        for (int row = 0; row < rows; row++) {
          column[row] =
              modes[row][k]
                  + (isDone[row] ? 0 : families.get(k).step(modes[row][k], steps[row][k]));
        }
      }
      TileValues values = density.evaluate(Detail.SLOPES, rows);
      for (int row = 0; row < rows; row++) {
        if (!isDone[row]) {
          isDone[row] = advance(row, values);
          left -= isDone[row] ? 1 : 0;
        }
      }
    }
  }

  private boolean advance(int row, TileValues values) {
    double[] slopes = new double[families.size()];
    Arrays.setAll(slopes, k -> values.slopes()[first + k][row]);
    double[][] curvature = Cholesky.triangle(slopes.length);
    double sum = values.value()[row] + Cholesky.dot(slopes, slopes, slopes.length);
    for (int index = 0; index < pairs.inner(); index++) {
      Pairs.InputPair pair = pairs.get(index);
      if (pair.second() >= first) {
        curvature[pair.first() - first][pair.second() - first] = -values.curves()[index][row];
        sum += values.curves()[index][row];
      }
    }
    if (!Double.isFinite(sum) || values.value()[row] < peaks[row]) {
      return retreat(row);
    }
    peaks[row] = values.value()[row];
    Arrays.setAll(modes[row], k -> density.input(first + k)[row]);
    curvatures[row] = new Cholesky(curvature);
    steps[row] = curvatures[row].solve(slopes);
    return Cholesky.dot(slopes, steps[row], slopes.length) < TOLERANCE;
  }

  /** With no finite value yet, it tries the origin once. */
  private boolean retreat(int row) {
    if (peaks[row] == Double.NEGATIVE_INFINITY) {
      boolean wasAtOrigin = Arrays.stream(modes[row]).allMatch(mode -> mode == 0);
      Arrays.fill(modes[row], 0);
      return wasAtOrigin;
    }
    Arrays.setAll(steps[row], k -> steps[row][k] / 2);
    double[] white = curvatures[row].transposeTimes(steps[row]);
    return Cholesky.dot(white, white, white.length) < TOLERANCE;
  }
}
