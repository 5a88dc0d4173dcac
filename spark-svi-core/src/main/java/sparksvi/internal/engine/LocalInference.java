package sparksvi.internal.engine;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.FitMethod;
import sparksvi.internal.model.LogJoint;
import sparksvi.internal.model.StepSchedule;
import sparksvi.internal.pass.Block;
import sparksvi.internal.pass.Pass;

/**
 * Infers the local latents of rows while the globals stay frozen: the model's solver, and then
 * gradient steps. A row's result depends only on the model, the row and its id. One instance serves
 * one thread.
 */
public final class LocalInference {
  /**
   * The last steps from a cold start are smaller by this much, to settle the noise of the others.
   */
  private static final double SETTLING = 0.3;

  private final FrozenGlobals globals;
  private final FitMethod method;
  private final LocalStepper stepper;
  private final LogJoint[][] pool;

  /** Only the factors that are not switched off are inferred, and then padded. */
  private final LocalInference live;

  private final UnaryOperator<Block> pad;
  private final Optional<Function<RowBlock, LatentState[]>> solver;

  public LocalInference(FrozenGlobals globals) {
    this.globals = globals;
    method = globals.weights.method();
    stepper = new LocalStepper(globals.model.locals(), method);
    pool = new LogJoint[globals.poolSize()][];
    boolean isPruned = globals.pruning.isNeeded();
    solver = isPruned ? Optional.empty() : globals.model.solver(globals.weights);
    pad =
        isPruned
            ? globals.pruning.widening().change().open(globals.weights.states())
            : block -> block;
    live = isPruned ? new LocalInference(globals.live) : this;
  }

  /** Returns the pass that infers the blocks that have no locals. Its message is the globals. */
  public static Pass.ChangePass<LatentState[]> pass(BlockModel model, FitMethod method, int steps) {
    // Another optimizer cannot use inference's memory, so it has to start its count again.
    int count = method.rule().equals(method.forInference().rule()) ? steps : 0;
    return new Pass.ChangePass<>(
        "inferring local latents",
        globals -> {
          LocalInference inference = new LocalInference(new FrozenGlobals(model, method, globals));
          return block ->
              block.isStarted() ? block : block.with(inference.infer(block, steps).locals, count);
        });
  }

  /** Returns the block with its locals started afresh, and then stepped. */
  public Block infer(Block block, int steps) {
    return pad.apply(block.with(live.solve(block.rows, steps), steps));
  }

  /** Estimates each row's part of the ELBO. */
  public double[] elbo(Block block) {
    double[] elbo = new double[block.rows.size()];
    for (int draw = 0; draw < FrozenGlobals.MAX_POOL; draw++) {
      stepper.differentiate(block.rows, block.locals, pooled(draw), -1 - draw, elbo);
    }
    Arrays.setAll(elbo, row -> elbo[row] / FrozenGlobals.MAX_POOL);
    return elbo;
  }

  /**
   * Returns a block's log likelihood in a factor model, under so many fresh draws of everything.
   */
  public double[] logLikelihoods(Block block, int draws) {
    LocalStepper bottom = new LocalStepper(globals.model.locals().subList(0, 1), method);
    RowBlock rows = block.rows;
    double[] totals = new double[draws];
    for (int draw = 0; draw < draws; draw++) {
      long clock = -1L - FrozenGlobals.MAX_POOL - draw;
      bottom.differentiate(
          rows, block.locals, bind(globals.draw(clock)), clock, new double[rows.size()]);
      totals[draw] = IntStream.range(0, rows.size()).mapToDouble(bottom::logJoint).sum();
    }
    return totals;
  }

  /** From a solver's start there is little way to go, so the steps shrink from the first. */
  static double shrinking(FitMethod method, int step, int steps) {
    return Math.pow(StepSchedule.CUT, method.hints().startCuts()) * (steps - step + 1.0) / steps;
  }

  private LatentState[] solve(RowBlock rows, int steps) {
    LatentState[] states = solver.orElse(stepper::start).apply(rows);
    for (int step = 1; step <= steps && states.length > 0; step++) {
      double cold = 4 * step > 3 * steps ? SETTLING : 1;
      stepper.differentiate(rows, states, pooled(step), step, null);
      states =
          stepper.step(
              rows, states, step, solver.isPresent() ? shrinking(method, step, steps) : cold);
    }
    return states;
  }

  private LogJoint[] pooled(int index) {
    int slot = index % pool.length;
    if (pool[slot] == null) {
      pool[slot] = bind(globals.pooled(slot));
    }
    return pool[slot];
  }

  private LogJoint[] bind(GlobalDraws draws) {
    return new GlobalSites(globals.model, method, draws, false).joints;
  }
}
