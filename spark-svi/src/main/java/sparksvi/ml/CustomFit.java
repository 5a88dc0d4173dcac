package sparksvi.ml;

import static sparksvi.internal.settings.FitSettings.CHECKPOINT_INTERVAL;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;
import sparksvi.internal.Notes;
import sparksvi.internal.bayes.RowScreen;
import sparksvi.internal.data.FieldBlock;
import sparksvi.internal.data.SparseRow;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.family.PosteriorFamily;
import sparksvi.internal.fit.Discards;
import sparksvi.internal.fit.FactorUse;
import sparksvi.internal.fit.FitProgress;
import sparksvi.internal.fit.FitProgress.ElboPoint;
import sparksvi.internal.fit.FitState;
import sparksvi.internal.fit.Plateau;
import sparksvi.internal.fit.TrainingSetup;
import sparksvi.internal.joint.RowTable;
import sparksvi.internal.model.FitMethod;
import sparksvi.internal.model.FitOptions;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.model.PriorValues;
import sparksvi.internal.models.custom.RowModelAdapter;
import sparksvi.internal.models.custom.RowModelPlan;
import sparksvi.internal.models.custom.RowModelPlan.UnsuitedException;
import sparksvi.internal.posterior.Doubt;
import sparksvi.internal.posterior.Inference;
import sparksvi.internal.posterior.InferenceMonitor;
import sparksvi.internal.posterior.RowSampler;
import sparksvi.internal.settings.FitSettings;
import sparksvi.internal.settings.Setting;
import sparksvi.internal.settings.Settings;
import sparksvi.internal.spark.FieldRows;
import sparksvi.internal.spark.TrainingRows;

/**
 * Fits a row model by an {@link Inference}, and leaves what mean-field steps would have left: the
 * same states, trace and checkpoints. A pass over the rows counts as a step.
 */
final class CustomFit implements InferenceMonitor {
  /** Whoever sets one of these has asked for the steps that it steers. */
  private static final List<Setting<?>> OF_STEPS =
      List.of(
          FitSettings.ESTIMATOR,
          FitSettings.OPTIMIZER,
          FitSettings.STEP_SIZE,
          FitSettings.RECIPE,
          FitSettings.TOL,
          FitSettings.BATCH_FRACTION,
          FitSettings.NUM_DRAWS,
          FitSettings.SHAPE_AUGMENTATION,
          FitSettings.RSVI_CORRECTION,
          FitSettings.ANTITHETIC);

  /** The most entries that the driver takes, to find the groups. */
  private static final double MAX_SURVEYED = 5e6;

  private final TrainingSetup setup;
  private final Settings settings;
  private final TrainingRows input;
  private final RowModelPlan plan;
  private final List<ElboPoint> trace = new ArrayList<>();
  private final int earlierSteps;
  private final long started;
  private double earlierSeconds;
  private int partitions = 1;
  private int steps;
  private int checkpointed;

  private CustomFit(
      RowModelAdapter model,
      TrainingSetup setup,
      TrainingRows input,
      @Nullable FitProgress earlier,
      long started) {
    this.setup = setup;
    this.input = input;
    this.started = started;
    settings = setup.settings();
    int size = (int) Math.min(RowSampler.ROWS, MAX_SURVEYED / input.shape().entriesPerRow());
    List<SparseRow> sample = input.sample(size, settings.get(FitSettings.SEED));
    plan = new RowModelPlan(model, sample, input.shape().rows());
    earlierSteps = earlier == null ? 0 : earlier.steps();
    steps = earlierSteps;
    checkpointed = earlierSteps;
    if (earlier != null
        && earlier.data().isSameDataAs(input.shape())
        && earlier.settings().equals(TrainingSetup.identify(settings))) {
      trace.addAll(earlier.trace());
      earlierSeconds = earlier.seconds();
    }
  }

  /**
   * Returns the finished fit, or nothing if the model is to take mean-field steps.
   *
   * @param from a checkpoint or an initial model, whose means are the start
   */
  static Optional<FitState> attempt(
      TrainingSetup setup, TrainingRows input, @Nullable FitState from, long started) {
    if (!(setup.models().apply(PriorValues.NONE) instanceof RowModelAdapter model)) {
      return Optional.empty();
    }
    try {
      requireNoSteps(setup.settings(), from);
      CustomFit fit =
          new CustomFit(model, setup, input, from == null ? null : from.progress(), started);
      return Optional.of(fit.run(from == null ? null : fit.means(model, from.globals())));
    } catch (UnsuitedException e) {
      Notes.warn(
          "The globals are fitted by mean-field steps, since %s. Where they are correlated, globalStdDevs will be too small, and the means may be off."
              .formatted(e.getMessage()));
      return Optional.empty();
    }
  }

