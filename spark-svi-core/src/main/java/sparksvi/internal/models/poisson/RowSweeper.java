package sparksvi.internal.models.poisson;

import java.util.Arrays;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.model.Site;

/**
 * Shares a block's counts among the factors under fixed weights. One instance serves one thread.
 */
abstract class RowSweeper {
  final Kernels kernels = Kernels.best();
  final int width;

  /** The rows' working values, times each factor's scale. */
  final float[] working;

  private final Counts counts = new Counts(kernels);
  private final float priorShape;
  private final float[] scale;

  RowSweeper(Factorization model, SweptWeights weights) {
    width = weights.width();
    priorShape = (float) model.rowShape();
    scale = weights.scale();
    working = Tiles.allocate(RowBlock.MAX_ROWS * width);
  }

  /** Returns a state in which every factor is as likely as any other. */
  final LatentState flatStart(RowBlock rows) {
    float[] ones = Tiles.allocate(rows.size() * width);
    Arrays.fill(ones, 1);
    return Counts.atRest(ones);
  }

  /** Returns the rows' next state. */
  abstract LatentState sweep(RowBlock rows, LatentState state, SweepRule rule);

  /** Returns the columns' counts in the blocks so far, from a sweeper that gathers them. */
  abstract float[] columnCounts();

  /** Returns the sum of each factor's rates in the blocks so far, if the sweep needs it. */
  float[] expectedSizes() {
    return Site.UNWANTED;
  }

  /**
   * The log likelihood of the blocks so far, less its value at a perfect fit, if it is measured.
   */
  double logLikelihood() {
    return 0;
  }

  final void prepare(RowBlock rows, LatentState state, SweepRule rule) {
    counts.toWorking(state, priorShape, rule, working, 0, rows.size() * width);
    for (int row = 0; row < rows.size(); row++) {
      for (int k = 0; k < width; k++) {
        working[row * width + k] *= scale[k];
      }
    }
  }
}
