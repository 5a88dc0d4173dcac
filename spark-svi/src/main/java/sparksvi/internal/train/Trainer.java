package sparksvi.internal.train;

import java.util.Arrays;
import java.util.Optional;
import org.apache.spark.rdd.RDD;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.engine.ActivityPass;
import sparksvi.internal.engine.FitMethod;
import sparksvi.internal.engine.GlobalPosterior;
import sparksvi.internal.engine.GradientPass;
import sparksvi.internal.engine.GradientPass.GradientRequest;
import sparksvi.internal.engine.InferencePass;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.Site;
import sparksvi.internal.model.Sums;
import sparksvi.internal.model.WarmStart;
import sparksvi.internal.posterior.LatentState;
import sparksvi.internal.spark.Aggregation;
import sparksvi.internal.spark.FitState;
import sparksvi.internal.spark.Footprint;
import sparksvi.internal.spark.LocalStates;
import sparksvi.internal.spark.Packing;
import sparksvi.internal.spark.Shard;
import sparksvi.internal.spark.SparkRunner;
import sparksvi.internal.spark.TrainingRows;
import sparksvi.internal.store.Checkpoints;

/** One fit from start to finish. Whether it ends well or not, it leaves nothing cached. */
public final class Trainer implements AutoCloseable {
  /** A sweep costs about what a step does, so a short fit gets a short warm start. */
  private static final int MAX_SWEEPS_PER_STEP = 4;

  /** On large data, sweeps visit this many minibatches. */
  private static final int WARM_START_BATCHES = 4;

  private static final int SWEEPS_PER_ESTIMATE = 10;

  /** The final ELBO is the median over passes that together visit about this many minibatches. */
  private static final int FINAL_VISITS = 3;

