package sparksvi.internal.models.betagamma;

import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.pass.Block;
import sparksvi.internal.pass.Pass;
import sparksvi.internal.pass.Payload;
import sparksvi.internal.pass.Sums;

/**
 * The executors' half of a sweep. It moves the logits of the first {@code batches} minibatches, and
 * reports what the weights need in order to move.
 */
record LogitSweepPass(BetaGammaModel model, int number, int batches)
    implements Pass<LogitSweepPass.SweepMessage, LogitSweepPass.WeightSums> {
  /** The centres are where the first sweep starts each row's logits. */
  @SuppressWarnings("ArrayRecordComponent")
  record SweepMessage(WeightMoments weights, float[] centres) implements Payload {}

  /** As {@link ExpectedLikelihood#addWeightSums} gives them. */
  @SuppressWarnings("ArrayRecordComponent")
  record WeightSums(float[] gradient, float[] curvature) implements Payload {

    void scale(float scale) {
      for (int i = 0; i < gradient.length; i++) {
        gradient[i] *= scale;
        curvature[i] *= scale;
      }
    }
  }

  @Override
  public String description() {
    return "warm-start sweep " + number;
  }

  @Override
  public BlockVisitor<WeightSums> open(SweepMessage message) {
    return new SweepVisitor(message);
  }

  private final class SweepVisitor implements BlockVisitor<WeightSums> {
    private final SweepMessage message;
    private final LogitSweeper sweeper;
    private long rows;

    SweepVisitor(SweepMessage message) {
      this.message = message;
      sweeper = new LogitSweeper(model, message.weights(), Kernels.best());
    }

    @Override
    public Block visit(Block block) {
      if (block.batch >= batches) {
        return block;
      }
      Logits logits = logits(block);
      sweeper.learn(block.rows, logits);
      rows += block.rows.size();
      return block.with(logits.toState(), 0);
    }

    @Override
    public Sums<WeightSums> close() {
      return new Sums<>(sweeper.weightSums(), rows, 0);
    }

    /** A block that joins late or lost its state catches up, or it would mislead the weights. */
    private Logits logits(Block block) {
      if (block.isStarted()) {
        return Logits.from(block.locals);
      }
      return number == 1
          ? Logits.start(message.centres(), block.rows.size())
          : sweeper.infer(block.rows);
    }
  }
}
