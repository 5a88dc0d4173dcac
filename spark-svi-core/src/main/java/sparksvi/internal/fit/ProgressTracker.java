package sparksvi.internal.fit;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import sparksvi.BadInputException;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.model.FitMethod;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.model.Pace;
import sparksvi.internal.model.PriorValues;
import sparksvi.internal.model.Recipe;
import sparksvi.internal.pass.Pass;
import sparksvi.internal.pass.Sums;
import sparksvi.internal.settings.FitSettings;

/** A running fit's {@link FitProgress}: its clock, step count, ELBO estimates and stopping rule. */
final class ProgressTracker {
  /** Steps from one point of the trace to the next. A short window needs estimates between them. */
  private static final int TRACE_INTERVAL = 5;

  /** Where latents are kept, a window spans at least this many visits to each row. */
  private static final int MIN_WINDOW_EPOCHS = 4;

  /** A fit fails once it has discarded this part of its gradients. */
  private static final double MAX_DISCARDED = 0.01;

  /** That part is taken of this many steps at least, so that one spoiled step is not fatal. */
  private static final int MIN_DISCARD_STEPS = 100;

  /** A new streamed fit's steps start from weights that have seen every row, and so are small. */
  private static final int STREAMED_CUTS = 1;

  private final TrainingSetup setup;
  private final DataShape data;
  private final FitMethod method;
  private final Pace pace;
  private final double tolerance;
  private final List<FitProgress.ElboPoint> trace = new ArrayList<>();
  private final List<Double> stepSeconds = new ArrayList<>();
  private final long startNanos;
  private final int estimateInterval;
  private final int windowSize;
  private final MinibatchElbos elbos;
  private Plateau plateau = Plateau.START;
  private Discards discards = Discards.NONE;
  private double earlierSeconds;
  private double earlierMedianStep;
  private int steps;
  private int optimizerAge;
  private OptionalInt restoredStep = OptionalInt.empty();
  private boolean inputChanged;

  ProgressTracker(TrainingSetup setup, Recipe recipe, DataShape data, long startNanos) {
    method = recipe.method();
    pace = recipe.stepping().pace();
    tolerance = setup.settings().get(FitSettings.TOL);
    this.setup = setup;
    this.data = data;
    this.startNanos = startNanos;
    int batches = setup.plan().batches();
    elbos = new MinibatchElbos(setup.plan());

    Recipe.Stepping stepping = recipe.stepping();
    double epochSteps = setup.plan().streams() ? 0 : (double) MIN_WINDOW_EPOCHS * batches;
    double windowSteps = stepping.patience() * Math.max(pace.windowSteps, epochSteps);
    estimateInterval = (int) Math.min(TRACE_INTERVAL, windowSteps / Plateau.ENOUGH_ESTIMATES);
    windowSize = (int) (windowSteps / estimateInterval);
  }

  /**
   * Goes on from an earlier fit's step count, so that the step size goes on too.
   *
   * @param isSameFit whether the data and settings are the same, and so its history still counts
   */
  void continueFrom(FitProgress earlier, boolean isSameFit, boolean keepsOptimizer) {
    steps = earlier.steps();
    optimizerAge = keepsOptimizer ? earlier.optimizerAge() : 0;
    if (isSameFit) {
      // The probe has other rows under another plan, and so another level.
      boolean hasSameBatches = earlier.batchElbos().size() == setup.plan().batches();
      boolean hasOtherProbe =
          earlier.streamed()
              && !(hasSameBatches && earlier.partitions() == setup.plan().partitions());
      plateau = hasOtherProbe ? Plateau.after(earlier.plateau().cuts()) : earlier.plateau();
      discards = earlier.discards();
      inputChanged = earlier.inputChanged();
      trace.addAll(earlier.trace());
      earlierSeconds = earlier.seconds();
      earlierMedianStep = earlier.medianStepSeconds();
      if (hasSameBatches && !hasOtherProbe) {
        elbos.restore(earlier.batchElbos());
      }
    }
  }

  /** Before the first step, takes the step size as cut as often as the model's start allows. */
  void startWarm() {
    int least = setup.plan().streams() ? STREAMED_CUTS : 0;
    plateau = Plateau.after(Math.max(least, method.hints().startCuts()));
  }

  /** Returns a runner that reports each pass as a warm start's. */
  Pass.Runner reporting(Pass.Runner runner) {
    return new Pass.Runner() {
      @Override
      public <M, S> Sums<S> run(Pass<M, S> pass, M message) {
        Sums<S> sums = runner.run(pass, message);
        setup.onWarmStart().accept(seconds());
        return sums;
      }
    };
  }

