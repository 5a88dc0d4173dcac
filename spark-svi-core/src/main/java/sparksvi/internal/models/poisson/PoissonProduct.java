package sparksvi.internal.models.poisson;

import org.jspecify.annotations.Nullable;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.SpecialFunctions;

/**
 * The part of the Poisson log likelihood that only a block's entries have, with rates z w: the sum
 * of x log(rate) - log(x!), and its gradient. The other part, minus the sum of all rates,
 * factorizes. A missing entry adds its rate here, which cancels it there. One instance serves one
 * thread.
 */
public abstract class PoissonProduct {
  /** Keeps a ratio finite in the padding of a block, where rates are zero. */
  static final float TINY_RATE = 1e-30f;

  /** What an entry costs on the sparse path, in cells of a dense product. */
  private static final double CELLS_PER_ENTRY = 6;

  private static final float[] SATURATED = new float[1024];

  static {
    for (int count = 1; count < SATURATED.length; count++) {
      SATURATED[count] = saturatedByFormula(count);
    }
  }

  /** Whether dense products are cheaper when this fraction of the entries is not zero. */
  public static boolean prefersDense(double density) {
    return density * CELLS_PER_ENTRY > 1;
  }

  /** What a row costs for each factor, in cells of a dense product. */
  public static double cellsPerRow(DataShape data, boolean dense) {
    return dense ? data.columns() : CELLS_PER_ENTRY * data.entriesPerRow();
  }

  /** Returns the product with these weights, formed densely or only where there are entries. */
  public static PoissonProduct of(
      float[] weights, int columns, int width, boolean dense, Kernels kernels) {
    return dense
        ? new DensePoissonProduct(weights, columns, width, kernels)
        : new SparsePoissonProduct(weights, width, kernels);
  }

  /**
   * Where to add the terms' values.
   *
   * @param columns may be empty
   */
  @SuppressWarnings("ArrayRecordComponent")
  public record TermSums(double[] rows, float[] columns) {
    /**
     * Adds one entry's term, which is x log(rate / x) plus its value at rate = x. The first part
     * alone is the log joint "up to a constant", and being small it makes a quiet score function.
     */
    void add(int row, int column, float count, float rate, float logRatio) {
      float sampled = Float.isNaN(count) ? rate : -count * logRatio;
      rows[row] += sampled;
      if (columns.length > 0) {
        columns[column] += sampled;
      }
    }
  }

  /**
   * Adds a block's gradients. Either may be empty to skip it. The weights' must be the same array
   * each time, and is complete only after {@link #finish}.
   */
  public abstract void backpropagate(
      RowBlock rows,
      float[] z,
      float[] zGradient,
      float[] weightGradient,
      @Nullable TermSums terms);

  public void finish(float[] weightGradient) {}

  /** Adds the constant that {@link TermSums} leaves out of each row: x log x - log(x!). */
  public static void addConstants(RowBlock rows, double[] out) {
    for (int entry = 0; entry < rows.entries(); entry++) {
      float count = rows.value(entry);
      if (count < SATURATED.length) {
        out[rows.row(entry)] += SATURATED[(int) count];
      } else if (!Float.isNaN(count)) {
        out[rows.row(entry)] += count - 0.5 * Math.log(2 * Math.PI * count) - 1 / (12.0 * count);
      }
    }
  }

  private static float saturatedByFormula(double count) {
    return (float) (count * Math.log(count) - SpecialFunctions.logGamma(count + 1));
  }
}
