package sparksvi.internal.train;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.engine.ActivityPass;
import sparksvi.internal.engine.FitMethod;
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
import sparksvi.internal.model.Payload;
import sparksvi.internal.model.Payload.NoPayload;
import sparksvi.internal.model.PriorValues;
import sparksvi.internal.model.Site;
import sparksvi.internal.model.Sums;
import sparksvi.internal.model.WarmStart;
import sparksvi.internal.posterior.LatentState;
import sparksvi.internal.spark.FitState;
import sparksvi.internal.spark.LocalStates;
import sparksvi.internal.spark.SparkRunner;
import sparksvi.internal.spark.TrainingRows;
import sparksvi.internal.store.Checkpoints;

/** One fit from start to finish. Whether it ends well or not, it leaves nothing cached. */
public final class Trainer implements AutoCloseable {
  /** A sweep costs about what a step does, so a short fit gets a short warm start. */
  private static final int MAX_SWEEPS_PER_STEP = 4;

  /** The final ELBO is the median over passes that together visit about this many minibatches. */
  private static final int FINAL_VISITS = 3;

  private final TrainingSetup setup;

  private final FitMethod method;
  private final int batches;
  private final TrainingRows rows;
  private final ProgressTracker tracker;

  private final SparkRunner runner;
  private final @Nullable FitState earlier;

  /** The priors that this fit's warm start chose, or an earlier fit's. */
  private PriorValues priors = PriorValues.NONE;

  /** The model under those priors, with and without the factors that they switch off. */
  private Narrowing narrowing;

  /** The whole model's globals before the first step. */
  private LatentState[] firstGlobals = {};

  /**
   * The model that the blocks' locals belong to: the live part during the steps, then the whole.
   */
  private BlockModel model;

  /** Null until the gradient steps begin. */
  private @Nullable GlobalPosterior posterior;

  /** How often the next minibatch uses each column, if that is known. */
  private float[] nextColumns = Site.UNWANTED;

  /**
   * Prepares a fit.
   *
   * @param earlier the fit to go on from, if any
   * @param startNanos when the fit's clock started
   */
  public Trainer(
      TrainingSetup setup, TrainingRows rows, @Nullable FitState earlier, long startNanos) {
    this.setup = setup;
    this.rows = rows;
    this.earlier = earlier;
    model = setup.model();
    narrowing = new Narrowing(model, model);
    method = setup.method();
    batches = setup.plan().batches();
    tracker = new ProgressTracker(setup, rows.shape(), startNanos);
    runner = new SparkRunner(rows, setup.plan(), model, method);
    LocalStates kept =
        earlier != null && isSameFit(earlier) && isSamePlan(earlier) ? earlier.locals() : null;
    if (kept != null) {
      runner.restore(kept, model.locals());
    }
  }

  /**
   * Runs the fit.
   *
   * @param reopens whether an earlier fit that had stopped should take more steps
   */
  public FitState fit(boolean reopens) {
    GlobalPosterior globals = earlier == null ? begin() : resume(earlier);
    if (reopens) {
      tracker.reopen();
    }
    Checkpoints checkpoints = setup.checkpoints();
    while (!tracker.isDone()) {
      step(globals);
      rows.close();
      if (checkpoints != null && checkpoints.isDue(tracker.steps())) {
        checkpoints.write(state(wholeGlobals(globals), null));
      }
    }
    globals = restoreIdleFactors(globals);
    int passes = Math.max(1, Math.min(tracker.steps(), FINAL_VISITS / batches));
    tracker.record(measure(globals, passes));
    ActivityPass activity = new ActivityPass(model.locals(), method, rows.shape().columns());
    tracker.recordUse(activity.use(run(activity, () -> NoPayload.NOTHING)));
    return setup.keepsState()
        ? state(globals.states(), runner.detach(model.locals()))
        : state(globals.states(), null).withoutTrainingState();
  }

  @Override
  public void close() {
    runner.close();
  }

  private void step(GlobalPosterior globals) {
    long started = System.nanoTime();
    int step = tracker.steps() + 1;
    int batch = tracker.steps() % batches;
    int nextBatch = batches > 1 && model.skipsEmptyColumns() ? step % batches : -1;
    boolean measures = batches > 1 || tracker.estimatesNext();
    double slowdown = tracker.slowdown();
    GradientRequest request =
        new GradientRequest(
            GradientPass.Purpose.LEARN, step, batch, batch + 1, nextBatch, measures, slowdown);

    BlockModel current = model.at(step / (double) setup.budget().lastStep());
    Sums<GlobalGradients> sums =
        run(new GradientPass(current, method, request), () -> globals.draw(step, nextColumns));

    if (measures) {
      tracker.recordBatch(batch, sums);
    }
    if (tracker.estimatesNext()) {
      tracker.estimate(
          globals.exactTerms(),
          current.equals(model.at(1)),
          () -> model.structure(globals.states()));
    }
    float rate = (float) (slowdown * method.rule().rate(step, setup.budget().lastStep()));
    long discarded =
        globals.step(
            sums.payload(), scale(sums), tracker.optimizerAge() + 1, rate, setup.budget().pace());
    tracker.recordDiscards(discarded + sums.discarded(), sums.rows());
    model.constrain(globals.states());
    nextColumns = sums.payload().nextColumns();
    tracker.finishStep(System.nanoTime() - started);
  }