  /** Lets a fit that had stopped take more steps. */
  void reopen() {
    plateau = plateau.stopped() ? plateau.reopened() : plateau;
  }

  boolean isDone() {
    return plateau.stopped() || steps >= setup.lastStep();
  }

  int steps() {
    return steps;
  }

  int optimizerAge() {
    return optimizerAge;
  }

  double slowdown() {
    return plateau.slowdown();
  }

  /** Whether the next step ends with an estimate of the whole ELBO. */
  boolean estimatesNext() {
    return steps % TRACE_INTERVAL == 0 || steps % estimateInterval == 0;
  }

  /** Whether the next step visits the first minibatch, by which the best state is chosen. */
  boolean visitsFirstBatchNext() {
    return setup.plan().streams() || steps % setup.plan().batches() == 0;
  }

  boolean hasFallen() {
    return plateau.fallen();
  }

  /**
   * Records that the fit ends with the globals of an earlier step, whose ELBO it has fallen from.
   */
  void restore(int step, double elbo) {
    restoredStep = OptionalInt.of(step);
    plateau = plateau.fallen() ? plateau : plateau.fallenFrom(elbo);
  }

  MinibatchElbos elbos() {
    return elbos;
  }

  /**
   * Estimates the ELBO, for the trace and the stopping rule.
   *
   * @param isFinalObjective false while the objective is still changing, which says nothing of
   *     progress
   */
  void estimate(double globalTerms, boolean isFinalObjective) {
    double elbo = elbos.perRow() * data.rows() + globalTerms;
    if (steps % TRACE_INTERVAL == 0 || !Double.isFinite(elbo)) {
      record(elbo);
    }
    if (!isFinalObjective || steps % estimateInterval != 0) {
      return;
    }
    double followed = elbos.followedPerRow() * data.rows() + globalTerms;
    if (elbos.isComparable()) {
      plateau = plateau.startingAt(followed);
    }

    plateau = plateau.observe(followed, windowSize, tolerance, pace.impatience);
    if (plateau.window().isEmpty()) {
      discards = discards.afterWindow(windowSize * estimateInterval);
    }
  }

  void record(double elbo) {
    if (!Double.isFinite(elbo)) {
      throw new BadInputException(
          "The ELBO is %s after step %d, with a step size of %s. Try a smaller stepSize."
              .formatted(elbo, steps, method.rule().stepSize()));
    }
    FitProgress.ElboPoint point = new FitProgress.ElboPoint(steps, seconds(), elbo);
    trace.add(point);
    setup.onPoint().accept(point);
  }

  /** Counts the gradients that a step discarded, of those that it took for so many rows. */
  void recordDiscards(long discarded, long rows) {
    if (discarded == 0) {
      return;
    }
    discards = discards.afterStep(discarded);
    double perStep = LatentMatrix.parameterCount(setup.models().apply(PriorValues.NONE), rows);
    if (discards.total() > MAX_DISCARDED * perStep * Math.max(MIN_DISCARD_STEPS, steps + 1)) {
      throw new BadInputException(
          ("By step %d, %d gradients were NaN, where a step takes %d. Try a smaller stepSize than %s or another estimator,"
                  + " and in a model of your own, check the gradient.")
              .formatted(steps + 1, discards.total(), (long) perStep, method.rule().stepSize()));
    }
  }

  void finishStep(long nanos) {
    steps++;
    optimizerAge++;
    stepSeconds.add(nanos / 1e9);
  }

  FitProgress progress(PriorValues priors, FactorUse use, Rows rows) {
    List<Double> sorted = stepSeconds.stream().sorted().toList();
    return new FitProgress(
        data,
        TrainingSetup.identify(setup.settings()),
        setup.plan().partitions(),
        setup.plan().streams(),
        steps,
        restoredStep.orElse(steps),
        optimizerAge,
        plateau,
        discards,
        priors,
        elbos.toList(),
        List.copyOf(trace),
        use,
        trace.isEmpty() ? Double.NaN : trace.get(trace.size() - 1).elbo(),
        seconds(),
        sorted.isEmpty() ? earlierMedianStep : sorted.get(sorted.size() / 2),
        rows.ranVectorKernels(),
        inputChanged || rows.hasChanged(),
        /* correlated= */ false,
        List.of());
  }

  private double seconds() {
    return earlierSeconds + (System.nanoTime() - startNanos) / 1e9;
  }
}
