package sparksvi.internal.models.poisson;

import java.util.Arrays;
import java.util.function.Function;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.pass.Block;
import sparksvi.internal.pass.Pass;
import sparksvi.internal.pass.Payload;
import sparksvi.internal.pass.Sums;

/**
 * The executors' half of a sweep: it shares a block's counts among the factors under fixed weights.
 * One instance serves one thread.
 */
abstract class RowSweeper {
  /** Gradient steps follow, after which twice as many change perplexity by under 0.01%. */
  private static final int COLLAPSED_SWEEPS = 10;

  /** Factors overlap more on dense data, and so take longer to tell apart. */
  private static final int DENSE_SWEEPS = 100;

  /** The columns' counts, and from a mean-field sweep the sum of each factor's rates. */
  @SuppressWarnings("ArrayRecordComponent")
  record SweepSums(float[] columnCounts, float[] expectedSizes) implements Payload {}

  final Kernels kernels = Kernels.best();
  final int width;

  /** The rows' working values, times each factor's scale. */
  final float[] working;

  private final Counts counts;
  private final float[] scale;

  RowSweeper(Factorization model, SweptWeights weights) {
    width = weights.width();
    counts = new Counts(model.rowShape());
    scale = weights.scale();
    working = Tiles.allocate(RowBlock.MAX_ROWS * width);
  }

  /**
   * Returns the pass that updates the rows of the first minibatches.
   *
   * @param measures whether a mean-field sweep reports, in place of an ELBO, its log likelihood
   *     less the value at a perfect fit
   */
  static Pass<SweptWeights, SweepSums> pass(
      Factorization model, int number, SweepRule rule, int batches, boolean measures) {
    return new Pass.NamedPass<>(
        "warm-start sweep " + number,
        weights -> {
          RowSweeper sweeper =
              rule.sharing() == SweepRule.Sharing.COLLAPSED
                  ? new CollapsedSweeper(model, weights, true)
                  : new MeanFieldSweeper(model, weights, true, measures);
          return Pass.BlockVisitor.over(
              batches, block -> sweeper.visit(block, rule), sweeper::report);
        });
  }

  /** As {@link Factorization#counter}, by sweeps from a flat start. */
  static Function<RowBlock, float[]> counter(Factorization model, SweptWeights weights) {
    if (model.dense()) {
      RowSweeper sweeper = new MeanFieldSweeper(model, weights, false, false);
      return rows ->
          sweeper.count(rows, SweepRule.meanField(SweepRule.Sharing.MEANS, 1), DENSE_SWEEPS);
    }
    RowSweeper sweeper = new CollapsedSweeper(model, weights, false);
    return rows -> sweeper.count(rows, SweepRule.collapsed(HiddenTokens.NONE), COLLAPSED_SWEEPS);
  }

  /** Returns the rows' next state. */
  abstract LatentState sweep(RowBlock rows, LatentState state, SweepRule rule);

  /** Returns what a sweeper that learns has gathered from so many rows. */
  abstract Sums<SweepSums> report(long rows);

  final void prepare(RowBlock rows, LatentState state, SweepRule rule) {
    counts.toWorking(state, rule, working, 0, rows.size() * width);
    for (int row = 0; row < rows.size(); row++) {
      for (int k = 0; k < width; k++) {
        working[row * width + k] *= scale[k];
      }
    }
  }

  /** Returns the state that follows this one, if a sweep gives these counts. */
  final LatentState after(LatentState state, float[] shares, SweepRule rule, float[]... memory) {
    LatentState next = Counts.state(shares, new float[shares.length], memory);
    counts.lead(state, next, rule, 0, shares.length);
    return next;
  }

  private Block visit(Block block, SweepRule rule) {
    LatentState next =
        block.isStarted() ? sweep(block.rows, block.locals[0], rule) : firstSweep(block.rows, rule);
    return block.with(new LatentState[] {next}, 0);
  }

  private float[] count(RowBlock rows, SweepRule rule, int sweeps) {
    LatentState state = firstSweep(rows, rule);
    for (int sweep = 1; sweep < sweeps; sweep++) {
      state = sweep(rows, state, rule);
    }
    return Counts.of(state);
  }

  /** Starts from a state in which every factor is as likely as any other. */
  private LatentState firstSweep(RowBlock rows, SweepRule rule) {
    float[] ones = Tiles.allocate(rows.size() * width);
    Arrays.fill(ones, 1);
    return sweep(rows, Counts.state(ones, ones), rule.withoutMomentum());
  }
}
