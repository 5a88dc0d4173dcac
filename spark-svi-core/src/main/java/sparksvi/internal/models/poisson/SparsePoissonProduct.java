package sparksvi.internal.models.poisson;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.kernel.DeferredAdds;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Tiles;

/** Works through a block's entries a run at a time, at a cost of entries times width. */
final class SparsePoissonProduct extends PoissonProduct {
  /** Long enough that rows recur, and short enough that its weights stay in cache throughout. */
  private static final int RUN = 2048;

  /** From this many weights, their gradient no longer stays in the cache from block to block. */
  private static final int WIDE = 1 << 21;

  private final Kernels kernels;
  private final float[] weights;
  private final int width;

  /** The rows of these two are padded with zeros to whole vectors, as the kernels ask. */
  private final int stride;

  private final float[] paddedZ;
  private final float[] paddedGradient;
  private final int[] zAt = new int[RUN];
  private final int[] weightsAt = new int[RUN];
  private final float[] counts = new float[RUN];
  private final float[] rates = new float[RUN];
  private final float[] ratios = new float[RUN];
  private final float[] logRatios = new float[RUN];
  private final int[] nextOfRow = new int[RowBlock.MAX_ROWS + 1];
  private final int[] sortedZAt = new int[RUN];
  private final int[] sortedWeightsAt = new int[RUN];
  private final float[] sortedRatios = new float[RUN];

  /** Null unless the data is wide and a gradient has been asked for. */
  private @Nullable DeferredAdds deferred;

  SparsePoissonProduct(float[] weights, int width, Kernels kernels) {
    this.kernels = kernels;
    this.weights = weights;
    this.width = width;
    stride = Tiles.padded(width);
    paddedZ = new float[RowBlock.MAX_ROWS * stride];
    paddedGradient = new float[paddedZ.length];
  }

  @Override
  public void backpropagate(
      RowBlock rows,
      float[] z,
      float[] zGradient,
      float[] weightGradient,
      @Nullable TermSums terms) {
    for (int row = 0; row < rows.size(); row++) {
      System.arraycopy(z, row * width, paddedZ, row * stride, width);
    }
    Arrays.fill(paddedGradient, 0, rows.size() * stride, 0);
    DeferredAdds later = weightGradient.length >= WIDE ? deferBlock(weightGradient) : null;
    int column = 0;
    for (int first = 0; first < rows.entries(); first += RUN) {
      int n = Math.min(RUN, rows.entries() - first);
      int firstColumn = column;
      column = locate(rows, first, n, column);
      kernels.sparseDots(paddedZ, zAt, weights, weightsAt, width, rates, n);
      divide(counts, rates, ratios, n, rows.hasMissing);
      if (zGradient.length > 0) {
        addByRow(rows, first, n);
      }
      if (later != null) {
        later.add(ratios, zAt, weightsAt, n);
      } else if (weightGradient.length > 0) {
        kernels.sparseAdd(ratios, paddedZ, zAt, weightGradient, weightsAt, width, n);
      }
      if (terms != null) {
        addTerms(rows, first, n, firstColumn, terms);
      }
    }
    for (int row = 0; row < rows.size() && zGradient.length > 0; row++) {
      for (int k = 0; k < width; k++) {
        zGradient[row * width + k] += paddedGradient[row * stride + k];
      }
    }
  }

  @Override
  public void finish(float[] weightGradient) {
    if (deferred != null) {
      deferred.flush();
    }
  }

  private DeferredAdds deferBlock(float[] weightGradient) {
    if (deferred == null) {
      deferred = new DeferredAdds(weightGradient, width, paddedZ.length, kernels);
    }
    deferred.startBlock(paddedZ);
    return deferred;
  }

  /** Unpacks a run of entries, and returns the place of its last column in the block's list. */
  private int locate(RowBlock rows, int first, int n, int firstColumn) {
    // Marking where each column starts, and then summing, has no branch to mispredict.
    Arrays.fill(weightsAt, 0, n, 0);
    int column = firstColumn;
    weightsAt[0] = rows.columns[column] * width;
    for (; rows.starts[column + 1] < first + n; column++) {
      weightsAt[rows.starts[column + 1] - first] +=
          (rows.columns[column + 1] - rows.columns[column]) * width;
    }
    int at = 0;
    for (int i = 0; i < n; i++) {
      at += weightsAt[i];
      weightsAt[i] = at;
      zAt[i] = rows.row(first + i) * stride;
      counts[i] = rows.value(first + i);
    }
    return column;
  }

  /** Sorts the entries by row, so that the kernel can add several to a row with one store. */
  private void addByRow(RowBlock rows, int first, int n) {
    Arrays.fill(nextOfRow, 0);
    for (int i = 0; i < n; i++) {
      nextOfRow[rows.row(first + i) + 1]++;
    }
    for (int row = 1; row < rows.size(); row++) {
      nextOfRow[row] += nextOfRow[row - 1];
    }
    for (int i = 0; i < n; i++) {
      int place = nextOfRow[rows.row(first + i)]++;
      sortedRatios[place] = ratios[i];
      sortedWeightsAt[place] = weightsAt[i];
      sortedZAt[place] = zAt[i];
    }
    kernels.sparseAdd(sortedRatios, weights, sortedWeightsAt, paddedGradient, sortedZAt, width, n);
  }

  /** Writes each count over its rate. A missing entry counts as its rate. */
  static void divide(float[] counts, float[] rates, float[] ratios, int n, boolean hasMissing) {
    for (int i = 0; i < n; i++) {
      ratios[i] = counts[i] / (rates[i] + TINY_RATE);
    }
    for (int i = 0; hasMissing && i < n; i++) {
      if (Float.isNaN(counts[i])) {
        ratios[i] = 1;
      }
    }
  }

  private void addTerms(RowBlock rows, int first, int n, int firstColumn, TermSums terms) {
    kernels.log(ratios, logRatios, n);
    int column = firstColumn;
    for (int i = 0; i < n; i++) {
      column += rows.startsNextColumn(column, first + i);
      terms.add(rows.row(first + i), rows.columns[column], counts[i], rates[i], logRatios[i]);
    }
  }
}
