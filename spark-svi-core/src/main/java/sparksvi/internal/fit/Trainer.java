package sparksvi.internal.fit;

import java.util.Arrays;
import java.util.Iterator;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.engine.GlobalDraws;
import sparksvi.internal.engine.GlobalGradients;
import sparksvi.internal.engine.GlobalPosterior;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.FitMethod;
import sparksvi.internal.model.FitOptions;
import sparksvi.internal.model.PriorValues;
import sparksvi.internal.model.PrunedModel;
import sparksvi.internal.model.Recipe;
import sparksvi.internal.model.Start;
import sparksvi.internal.pass.Payload;
import sparksvi.internal.pass.Sums;
import sparksvi.internal.settings.FitSettings;

/**
 * One fit, through the phases of its model's {@link Recipe}. Whether it ends well or not, it leaves
 * nothing cached.
 */
public final class Trainer implements AutoCloseable {
  /** A fall that the stopping rule has missed counts from this part of the ELBO. */
  private static final double LEAST_FALL = 0.01;

  // It must also be this many deviations of an estimate, as so many estimates show them. The best
  // of a thousand estimates is high by about three.
  private static final double FALL_DEVIATIONS = 5;

  private static final int NOISE_PASSES = 9;

  private final TrainingSetup setup;
  private final FitMethod method;
  private final Rows rows;
  private final ProgressTracker tracker;
  private final RowLatents latents;
  private final BestState best = new BestState();

  /** The priors that this fit's start chose, or an earlier fit's. */
  private PriorValues priors = PriorValues.NONE;

  /** The model under those priors, and its recipe. */
  private PrunedModel model;

  private Recipe recipe;

  /** The whole model's globals before the first step. */
  private LatentState[] firstGlobals = {};

  /** The globals' own part of the ELBO, which the driver works out while it waits for the tasks. */
  private CompletableFuture<Double> globalTerms = CompletableFuture.completedFuture(Double.NaN);

  /** Prepares a fit whose clock started at this time. */
  public Trainer(TrainingSetup setup, Rows rows, long startNanos) {
    this.setup = setup;
    this.rows = rows;
    model = setup.models().apply(priors).pruning();
    recipe = model.whole().recipe(rows.shape(), FitOptions.of(setup.settings()));
    method = recipe.method();
    tracker = new ProgressTracker(setup, recipe, rows.shape(), startNanos);
    latents =
        setup.plan().streams()
            ? new InferredLatents(setup, method, rows, tracker)
            : new KeptLatents(setup, method, rows, tracker);
  }

  /**
   * Runs the fit.
   *
   * @param earlier the fit to go on from, if any
   * @param reopens whether that should take more steps, if it had stopped
   */
  public FitState fit(@Nullable FitState earlier, boolean reopens) {
    GlobalPosterior globals = earlier == null ? start() : resume(earlier);
    if (reopens) {
      tracker.reopen();
    }
    while (!tracker.isDone()) {
      step(globals);
      if (isCheckpointDue()) {
        FitProgress progress = tracker.progress(priors, FactorUse.UNMEASURED, rows);
        setup.onCheckpoint().accept(new FitState(padded(globals.states()), progress, null));
      }
    }
    return measure(model.isNeeded() ? whole(globals.states()) : globals);
  }

  @Override
  public void close() {
    latents.close();
  }

  private GlobalPosterior start() {
    GlobalPosterior globals;
    if (recipe.start() == null) {
      globals = adopt(GlobalPosterior.start(model.whole(), method), PriorValues.NONE);
    } else {
      Start.Found found = recipe.start().find(setup.start(rows.shape(), method), latents);
      globals = adopt(found.globals(), found.priors());
      spread(globals);
      tracker.startWarm();
    }
    latents.begin(model, globals);
    return globals;
  }

  private GlobalPosterior resume(FitState earlier) {
    FitProgress progress = earlier.progress();
    boolean streams = setup.plan().streams();
    boolean hasSameSettings = progress.settings().equals(TrainingSetup.identify(setup.settings()));
    boolean isSameData = progress.data().isSameDataAs(rows.shape());
    boolean isSameFit = hasSameSettings && isSameData && progress.streamed() == streams;
    // Spreading sets the weights anew for other data, which outdates the optimizer's memory.
    boolean spreads = streams && !isSameData;
    boolean hasMemory = Arrays.stream(earlier.globals()).allMatch(state -> state.memory.length > 0);
    tracker.continueFrom(progress, isSameFit, hasSameSettings && hasMemory && !spreads);
    GlobalPosterior globals =
        adopt(
            LatentState.copies(earlier.globals()),
            method.paper() ? PriorValues.NONE : progress.priors());
    if (spreads) {
      spread(globals);
    }
    latents.resume(model, globals, earlier, isSameFit);
    return globals;
  }

