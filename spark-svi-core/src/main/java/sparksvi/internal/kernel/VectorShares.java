package sparksvi.internal.kernel;

import static jdk.incubator.vector.FloatVector.broadcast;
import static jdk.incubator.vector.FloatVector.fromArray;
import static sparksvi.internal.kernel.VectorKernels.FLOATS;
import static sparksvi.internal.kernel.VectorKernels.LANES;

import jdk.incubator.vector.FloatVector;
import sparksvi.internal.kernel.Kernels.Side;
import sparksvi.internal.kernel.Kernels.Tokens;

/**
 * {@link Kernels#collapsedShares} on the Vector API. Each of an entry's rounds waits for a sum over
 * the lanes, so a group of entries takes each round together, and their waits overlap.
 */
final class VectorShares {
  private static final int GROUP = 16;

  private final Side rows;
  private final Side columns;
  private final float[] scale;
  private final float columnsSaw;
  private final int width;
  private final int stride;

  /** [entry in the group][factor]. */
  private final float[] parts;

  /** These two are [entry in the group][lane]. */
  private final float[] sums = new float[GROUP * LANES];

  private final float[] slopes = new float[GROUP * LANES];

  private final float[] weights = new float[GROUP];

  VectorShares(Side rows, Side columns, float[] scale, float columnsSaw, int width) {
    this.rows = rows;
    this.columns = columns;
    this.scale = scale;
    this.columnsSaw = columnsSaw;
    this.width = width;
    stride = Tiles.padded(width);
    parts = new float[GROUP * stride];
  }

  void share(Tokens tokens, int n) {
    for (int first = 0; first < n; first += GROUP) {
      int size = Math.min(GROUP, n - first);
      solve(tokens, first, size);
      for (int i = 0; i < size; i++) {
        if (columns.shares().length > 0) {
          addToBoth(first + i, i);
        } else {
          VectorProducts.addOne(
              weights[i], parts, i * stride, rows.shares(), rows.at()[first + i], width);
        }
      }
    }
  }

  private void solve(Tokens tokens, int first, int size) {
    // A bit for each entry of the group.
    int unsolved = (1 << size) - 1;
    for (int round = 0; round < ShareSolver.ROUNDS && unsolved != 0; round++) {
      for (int left = unsolved; left != 0; left &= left - 1) {
        int i = Integer.numberOfTrailingZeros(left);
        formParts(first + i, i, tokens.levels()[first + i]);
      }
      for (int left = unsolved; left != 0; left &= left - 1) {
        int i = Integer.numberOfTrailingZeros(left);
        float sum = total(sums, i);
        weights[i] = tokens.counts()[first + i] / (sum + ShareSolver.TINY);
        boolean isSolved = ShareSolver.improve(tokens, first + i, sum, total(slopes, i));
        unsolved ^= (isSolved ? 1 : 0) << i;
      }
    }
  }

  private void formParts(int entry, int inGroup, float guess) {
    float[] rowValues = rows.values();
    float[] columnValues = columns.values();
    int row = rows.at()[entry];
    int column = columns.at()[entry];
    int at = inGroup * stride;
    FloatVector one = broadcast(FLOATS, 1);
    FloatVector saw = broadcast(FLOATS, columnsSaw);
    FloatVector level = broadcast(FLOATS, guess + ShareSolver.TINY);
    FloatVector sum = FloatVector.zero(FLOATS);
    FloatVector slope = sum;
    for (int k = 0; k < width; k += LANES) {
      FloatVector a = fromArray(FLOATS, rowValues, row + k);
      FloatVector b = fromArray(FLOATS, columnValues, column + k);
      FloatVector inverse = one.div(fromArray(FLOATS, scale, k).fma(b, a.fma(saw, level)));
      FloatVector part = a.mul(b).mul(inverse);
      part.intoArray(parts, at + k);
      sum = sum.add(part);
      slope = part.fma(inverse, slope);
    }
    sum.intoArray(sums, inGroup * LANES);
    slope.intoArray(slopes, inGroup * LANES);
  }

  private void addToBoth(int entry, int inGroup) {
    float[] rowShares = rows.shares();
    float[] columnShares = columns.shares();
    int row = rows.at()[entry];
    int column = columns.at()[entry];
    int at = inGroup * stride;
    FloatVector weight = broadcast(FLOATS, weights[inGroup]);
    for (int k = 0; k < width; k += LANES) {
      FloatVector part = fromArray(FLOATS, parts, at + k);
      part.fma(weight, fromArray(FLOATS, rowShares, row + k)).intoArray(rowShares, row + k);
      part.fma(weight, fromArray(FLOATS, columnShares, column + k))
          .intoArray(columnShares, column + k);
    }
  }

  /** Sums the lanes of one of the vectors in an array, always in the same order. */
  static float total(float[] lanes, int entry) {
    float total = 0;
    for (int lane = 0; lane < LANES; lane += 4) {
      int at = entry * LANES + lane;
      total += (lanes[at] + lanes[at + 1]) + (lanes[at + 2] + lanes[at + 3]);
    }
    return total;
  }
}