  private GlobalPosterior begin() {
    DataShape data = rows.shape();

    WarmStart.WarmStartSetup sweeps =
        new WarmStart.WarmStartSetup(
            data,
            batches,
            (int)
                Math.min(Integer.MAX_VALUE, (long) MAX_SWEEPS_PER_STEP * setup.budget().lastStep()),
            GlobalPosterior.warmStartSeed(method),
            method.estimator().transformsNormals());
    Optional<WarmStart> warmStart = method.paper() ? Optional.empty() : model.warmStart(sweeps);
    if (warmStart.isEmpty()) {
      return adopt(GlobalPosterior.start(model, method));
    }
    WarmStart.Warmed warmed = warmStart.get().run(new WarmStartRunner());
    learn(warmed.priors());
    tracker.startAfter(model.cutsAfterStart());
    return adopt(warmed.globals());
  }

  private void learn(PriorValues learned) {
    priors = learned;
    narrowing = Narrowing.of(setup.model().withLearned(learned));
    model = narrowing.live();
  }

  private GlobalPosterior resume(FitState from) {
    boolean keepsOptimizer =
        from.progress().settings().equals(setup.settings()) && from.globals()[0].memory.length > 0;
    tracker.continueFrom(from.progress(), isSameFit(from), keepsOptimizer);
    learn(method.paper() ? PriorValues.NONE : from.progress().priors());
    resizeLocals(false, from.globals());
    GlobalPosterior globals =
        adopt(Arrays.stream(from.globals()).map(LatentState::copy).toArray(LatentState[]::new));
    Recovery.retryAction(runner, this::inferLocals, this::inferLocals);
    return globals;
  }

  private GlobalPosterior adopt(LatentState[] whole) {
    firstGlobals = whole;
    posterior = new GlobalPosterior(model, method, narrowing.narrowGlobals(whole));
    return posterior;
  }

  private LatentState[] wholeGlobals(GlobalPosterior live) {
    return narrowing.widenGlobals(live.states(), firstGlobals);
  }

  private GlobalPosterior restoreIdleFactors(GlobalPosterior live) {
    if (!narrowing.isNeeded()) {
      return live;
    }
    LatentState[] whole = wholeGlobals(live);
    resizeLocals(true, whole);
    model = narrowing.whole();
    posterior = new GlobalPosterior(model, method, whole);
    return posterior;
  }

  private void resizeLocals(boolean widens, LatentState[] wholeGlobals) {
    if (narrowing.isNeeded()) {
      run(new ResizePass(narrowing, widens), () -> new GlobalParameters(wholeGlobals));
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
      if (earlier == null || isSameFit(earlier)) {
        // Recovery should cost no more than the visits that were lost, which on large data are few.
        steps = Math.min(steps, tracker.steps() / batches);
      }
      runner.run(new InferencePass(model, method, steps), new GlobalParameters(posterior.states()));
    }
  }

  /** Estimates the ELBO, and changes nothing. */
  private double measure(GlobalPosterior fitted, int passes) {
    FitMethod plain = method.forMeasuring();
    GlobalPosterior globals =
        plain.equals(method) ? fitted : new GlobalPosterior(model, plain, fitted.states());
    double[] estimates = new double[passes];
    for (int pass = 0; pass < passes; pass++) {
      long clock = -1L - pass;
      GradientPass measuring =
          new GradientPass(model, plain, GradientRequest.measure(clock, batches));
      Sums<?> sums = run(measuring, () -> globals.draw(clock, Site.UNWANTED));
      estimates[pass] = scale(sums) * sums.elbo();
    }
    Arrays.sort(estimates);
    return estimates[passes / 2] + globals.exactTerms();
  }

  private <M extends Payload, S extends Payload> Sums<S> run(Pass<M, S> pass, Supplier<M> message) {
    return Recovery.retry(runner, () -> runner.run(pass, message.get()), this::inferLocals);
  }

  private double scale(Sums<?> sums) {
    return rows.shape().rows() / (double) Math.max(1, sums.rows());
  }

  private FitState state(LatentState[] globals, @Nullable LocalStates locals) {
    return new FitState(globals, tracker.progress(priors, runner.ranVectorKernels()), locals);
  }

  private boolean isSameFit(FitState other) {
    return other.progress().data().isSameDataAs(rows.shape())
        && other.progress().settings().equals(setup.settings());
  }

  private boolean isSamePlan(FitState other) {
    return other.progress().partitions() == setup.plan().partitions()
        && other.progress().batchElbos().size() == batches;
  }

  /** Runs a warm start's passes through any loss, and reports each. */
  private final class WarmStartRunner implements Pass.Runner {
    @Override
    public <M extends Payload, S extends Payload> Sums<S> run(Pass<M, S> pass, M message) {
      Sums<S> sums = Trainer.this.run(pass, () -> message);
      rows.close();
      setup.observer().onWarmStart(tracker.seconds());
      return sums;
    }
  }
}
