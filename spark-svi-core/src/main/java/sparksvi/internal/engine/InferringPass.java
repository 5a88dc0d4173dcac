package sparksvi.internal.engine;

import java.util.Arrays;
import java.util.function.Function;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.engine.GradientPass.GradientRequest;
import sparksvi.internal.engine.GradientPass.Purpose;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.FitMethod;
import sparksvi.internal.model.LogJoint;
import sparksvi.internal.model.Weights;
import sparksvi.internal.pass.Block;
import sparksvi.internal.pass.Pass;
import sparksvi.internal.pass.Payload;
import sparksvi.internal.pass.Sums;
import sparksvi.math.RandomStream;

/**
 * The executors' half of a gradient step on rows that keep no latents. Each block starts its locals
 * under the drawn globals and steps them a few times, and only then adds its part of the gradient.
 *
 * <p>Minibatches differ by more than a few steps gain. So each task also measures a probe, the
 * first blocks of minibatch 0, which it must be given too.
 *
 * @param step the step's number
 */
public record InferringPass(BlockModel model, FitMethod method, int step, int batch)
    implements Pass<GlobalDraws, InferringPass.VisitSums> {
  /** Three times as many raise the fit's ELBO by about 0.2%, and leave its perplexity as it is. */
  private static final int LOCAL_STEPS = 4;

  private static final int PROBE_BLOCKS = 2;

  /** A step's sums, with what it measured of its minibatch and of the probe. */
  @SuppressWarnings("ArrayRecordComponent")
  public record VisitSums(GlobalGradients gradients, Measured minibatch, Measured probe)
      implements Payload {}

  /** Some rows' number, the sum of their entries and their part of the ELBO, as one array. */
  @SuppressWarnings("ArrayRecordComponent")
  public record Measured(float[] numbers) implements Payload {
    public Measured(double rows, double total, double elbo) {
      this(new float[] {(float) rows, (float) total, (float) elbo});
    }

    /**
     * Returns the ELBO of a typical row of the data. A row's is nearly in proportion to its total,
     * so scaling by that is many times less noisy than taking the rows' mean.
     */
    public double typicalElbo(DataShape data) {
      double typicalRows =
          numbers[1] > 0 ? numbers[1] * (double) data.rows() / data.total() : numbers[0];
      return numbers[2] / Math.max(Double.MIN_NORMAL, typicalRows);
    }
  }

  @Override
  public String description() {
    return "step " + step;
  }

  @Override
  public BlockVisitor<VisitSums> open(GlobalDraws message) {
    return new InferringVisitor(message);
  }

  private GradientPass pass(Purpose purpose) {
    return new GradientPass(
        model, method, new GradientRequest(purpose, step, 0, Integer.MAX_VALUE, -1, true, 0));
  }

  private final class InferringVisitor implements BlockVisitor<VisitSums> {
    private final LocalStepper stepper;
    private final LogJoint[] frozen;
    private final Function<RowBlock, LatentState[]> solver;
    private final BlockVisitor<GlobalGradients> minibatch;
    private final BlockVisitor<GlobalGradients> probe;
    private double minibatchTotal;
    private double probeTotal;
    private int probed;

    InferringVisitor(GlobalDraws message) {
      FitMethod inference = method.forInference();
      stepper = new LocalStepper(model.locals(), inference);
      frozen = new GlobalSites(model, inference, message, false).joints;
      LatentState[] drawn =
          Arrays.stream(message.first())
              .map(draw -> new LatentState(new float[][] {draw}))
              .toArray(LatentState[]::new);
      solver = model.solver(new Weights(drawn, method, true)).orElseThrow();
      minibatch = pass(Purpose.PROBE).open(message);
      probe = pass(Purpose.MEASURE).open(message);
    }

    @Override
    public Block visit(Block block) {
      boolean isProbed = block.batch == 0 && probed++ < PROBE_BLOCKS;
      if (!isProbed && block.batch != batch) {
        return block;
      }
      Block inferred = infer(block);
      if (isProbed) {
        probe.visit(inferred);
        probeTotal += block.rows.total();
      }
      if (block.batch == batch) {
        minibatch.visit(inferred);
        minibatchTotal += block.rows.total();
      }
      return inferred;
    }

    @Override
    public Sums<VisitSums> close() {
      Sums<GlobalGradients> sums = minibatch.close();
      Sums<GlobalGradients> probeSums = probe.close();
      VisitSums payload =
          new VisitSums(
              sums.payload(),
              new Measured(sums.rows(), minibatchTotal, sums.elbo()),
              new Measured(probeSums.rows(), probeTotal, probeSums.elbo()));
      return new Sums<>(payload, sums.rows(), sums.elbo(), stepper.discarded(), sums.vector());
    }

    private Block infer(Block block) {
      LatentState[] locals = solver.apply(block.rows);
      for (int local = 1; local <= LOCAL_STEPS; local++) {
        stepper.differentiate(block.rows, locals, frozen, RandomStream.key(step, local), null);
        locals =
            stepper.step(
                block.rows, locals, local, LocalInference.shrinking(method, local, LOCAL_STEPS));
      }
      return block.with(locals, LOCAL_STEPS);
    }
  }
}
