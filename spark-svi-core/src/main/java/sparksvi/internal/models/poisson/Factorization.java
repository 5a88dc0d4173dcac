package sparksvi.internal.models.poisson;

import java.io.Serializable;
import java.util.function.Function;
import sparksvi.internal.data.RowBlock;

/**
 * The Poisson factorization that sweeps fit. Each factor's weights sum to 1, so a row's latent is
 * its expected count in the factor. That has a gamma prior whose mean is the factor's mean over the
 * rows, so a factor that the rows stop using dies away.
 *
 * @param rowShape the shape of the latents' prior
 * @param columnShape the shape of the weights' prior
 * @param dense whether rates are formed by dense products
 */
public record Factorization(int columns, double rowShape, double columnShape, boolean dense)
    implements Serializable {
  /**
   * Returns what shares new rows' counts among fitted factors, by row and factor, on one thread.
   *
   * @param weights by column and factor
   * @param meanCounts each factor's count in a typical row
   * @param isQuick whether a {@link QuickCounter} is accurate enough
   */
  public Function<RowBlock, float[]> counter(
      float[] weights, double[] meanCounts, boolean isQuick) {
    SweptWeights fixed = SweptWeights.fixed(this, weights, meanCounts);
    return isQuick ? new QuickCounter(this, fixed)::count : RowSweeper.counter(this, fixed);
  }

  /** What a row's shape is multiplied by to give its latent's posterior mean. */
  double shrinkage(double meanCount, double dataWeight) {
    return meanCount / (dataWeight * meanCount + rowShape);
  }

  /** The sum of a factor's shapes over the columns. */
  double shapeSum(double size) {
    return columns * columnShape + size;
  }
}
