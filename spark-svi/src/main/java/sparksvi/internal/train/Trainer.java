package sparksvi.internal.train;

import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.engine.FitMethod;
import sparksvi.internal.engine.FitProgress;
import sparksvi.internal.engine.GlobalDraws;
import sparksvi.internal.engine.GlobalGradients;
import sparksvi.internal.engine.GlobalPosterior;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.Narrowing;
import sparksvi.internal.model.PriorValues;
import sparksvi.internal.model.Sums;
import sparksvi.internal.model.WarmStart;
import sparksvi.internal.posterior.LatentState;
import sparksvi.internal.spark.FitState;
import sparksvi.internal.spark.LocalStates;
import sparksvi.internal.spark.TrainingRows;
import sparksvi.internal.store.Checkpoints;

/** One fit from start to finish. Whether it ends well or not, it leaves nothing cached. */
public final class Trainer implements AutoCloseable {
  /** A fall that the stopping rule has missed counts from this part of the ELBO. */
  private static final double LEAST_FALL = 0.01;

  // It must also be this many deviations of an estimate, as so many estimates show them. The best
  // of a thousand estimates is high by about three.
  private static final double FALL_DEVIATIONS = 5;
  private static final int NOISE_PASSES = 9;

  private final TrainingSetup setup;
  private final FitMethod method;
  private final TrainingRows rows;
  private final ProgressTracker tracker;
  private final RowLatents latents;
  private final @Nullable FitState earlier;
  private final BestState best = new BestState();

  /** The priors that this fit's warm start chose, or an earlier fit's. */
  private PriorValues priors = PriorValues.NONE;

  /** The model under those priors, with and without the factors that they switch off. */
  private Narrowing narrowing;

  /** The whole model's globals before the first step. */
  private LatentState[] firstGlobals = {};

