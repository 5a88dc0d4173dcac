package sparksvi.internal.models.poisson;

import sparksvi.internal.family.LatentState;
import sparksvi.internal.pass.Block;
import sparksvi.internal.pass.Pass;
import sparksvi.internal.pass.Payload;
import sparksvi.internal.pass.Sums;

/**
 * The executors' half of a sweep. It updates the rows of the first {@code batches} minibatches, and
 * reports the columns' counts.
 *
 * @param measures whether a mean-field sweep reports its log likelihood, in place of an ELBO
 */
record SweepPass(Factorization model, int number, SweepRule rule, int batches, boolean measures)
    implements Pass<SweptWeights, SweepPass.SweepSums> {
  /** As {@link RowSweeper} gives them. */
  @SuppressWarnings("ArrayRecordComponent")
  record SweepSums(float[] columnCounts, float[] expectedSizes) implements Payload {}

  @Override
  public String description() {
    return "warm-start sweep " + number;
  }

  @Override
  public BlockVisitor<SweepSums> open(SweptWeights weights) {
    RowSweeper sweeper =
        rule.sharing() == SweepRule.Sharing.COLLAPSED
            ? new CollapsedSweeper(model, weights, true)
            : new MeanFieldSweeper(model, weights, true, measures);
    return new BlockVisitor<>() {
      private long rows;

      @Override
      public Block visit(Block block) {
        if (block.batch >= batches) {
          return block;
        }
        rows += block.rows.size();
        LatentState state = block.isStarted() ? block.locals[0] : sweeper.flatStart(block.rows);
        return block.with(new LatentState[] {sweeper.sweep(block.rows, state, rule)}, 0);
      }

      @Override
      public Sums<SweepSums> close() {
        return new Sums<>(
            new SweepSums(sweeper.columnCounts(), sweeper.expectedSizes()),
            rows,
            sweeper.logLikelihood());
      }
    };
  }
}