  private static void requireNoSteps(Settings settings, @Nullable FitState from) {
    for (Setting<?> setting : OF_STEPS) {
      if (settings.isSet(setting)) {
        throw new UnsuitedException(setting.name() + " is set");
      }
    }
    if (settings.get(FitSettings.KEEP_TRAINING_STATE)) {
      throw new UnsuitedException("keepTrainingState is set");
    } else if (from != null && Arrays.stream(from.globals()).anyMatch(g -> g.memory.length > 0)) {
      throw new UnsuitedException("the fit goes on from the state of such steps");
    }
  }

  private List<double[]> means(RowModelAdapter model, LatentState[] states) {
    FitMethod method = model.recipe(input.shape(), FitOptions.of(settings)).method();
    List<double[]> means = new ArrayList<>();
    for (LatentMatrix latent : model.globals()) {
      PosteriorFamily family = method.family(latent);
      LatentState state = states[means.size()];
      means.add(
          IntStream.range(0, latent.size()).mapToDouble(k -> family.mean(state, k)).toArray());
    }
    return means;
  }

  private FitState run(@Nullable List<double[]> start) {
    long seed = settings.get(FitSettings.SEED);
    try (FieldRows rows = read()) {
      partitions = rows.partitions();
      FieldBlock sample = rows.sample(plan.layout(), seed);
      RowTable table = sample.size() == rows.size() ? new RowTable.HeldRows(sample) : rows;
      Inference.Posterior posterior =
          plan.fit(table, sample, setup.lastStep() - earlierSteps, seed, this, start);
      if (Double.isFinite(posterior.diagnosis().logEvidence())) {
        record(posterior.diagnosis().logEvidence());
      }
      List<Doubt> doubts = posterior.diagnosis().doubts();
      boolean hasEnded = doubts.stream().noneMatch(d -> d.cause() == Doubt.Cause.OUT_OF_PASSES);
      LatentState[] globals = plan.states(posterior.draws());
      return new FitState(globals, progress(hasEnded, doubts), null);
    }
  }

  private FieldRows read() {
    Function<SparseRow, FieldBlock.Fields> reader = plan.reader();
    try {
      return FieldRows.of(
          input.rows(), reader::apply, RowScreen.none(), settings.get(FitSettings.NUM_PARTITIONS));
    } catch (BadInputException e) {
      throw new UnsuitedException("its groups do not hold. " + e.getMessage());
    }
  }

  @Override
  public void onProgress(int passes, double elbo) {
    steps = earlierSteps + passes;
    if (!Double.isFinite(elbo)) {
      setup.onWarmStart().accept(seconds());
    } else if (trace.isEmpty() || trace.get(trace.size() - 1).iteration() < steps) {
      record(elbo);
    }
  }

  /** A fit has few steps of Newton's, so each is saved unless an interval has been set. */
  @Override
  public void onStep(double[] mean) {
    int interval = settings.isSet(CHECKPOINT_INTERVAL) ? settings.get(CHECKPOINT_INTERVAL) : 1;
    if (!settings.get(FitSettings.CHECKPOINT_DIR).isEmpty() && steps >= checkpointed + interval) {
      checkpointed = steps;
      setup
          .onCheckpoint()
          .accept(new FitState(plan.statesAt(mean), progress(false, List.of()), null));
    }
  }

  private void record(double elbo) {
    trace.add(new ElboPoint(steps, seconds(), elbo));
    setup.onPoint().accept(trace.get(trace.size() - 1));
  }

  private FitProgress progress(boolean hasEnded, List<Doubt> doubts) {
    double elbo = trace.isEmpty() ? Double.NaN : trace.get(trace.size() - 1).elbo();
    double[] gaps =
        IntStream.range(1, trace.size())
            .mapToDouble(point -> trace.get(point).seconds() - trace.get(point - 1).seconds())
            .sorted()
            .toArray();
    return new FitProgress(
        input.shape(),
        TrainingSetup.identify(settings),
        partitions,
        /* streamed= */ false,
        steps,
        /* stateStep= */ steps,
        /* optimizerAge= */ 0,
        new Plateau(List.of(), Double.NaN, Double.NaN, 0, hasEnded, Double.NaN, false),
        Discards.NONE,
        PriorValues.NONE,
        List.of(Double.NaN),
        List.copyOf(trace),
        new FactorUse(List.of(), List.of(), input.emptyColumns()),
        elbo,
        seconds(),
        gaps.length == 0 ? 0 : gaps[gaps.length / 2],
        /* vector= */ false,
        input.hasChanged(),
        /* correlated= */ true,
        doubts.stream().map(Doubt::message).toList());
  }

  private double seconds() {
    return earlierSeconds + (System.nanoTime() - started) / 1e9;
  }
}