  /** The globals' own part of the ELBO, which the driver works out while it waits for the tasks. */
  private CompletableFuture<Double> globalTerms = CompletableFuture.completedFuture(Double.NaN);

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
    narrowing = new Narrowing(setup.model(), setup.model());
    method = setup.method();
    tracker = new ProgressTracker(setup, rows.shape(), startNanos);
    latents =
        setup.plan().streams()
            ? new InferredLatents(setup, rows, tracker)
            : new KeptLatents(setup, rows, tracker);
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
      // The checkpoints from before a fall are the better ones to resume from.
      if (checkpoints != null && checkpoints.isDue(tracker.steps()) && !tracker.hasFallen()) {
        checkpoints.write(state(wholeGlobals(globals), null));
      }
    }
    if (narrowing.isNeeded()) {
      globals = new GlobalPosterior(narrowing.whole(), method, wholeGlobals(globals));
    }
    return finish(globals);
  }

  @Override
  public void close() {
    latents.close();
  }

  private void step(GlobalPosterior globals) {
    long started = System.nanoTime();
    BlockModel model = narrowing.live();
    int step = tracker.steps() + 1;

    double slowdown = tracker.slowdown();
    BlockModel current = model.at(step / (double) setup.budget().lastStep());
    Sums<GlobalGradients> sums = latents.visit(current, columns -> draw(globals, step, columns));

    if (tracker.estimatesNext()) {
      boolean isFinalObjective = current.equals(model.at(1));
      tracker.estimate(
          globalTerms.join(), isFinalObjective, () -> model.structure(globals.states()));
      if (isFinalObjective && tracker.visitsFirstBatchNext()) {
        // One minibatch has the same rows each time, and its ELBO does not lag as the trace does.
        double elbo = tracker.elbos().firstPerRow() * rows.shape().rows() + globalTerms.join();
        best.offer(globals.states(), elbo, tracker.steps());
      }
    }
    float rate = (float) (slowdown * method.rule().rate(step, setup.budget().lastStep()));
    double scale = rows.shape().rows() / (double) Math.max(1, sums.rows());
    Runnable restoreScales =
        setup.plan().streams()
            ? model.streaming().orElseThrow().holdScales(globals.states())
            : () -> {};
    long discarded =
        globals.step(
            sums.payload(), scale, tracker.optimizerAge() + 1, rate, setup.budget().pace());
    tracker.recordDiscards(discarded + sums.discarded(), sums.rows());
    model.constrain(globals.states());
    restoreScales.run();
    tracker.finishStep(System.nanoTime() - started);
  }

  private GlobalDraws draw(GlobalPosterior globals, int step, float[] columns) {
    // Both use the posterior's scratch space, and a step that is repeated draws again.
    globalTerms.join();
    GlobalDraws draws = globals.draw(step, columns);
    if (tracker.estimatesNext()) {
      globalTerms = CompletableFuture.supplyAsync(globals::exactTerms);
    }
    return draws;
  }

  private GlobalPosterior begin() {
    Optional<WarmStart.Warmed> warmed = method.paper() ? Optional.empty() : latents.warmStart();
    if (warmed.isPresent()) {
      learn(warmed.get().priors());
      tracker.startWarm();
    }
    GlobalPosterior globals =
        adopt(
            warmed
                .map(WarmStart.Warmed::globals)
                .orElseGet(() -> GlobalPosterior.start(setup.model(), method)));
    latents.begin(narrowing, globals);
    return globals;
  }

  private GlobalPosterior resume(FitState from) {
    FitProgress progress = from.progress();
    boolean hasSameSettings = progress.settings().equals(setup.settings());
    boolean isSameData = progress.data().isSameDataAs(rows.shape());
    boolean isSameFit =
        hasSameSettings && isSameData && progress.streamed() == setup.plan().streams();
    // A streamed fit sets the weights anew for other data, which outdates the optimizer's memory.
    boolean keepsOptimizer =
        hasSameSettings
            && from.globals()[0].memory.length > 0
            && (isSameData || !setup.plan().streams());
    tracker.continueFrom(progress, isSameFit, keepsOptimizer);
    learn(method.paper() ? PriorValues.NONE : progress.priors());
    GlobalPosterior globals =
        adopt(Arrays.stream(from.globals()).map(LatentState::copy).toArray(LatentState[]::new));
    latents.resume(narrowing, globals, from, isSameFit);
    return globals;
  }

  /** Ends with the last state or, after a fall, with the best one if that measures higher. */
  private FitState finish(GlobalPosterior whole) {
    try (FinalMeasure last = latents.finish(narrowing, whole)) {
      double elbo = last.elbo();
      if (best.exists() && (tracker.hasFallen() || isClearlyBelowBest(last, elbo))) {
        GlobalPosterior restored =
            new GlobalPosterior(
                narrowing.whole(), method, narrowing.widenGlobals(best.globals(), firstGlobals));
        try (FinalMeasure ofBest = latents.inferUnder(narrowing.whole(), restored)) {
          double bestElbo = ofBest.elbo();
          double margin = tracker.hasFallen() ? 0 : LEAST_FALL * Math.abs(bestElbo);
          if (Double.isFinite(bestElbo) && !(bestElbo - elbo <= margin)) {
            tracker.restore(best.step(), bestElbo);
            return endWith(ofBest, bestElbo);
          }
        }
      }
      return endWith(last, elbo);
    }
  }

  /**
   * Steps that are far too large make the trace so noisy that no window shows a fall. Estimates of
   * a state that stands still have none of that noise.
   */
  private boolean isClearlyBelowBest(FinalMeasure last, double elbo) {
    int batches = setup.plan().batches();
    // Within one pass, the first minibatch's excess over the others would be the fall itself.
    double excess =
        setup.plan().streams() || tracker.steps() > batches ? tracker.elbos().excessOf(1) : 0;
    double fall = best.elbo() - excess * rows.shape().rows() - elbo;
    if (fall <= LEAST_FALL * Math.abs(best.elbo())) {
      return false;
    }
    // The middle seven of nine normal draws span about 1.9 deviations, and no spike moves them.
    double[] estimates = last.estimates(NOISE_PASSES);
    double deviation = (estimates[NOISE_PASSES - 2] - estimates[1]) / 1.9;
    return !(fall <= FALL_DEVIATIONS * deviation);
  }

  private FitState endWith(FinalMeasure measure, double elbo) {
    tracker.record(elbo);
    tracker.recordUse(measure.use(rows.emptyColumns()));
    LatentState[] globals = measure.fitted().states();
    return setup.keepsState()
        ? state(globals, measure.locals().get())
        : state(globals, null).withoutTrainingState();
  }

  private void learn(PriorValues learned) {
    priors = learned;
    narrowing = Narrowing.of(setup.model().withLearned(learned));
  }

  private GlobalPosterior adopt(LatentState[] whole) {
    firstGlobals = whole;
    return new GlobalPosterior(narrowing.live(), method, narrowing.narrowGlobals(whole));
  }

  private LatentState[] wholeGlobals(GlobalPosterior live) {
    return narrowing.widenGlobals(live.states(), firstGlobals);
  }

  private FitState state(LatentState[] globals, @Nullable LocalStates locals) {
    if (rows.hasChanged()) {
      tracker.recordChangedInput();
    }
    return new FitState(globals, tracker.progress(priors, latents.ranVectorKernels()), locals);
  }
}