  private final TrainingSetup training;
  private final BlockModel model;
  private final FitMethod method;
  private final int batches;
  private final TrainingRows census;
  private final ProgressTracker ledger;
  private final Packing packing;
  private final SparkRunner runner;
  private final @Nullable FitState earlier;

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
      TrainingSetup training, TrainingRows census, @Nullable FitState earlier, long startNanos) {
    this.training = training;
    this.census = census;
    this.earlier = earlier;
    model = training.model();
    method = training.method();
    batches = training.plan().batches();
    ledger = new ProgressTracker(training, census.shape(), startNanos);
    packing = new Packing(census, training.plan());
    RDD<Shard> packed = packing.shards().rdd();
    LocalStates kept =
        earlier != null && isSameFit(earlier) && isSamePlan(earlier) ? earlier.locals() : null;

    RDD<Shard> first = kept == null ? packed : packing.shardsWith(kept, model.locals());
    double resultBytes = Footprint.resultBytes(model, method);
    int results = Aggregation.results(training.plan().partitions(), resultBytes, packed.conf());
    runner = new SparkRunner(first, packed, results, this::inferLocals);
  }

  /**
   * Runs the fit.
   *
   * @param reopens whether an earlier fit that had converged should take more steps
   */
  public FitState fit(boolean reopens) {
    GlobalPosterior globals = earlier == null ? begin() : resume(earlier);
    if (reopens) {
      ledger.reopen();
    }
    Checkpoints checkpoints = training.checkpoints();
    while (!ledger.isDone()) {
      step(globals);
      census.close();
      if (checkpoints != null && checkpoints.isDue(ledger.steps())) {
        checkpoints.write(state(globals, null));
      }
    }
    int passes = Math.max(1, Math.min(ledger.steps(), FINAL_VISITS / batches));
    ledger.record(measure(globals.states(), batches, passes));
    ActivityPass use = new ActivityPass(model.locals());
    ledger.recordActivity(use.activity(runner.run(use, new float[0][])));
    return training.keepsState()
        ? state(globals, LocalStates.of(runner.detach(), model.locals()))
        : state(globals, null).withoutTrainingState();
  }

  @Override
  public void close() {
    runner.close();
    packing.close();
  }

  private void step(GlobalPosterior globals) {
    long started = System.nanoTime();
    int step = ledger.steps() + 1;
    int batch = ledger.steps() % batches;
    int nextBatch = batches > 1 && model.skipsEmptyColumns() ? step % batches : -1;
    boolean measures = batches > 1 || ledger.estimatesNext();
    double slowdown = ledger.slowdown();
    GradientRequest order =
        new GradientRequest(
            GradientPass.Purpose.LEARN, step, batch, batch + 1, nextBatch, measures, slowdown);

    BlockModel current = model.at(step / (double) training.budget().lastStep());
    Sums sums =
        runner.run(new GradientPass(current, method, order), () -> globals.draw(step, nextColumns));

    if (measures) {
      ledger.recordBatch(batch, sums);
    }
    if (ledger.estimatesNext()) {
      ledger.estimate(globals.exactTerms());
    }
    float rate = (float) (slowdown * method.rule().rate(step, training.budget().lastStep()));
    globals.step(sums, scale(sums), ledger.optimizerAge() + 1, rate);
    nextColumns = globals.nextColumns(sums);
    ledger.finishStep(System.nanoTime() - started);
  }

  private GlobalPosterior begin() {
    DataShape data = census.shape();
    int sample = Math.min(batches, WARM_START_BATCHES);
    WarmStart.WarmStartSetup plan =
        new WarmStart.WarmStartSetup(
            data.rows(),
            Math.max(1, data.total() / Math.max(1, data.entries())),
            sample,
            (int)
                Math.min(
                    Integer.MAX_VALUE, (long) MAX_SWEEPS_PER_STEP * training.budget().lastStep()),
            GlobalPosterior.warmStartSeed(method));
    Optional<WarmStart> warmStart = method.paper() ? Optional.empty() : model.warmStart(plan);
    if (warmStart.isEmpty()) {
      return adopt(GlobalPosterior.start(model, method));
    }
    LatentState[] states = warmUp(warmStart.get(), sample);
    GlobalPosterior globals = adopt(states);
    if (sample < batches) {
      runner.run(new InferencePass(model, method, 0), InferencePass.message(states));
    }
    return globals;
  }

  private LatentState[] warmUp(WarmStart warmStart, int sample) {
    for (int done = 1; done <= warmStart.sweeps(); done++) {
      warmStart.sweep(done - 1, runner);
      census.close();
      if (done % SWEEPS_PER_ESTIMATE == 0 && done < warmStart.sweeps()) {
        ledger.record(measure(warmStart.globals(), sample, 1));
      }
    }
    return warmStart.globals();
  }

  private GlobalPosterior resume(FitState from) {
    boolean keepsOptimizer =
        from.progress().settings().equals(training.settings())
            && from.globals()[0].memory.length > 0;
    ledger.continueFrom(from.progress(), isSameFit(from), keepsOptimizer);
    GlobalPosterior globals =
        adopt(Arrays.stream(from.globals()).map(LatentState::copy).toArray(LatentState[]::new));
    inferLocals();
    return globals;
  }

  private GlobalPosterior adopt(LatentState[] states) {
    posterior = new GlobalPosterior(model, method, states);
    return posterior;
  }

  /**
   * Gives local state to the blocks that lack it. In a warm start there is nothing to infer from
   * yet, and the next sweep starts rows afresh.
   */
  private void inferLocals() {
    nextColumns = Site.UNWANTED;
    if (posterior != null && !model.locals().isEmpty()) {
      int steps = training.budget().inferenceSteps();
      if (earlier == null || isSameFit(earlier)) {
        // Recovery should cost no more than the visits that were lost, which on large data are few.
        steps = Math.min(steps, ledger.steps() / batches);
      }
      runner.run(
          new InferencePass(model, method, steps), InferencePass.message(posterior.states()));
    }
  }

  /** Estimates the ELBO from the first {@code sample} minibatches, and changes nothing. */
  private double measure(LatentState[] states, int sample, int passes) {
    FitMethod plain = method.forMeasuring();
    GlobalPosterior globals =
        posterior != null && plain.equals(method)
            ? posterior
            : new GlobalPosterior(model, plain, states);
    double[] estimates = new double[passes];
    for (int pass = 0; pass < passes; pass++) {
      long clock = -1L - pass;
      GradientPass measuring =
          new GradientPass(model, plain, GradientRequest.measure(clock, sample));
      Sums sums = runner.run(measuring, globals.draw(clock, Site.UNWANTED));
      estimates[pass] = scale(sums) * sums.elbo();
    }
    Arrays.sort(estimates);
    return estimates[passes / 2] + globals.exactTerms();
  }

  private double scale(Sums sums) {
    return census.shape().rows() / (double) Math.max(1, sums.rows());
  }

  private FitState state(GlobalPosterior globals, @Nullable LocalStates locals) {
    return new FitState(globals.states(), ledger.progress(runner.ranVectorKernels()), locals);
  }

  private boolean isSameFit(FitState other) {
    return other.progress().data().isSameDataAs(census.shape())
        && other.progress().settings().equals(training.settings());
  }

  private boolean isSamePlan(FitState other) {
    return other.progress().partitions() == training.plan().partitions()
        && other.progress().batchElbos().size() == batches;
  }
}
