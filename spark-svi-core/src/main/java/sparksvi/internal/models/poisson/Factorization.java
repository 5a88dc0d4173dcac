package sparksvi.internal.models.poisson;

import java.io.Serializable;
import java.util.function.Function;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.data.RowBlock;

/**
 * The Poisson factorization that sweeps fit. Each factor's weights sum to 1, so a row's latent is
 * its expected count in the factor. That has a gamma prior whose mean is the factor's mean over the
 * rows, so a factor that the rows stop using dies away.
 *
 * @param rowShape the shape of the latents' prior
 * @param columnShape the shape of the weights' prior
 * @param dense whether rates are formed by dense products
 * @param leftOut how many of an entry's tokens a collapsed sweep leaves out of its evidence
 */
public record Factorization(
    int columns, double rowShape, double columnShape, boolean dense, float leftOut)
    implements Serializable {
  /** A little over one token gives short rows fewer and more coherent topics. */
  private static final float LEAST_LEFT_OUT = 1.2f;

  private static final float MOST_LEFT_OUT = 1.5f;

  public Factorization(int columns, double rowShape, double columnShape, boolean dense) {
    this(columns, rowShape, columnShape, dense, LEAST_LEFT_OUT);
  }

  /** Where rows repeat their words, a token's copies vouch for it too, so more are left out. */
  Factorization forRepeatsIn(DataShape data) {
    double repeats = Math.min(MOST_LEFT_OUT, data.total() / data.entries());
    return new Factorization(
        columns, rowShape, columnShape, dense, (float) Math.max(LEAST_LEFT_OUT, repeats));
  }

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
