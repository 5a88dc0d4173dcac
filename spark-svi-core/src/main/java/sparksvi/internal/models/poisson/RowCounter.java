package sparksvi.internal.models.poisson;

import sparksvi.internal.data.RowBlock;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.models.poisson.SweepRule.Sharing;

/** Shares new rows' counts among fitted factors, by sweeps. One instance serves one thread. */
public final class RowCounter {
  /** Gradient steps follow, after which twice as many change perplexity by under 0.01%. */
  private static final int COLLAPSED_SWEEPS = 10;

  /** Factors overlap more on dense data, and so take longer to tell apart. */
  private static final int DENSE_SWEEPS = 100;

  private final RowSweeper sweeper;
  private final SweepRule rule;
  private final int sweeps;

  /**
   * Prepares for these weights, by column and factor.
   *
   * @param meanCounts each factor's count in a typical row
   */
  public RowCounter(Factorization model, float[] weights, double[] meanCounts) {
    SweptWeights swept = SweptWeights.fixed(model, weights, meanCounts);
    sweeper =
        model.dense()
            ? new MeanFieldSweeper(model, swept, false, false)
            : new CollapsedSweeper(model, swept, false);
    rule =
        model.dense()
            ? SweepRule.meanField(Sharing.MEANS, 1)
            : SweepRule.collapsed(HiddenTokens.NONE);
    sweeps = model.dense() ? DENSE_SWEEPS : COLLAPSED_SWEEPS;
  }

  /** Returns the expected counts, by row and factor. */
  public float[] count(RowBlock rows) {
    LatentState first = sweeper.sweep(rows, sweeper.flatStart(rows), rule);
    LatentState state = Counts.atRest(Counts.of(first), first.memory);
    for (int sweep = 2; sweep < sweeps; sweep++) {
      state = sweeper.sweep(rows, state, rule);
    }
    return Counts.of(sweeper.sweep(rows, state, rule.withoutMomentum()));
  }
}