  /** Takes over the whole model's globals and their priors, and returns those to be stepped. */
  private GlobalPosterior adopt(LatentState[] whole, PriorValues learned) {
    priors = learned;
    model = setup.models().apply(learned).pruning();
    recipe = model.whole().recipe(rows.shape(), FitOptions.of(setup.settings()));
    firstGlobals = whole;
    return new GlobalPosterior(model.live(), method, model.narrowGlobals(whole));
  }

  private void spread(GlobalPosterior globals) {
    Objects.requireNonNull(recipe.start())
        .spread(globals.states(), setup.start(rows.shape(), method), latents);
  }

  private void step(GlobalPosterior globals) {
    long started = System.nanoTime();
    Recipe.Steering steering = recipe.stepping().steering();
    int step = tracker.steps() + 1;
    float rate = (float) (tracker.slowdown() * method.rule().rate(step, setup.lastStep()));
    BlockModel current = steering.objective(model.live(), step / (double) setup.lastStep());
    Sums<GlobalGradients> sums = latents.visit(current, columns -> draw(globals, step, columns));
    if (tracker.estimatesNext()) {
      boolean isFinalObjective = current.equals(steering.objective(model.live(), 1));
      tracker.estimate(globalTerms.join(), isFinalObjective);
      if (isFinalObjective && tracker.visitsFirstBatchNext()) {
        // One minibatch has the same rows each time, and its ELBO does not lag as the trace does.
        double elbo = tracker.elbos().firstPerRow() * rows.shape().rows() + globalTerms.join();
        best.offer(globals.states(), elbo, tracker.steps());
      }
    }
    double scale = rows.shape().rows() / (double) Math.max(1, sums.rows());
    Runnable constrain = steering.constraint(globals.states());
    long discarded =
        globals.step(
            sums.payload(), scale, tracker.optimizerAge() + 1, rate, recipe.stepping().pace());
    tracker.recordDiscards(discarded + sums.discarded(), sums.rows());
    constrain.run();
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

  /** The checkpoints from before a fall are the better ones to resume from. */
  private boolean isCheckpointDue() {
    return !setup.settings().get(FitSettings.CHECKPOINT_DIR).isEmpty()
        && tracker.steps() % setup.settings().get(FitSettings.CHECKPOINT_INTERVAL) == 0
        && !tracker.hasFallen();
  }

  /** Ends with the last state or, after a fall, with the best one if that measures higher. */
  private FitState measure(GlobalPosterior whole) {
    try (FinalMeasure last = latents.finish(model, whole)) {
      double elbo = last.elbo();
      if (best.globals.length > 0 && (tracker.hasFallen() || isClearlyBelowBest(last, elbo))) {
        try (FinalMeasure ofBest = latents.inferUnder(model.whole(), whole(best.globals))) {
          double bestElbo = ofBest.elbo();
          double margin = tracker.hasFallen() ? 0 : LEAST_FALL * Math.abs(bestElbo);
          if (Double.isFinite(bestElbo) && !(bestElbo - elbo <= margin)) {
            tracker.restore(best.step, bestElbo);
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
    double fall = best.elbo - excess * rows.shape().rows() - elbo;
    if (fall <= LEAST_FALL * Math.abs(best.elbo)) {
      return false;
    }
    // The middle seven of nine normal draws span about 1.9 deviations, and no spike moves them.
    double[] estimates = last.estimates(NOISE_PASSES);
    double deviation = (estimates[NOISE_PASSES - 2] - estimates[1]) / 1.9;
    return !(fall <= FALL_DEVIATIONS * deviation);
  }

  private FitState endWith(FinalMeasure measure, double elbo) {
    tracker.record(elbo);
    FactorUse use = measure.use(rows.emptyColumns());
    FitProgress progress = tracker.progress(priors, use, rows);
    LatentState[] globals = measure.fitted().states();
    return setup.settings().get(FitSettings.KEEP_TRAINING_STATE)
        ? new FitState(globals, progress, measure.locals().get())
        : new FitState(LatentState.withoutMemory(globals), progress, null);
  }

  private LatentState[] padded(LatentState[] live) {
    return model.widenGlobals(live, firstGlobals);
  }

  private GlobalPosterior whole(LatentState[] live) {
    return new GlobalPosterior(model.whole(), method, padded(live));
  }

  /** The state from when the ELBO was at its highest, for the fit to end with after a fall. */
  private static final class BestState {
    /** A copy without the optimizer's memory, or none before the first estimate. */
    LatentState[] globals = {};

    double elbo = Double.NEGATIVE_INFINITY;
    int step;

    /** Copies the globals if their estimate is the highest so far. */
    void offer(LatentState[] current, double estimate, int steps) {
      if (!(estimate > elbo)) {
        return;
      }
      elbo = estimate;
      step = steps;
      if (globals.length == 0) {
        globals = Payload.map(current, float[]::clone);
        return;
      }
      Iterator<float[]> sources = Payload.arrays(current).iterator();
      Payload.arrays(globals)
          .forEach(kept -> System.arraycopy(sources.next(), 0, kept, 0, kept.length));
    }
  }
}
