package sparksvi.internal.train;

import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.engine.FitMethod;
import sparksvi.internal.engine.FitProgress;
import sparksvi.internal.engine.GlobalDraws;
import sparksvi.internal.engine.GlobalGradients;
import sparksvi.internal.engine.GlobalParameters;
import sparksvi.internal.engine.GlobalPosterior;
import sparksvi.internal.engine.GradientPass;
import sparksvi.internal.engine.GradientPass.GradientRequest;
import sparksvi.internal.engine.InferencePass;
import sparksvi.internal.engine.ResizePass;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.Narrowing;
import sparksvi.internal.model.Pass;
import sparksvi.internal.model.Site;
import sparksvi.internal.model.Sums;
import sparksvi.internal.model.WarmStart;
import sparksvi.internal.posterior.LatentState;
import sparksvi.internal.spark.FitState;
import sparksvi.internal.spark.LocalStates;
import sparksvi.internal.spark.SparkRunner;
import sparksvi.internal.spark.TrainingRows;

/** Rows that are cached with their latents, which take one step in each visit. */
final class KeptLatents implements RowLatents {
  /** The final ELBO is the median over passes that together visit about this many minibatches. */
  private static final int FINAL_VISITS = 3;

  private final TrainingSetup setup;
  private final FitMethod method;
  private final int batches;
  private final TrainingRows rows;
  private final ProgressTracker tracker;
  private final SparkRunner runner;

  /**
   * The model that the blocks' locals belong to: the live part during the steps, then the whole.
   */
  private BlockModel model;

  /** Null until the gradient steps begin. */
  private @Nullable GlobalPosterior posterior;

  /** Whether the rows have had all the visits that the fit's step count implies. */
  private boolean hasOwnSteps = true;

  /** How often the next minibatch uses each column, if that is known. */
  private float[] nextColumns = Site.UNWANTED;

  KeptLatents(TrainingSetup setup, TrainingRows rows, ProgressTracker tracker) {
    this.setup = setup;
    this.rows = rows;
    this.tracker = tracker;
    model = setup.model();
    method = setup.method();
    batches = setup.plan().batches();
    runner = new SparkRunner(rows, setup.plan(), model, method);
  }

  @Override
  public Optional<WarmStart.Warmed> warmStart() {
    Pass.Runner sweeping =
        tracker.reporting(Recovery.retrying(runner, this::inferLocals), rows::close);
    return model.warmStart(setup.warmStart(rows.shape())).map(start -> start.run(sweeping));
  }

  @Override
  public void begin(Narrowing narrowing, GlobalPosterior live) {
    model = narrowing.live();
    posterior = live;
  }

  @Override
  public void resume(
      Narrowing narrowing, GlobalPosterior live, FitState earlier, boolean isSameFit) {
    hasOwnSteps = isSameFit;
    LocalStates kept = earlier.locals();
    if (kept != null && isSameFit && isSamePlan(earlier.progress())) {
      runner.restore(kept, narrowing.whole().locals());
    }
    resizeLocals(narrowing, false, earlier.globals());
    begin(narrowing, live);
    Recovery.retryAction(runner, this::inferLocals, this::inferLocals);
  }

  @Override
  public Sums<GlobalGradients> visit(BlockModel current, Function<float[], GlobalDraws> draw) {
    int step = tracker.steps() + 1;
    int batch = tracker.steps() % batches;
    boolean measures = batches > 1 || tracker.estimatesNext();
    int nextBatch = batches > 1 && model.skipsEmptyColumns() ? step % batches : -1;
    GradientRequest request =
        new GradientRequest(
            GradientPass.Purpose.LEARN,
            step,
            batch,
            batch + 1,
            nextBatch,
            measures,
            tracker.slowdown());
    GradientPass pass = new GradientPass(current, method, request);
    Sums<GlobalGradients> sums =
        Recovery.retry(runner, () -> runner.run(pass, draw.apply(nextColumns)), this::inferLocals);
    nextColumns = sums.payload().nextColumns();
    if (measures) {
      tracker.elbos().record(batch, sums.elbo() / Math.max(1, sums.rows()));
    }
    return sums;
  }

  @Override
  public FinalMeasure finish(Narrowing narrowing, GlobalPosterior whole) {
    resizeLocals(narrowing, true, whole.states());
    model = narrowing.whole();
    posterior = whole;
    return measure(whole, runner, this::inferLocals, () -> {});
  }

  @Override
  public FinalMeasure inferUnder(BlockModel whole, GlobalPosterior globals) {
    SparkRunner fresh = runner.withoutLocals();
    Runnable infer =
        () ->
            fresh.run(
                new InferencePass(whole, method, setup.budget().inferenceSteps()),
                new GlobalParameters(globals.states()));
    if (!whole.locals().isEmpty()) {
      Recovery.retryAction(fresh, infer, () -> {});
    }
    return measure(globals, fresh, infer, fresh::close);
  }

  private FinalMeasure measure(
      GlobalPosterior globals, SparkRunner on, Runnable inferLocals, Runnable release) {
    return new FinalMeasure(
        model,
        method,
        globals,
        Recovery.retrying(on, inferLocals),
        Math.max(1, Math.min(tracker.steps(), FINAL_VISITS / batches)),
        sums -> rows.shape().rows() / (double) Math.max(1, sums.rows()) * sums.elbo(),
        () -> on.detach(model.locals()),
        release);
  }

  @Override
  public boolean ranVectorKernels() {
    return runner.ranVectorKernels();
  }

  @Override
  public void close() {
    runner.close();
  }

  private void resizeLocals(Narrowing narrowing, boolean widens, LatentState[] wholeGlobals) {
    if (narrowing.isNeeded()) {
      Recovery.retrying(runner, this::inferLocals)
          .run(new ResizePass(narrowing, widens), new GlobalParameters(wholeGlobals));
    }
  }

  /**
   * Gives local state to the blocks that lack it. In a warm start there is nothing to infer from
   * yet, and the next sweep starts rows afresh.
   */
  private void inferLocals() {
    nextColumns = Site.UNWANTED;
    if (posterior != null && !model.locals().isEmpty()) {
      int steps = setup.budget().inferenceSteps();
      if (hasOwnSteps) {
        // Recovery should cost no more than the visits that were lost, which on large data are few.
        steps = Math.min(steps, tracker.steps() / batches);
      }
      runner.run(new InferencePass(model, method, steps), new GlobalParameters(posterior.states()));
    }
  }

  private boolean isSamePlan(FitProgress other) {
    return other.partitions() == setup.plan().partitions() && other.batchElbos().size() == batches;
  }
}
