package sparksvi.internal.fit;

import java.util.function.Function;
import sparksvi.internal.engine.GlobalDraws;
import sparksvi.internal.engine.GlobalGradients;
import sparksvi.internal.engine.GlobalPosterior;
import sparksvi.internal.engine.GradientPass;
import sparksvi.internal.engine.GradientPass.GradientRequest;
import sparksvi.internal.engine.LocalInference;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.FitMethod;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.model.PrunedModel;
import sparksvi.internal.model.Site;
import sparksvi.internal.pass.NoPayload;
import sparksvi.internal.pass.Pass;
import sparksvi.internal.pass.Sums;

/** Rows that are cached with their latents, which take one step in each visit. */
final class KeptLatents implements RowLatents {
  /** The final ELBO is the median over passes that together visit about this many minibatches. */
  private static final int FINAL_VISITS = 3;

  private final TrainingSetup setup;
  private final FitMethod method;
  private final int batches;
  private final Rows rows;
  private final ProgressTracker tracker;
  private final Rows.KeptRows kept;

  /** Gives local state to the blocks that lack it. In a start, the next sweep does that itself. */
  private Runnable inferLocals = () -> {};

  /** Whether the rows have had all the visits that the fit's step count implies. */
  private boolean hasOwnSteps = true;

  /** How often the next minibatch uses each column, if that is known. */
  private float[] nextColumns = Site.UNWANTED;

  KeptLatents(TrainingSetup setup, FitMethod method, Rows rows, ProgressTracker tracker) {
    this.setup = setup;
    this.method = method;
    this.rows = rows;
    this.tracker = tracker;
    batches = setup.plan().batches();
    kept = rows.keep();
  }

  @Override
  public Pass.Runner over(int first, int count) {
    return tracker.reporting(kept.retrying(inferLocals));
  }

  @Override
  public <T> T withSample(int sample, int[] columns, Function<Pass.Runner, T> work) {
    return work.apply(over(0, sample));
  }

  @Override
  public void begin(PrunedModel pruned, GlobalPosterior live) {
    recoverUnder(pruned.live(), live);
  }

  @Override
  public void resume(
      PrunedModel pruned, GlobalPosterior live, FitState earlier, boolean isSameFit) {
    hasOwnSteps = isSameFit;
    FitProgress before = earlier.progress();
    boolean isSamePlan =
        before.partitions() == setup.plan().partitions() && before.batchElbos().size() == batches;
    if (earlier.locals() != null && isSameFit && isSamePlan) {
      kept.restore(earlier.locals(), pruned.whole().locals());
    }
    if (pruned.isNeeded()) {
      kept.retrying(inferLocals).run(pruned.narrowing(), NoPayload.NOTHING);
    }
    begin(pruned, live);
    kept.retry(() -> infer(pruned.live(), live), () -> {});
  }

  @Override
  public Sums<GlobalGradients> visit(BlockModel model, Function<float[], GlobalDraws> draw) {
    int step = tracker.steps() + 1;
    int batch = tracker.steps() % batches;
    boolean measures = batches > 1 || tracker.estimatesNext();
    int nextBatch = batches > 1 && LatentMatrix.skippableColumns(model) > 0 ? step % batches : -1;
    GradientRequest request =
        new GradientRequest(
            GradientPass.Purpose.LEARN,
            step,
            batch,
            batch + 1,
            nextBatch,
            measures,
            tracker.slowdown());
    GradientPass pass = new GradientPass(model, method, request);
    Sums<GlobalGradients> sums =
        kept.retry(() -> kept.run(pass, draw.apply(nextColumns)), inferLocals);
    nextColumns = sums.payload().nextColumns();
    if (measures) {
      tracker.elbos().record(batch, sums.elbo() / Math.max(1, sums.rows()));
    }
    return sums;
  }

  @Override
  public FinalMeasure finish(PrunedModel pruned, GlobalPosterior whole) {
    if (pruned.isNeeded()) {
      kept.retrying(inferLocals).run(pruned.widening(), whole.states());
    }
    recoverUnder(pruned.whole(), whole);
    return measure(pruned.whole(), whole, kept, kept.retrying(inferLocals), () -> {});
  }

  @Override
  public FinalMeasure inferUnder(BlockModel model, GlobalPosterior whole) {
    Rows.KeptRows fresh = rows.keep();
    Pass.Runner runner =
        fresh.inferredBy(
            LocalInference.pass(model, method, setup.inferenceSteps()), whole.states());
    return measure(model, whole, fresh, runner, fresh::close);
  }

  @Override
  public void close() {
    kept.close();
  }

  private FinalMeasure measure(
      BlockModel model,
      GlobalPosterior globals,
      Rows.KeptRows on,
      Pass.Runner runner,
      Runnable release) {
    return new FinalMeasure(
        model,
        method,
        globals,
        runner,
        Math.max(1, Math.min(tracker.steps(), FINAL_VISITS / batches)),
        sums -> rows.shape().rows() / (double) Math.max(1, sums.rows()) * sums.elbo(),
        () -> on.detach(model.locals()),
        release);
  }

  private void recoverUnder(BlockModel model, GlobalPosterior globals) {
    inferLocals = () -> infer(model, globals);
  }

  /** Returns whether there was anything to infer. */
  private boolean infer(BlockModel model, GlobalPosterior globals) {
    nextColumns = Site.UNWANTED;
    if (model.locals().isEmpty()) {
      return false;
    }
    // Recovery should cost no more than the visits that were lost, which on large data are few.
    int steps =
        Math.min(
            setup.inferenceSteps(), hasOwnSteps ? tracker.steps() / batches : Integer.MAX_VALUE);
    kept.run(LocalInference.pass(model, method, steps), globals.states());
    return true;
  }
}
