package sparksvi.internal.engine;

import java.io.Serializable;
import java.util.Arrays;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.FitMethod;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.pass.Block;
import sparksvi.internal.pass.Pass;
import sparksvi.internal.pass.Sums;

/**
 * The executors' half of a gradient step: each chosen block draws its locals, steps them, and adds
 * its part of the gradient with respect to the drawn globals.
 */
public record GradientPass(BlockModel model, FitMethod method, GradientRequest request)
    implements Pass<GlobalDraws, GlobalGradients> {
  /** What a pass does with the gradients that it takes. */
  public enum Purpose {
    /** Steps the locals, and reports the globals' gradient. */
    LEARN,
    /** Reports the globals' gradient, and changes nothing. */
    PROBE,
    /** Only measures the ELBO. */
    MEASURE
  }

  /**
   * What changes from one pass to the next.
   *
   * @param clock keys the draws; a step's number, or a negative number for other passes
   * @param firstBatch the first minibatch to visit
   * @param endBatch the one after the last
   * @param nextBatch the minibatch whose columns to report, or -1
   * @param slowdown multiplies the step size
   */
  public record GradientRequest(
      Purpose purpose,
      long clock,
      int firstBatch,
      int endBatch,
      int nextBatch,
      boolean measures,
      double slowdown)
      implements Serializable {
    public static GradientRequest measure(long clock, int batches) {
      return new GradientRequest(Purpose.MEASURE, clock, 0, batches, -1, true, 0);
    }
  }

  @Override
  public String description() {
    return switch (request.purpose()) {
      case LEARN -> "step " + request.clock();
      case PROBE -> "gradient probe";
      case MEASURE -> "ELBO";
    };
  }

  @Override
  public BlockVisitor<GlobalGradients> open(GlobalDraws message) {
    return new GradientVisitor(message);
  }

  private final class GradientVisitor implements BlockVisitor<GlobalGradients> {
    private final LocalStepper stepper = new LocalStepper(model.locals(), method);
    private final float[] nextColumns =
        new float[request.nextBatch() < 0 ? 0 : LatentMatrix.skippableColumns(model)];
    private final GlobalSites globals;
    private long rows;
    private double elbo;

    GradientVisitor(GlobalDraws message) {
      globals = new GlobalSites(model, method, message, request.purpose() != Purpose.MEASURE);
    }

    @Override
    public Block visit(Block block) {
      if (block.batch == request.nextBatch()) {
        for (int column : block.rows.columns) {
          nextColumns[column]++;
        }
      }
      if (block.batch < request.firstBatch() || block.batch >= request.endBatch()) {
        return block;
      }
      LatentState[] states = block.isStarted() ? block.locals : stepper.start(block.rows);
      double[] rowElbo = request.measures() ? new double[block.rows.size()] : null;
      stepper.differentiate(block.rows, states, globals.joints, request.clock(), rowElbo);
      rows += block.rows.size();
      elbo += rowElbo == null ? 0 : Arrays.stream(rowElbo).sum();
      if (request.purpose() != Purpose.LEARN) {
        return block.with(states, block.steps);
      }
      int step = block.steps + 1;
      return block.with(stepper.step(block.rows, states, step, request.slowdown()), step);
    }

    @Override
    public Sums<GlobalGradients> close() {
      return new Sums<>(
          globals.finish(nextColumns), rows, elbo, stepper.discarded(), Kernels.best().isVector());
    }
  }
}
