package sparksvi.internal.train;

import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.engine.GlobalDraws;
import sparksvi.internal.engine.GlobalGradients;
import sparksvi.internal.engine.GlobalParameters;
import sparksvi.internal.engine.GlobalPosterior;
import sparksvi.internal.engine.InferencePass;
import sparksvi.internal.engine.InferringPass;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.ColumnSumsPass;
import sparksvi.internal.model.Factors;
import sparksvi.internal.model.Narrowing;
import sparksvi.internal.model.Pass;
import sparksvi.internal.model.Payload;
import sparksvi.internal.model.Payload.NoPayload;
import sparksvi.internal.model.RowStream;
import sparksvi.internal.model.Site;
import sparksvi.internal.model.Sums;
import sparksvi.internal.model.WarmStart;
import sparksvi.internal.spark.FitState;
import sparksvi.internal.spark.SparkRunner;
import sparksvi.internal.spark.StreamRunner;
import sparksvi.internal.spark.TrainingRows;

/** Rows that are streamed from disk, and whose latents are inferred afresh in each visit. */
final class InferredLatents implements RowLatents {
  /** The final measures are taken on whole minibatches with at least this many rows. */
  private static final double FINAL_ROWS = 5000;

  private final TrainingSetup setup;
  private final DataShape data;
  private final int batches;
  private final TrainingRows rows;
  private final ProgressTracker tracker;
  private final StreamRunner runner;
  private final RowStream stream = new ReportingStream();

  InferredLatents(TrainingSetup setup, TrainingRows rows, ProgressTracker tracker) {
    this.setup = setup;
    this.rows = rows;
    this.tracker = tracker;
    data = rows.shape();
    batches = setup.plan().batches();
    runner = new StreamRunner(rows, setup.plan(), setup.model(), setup.method());
  }

  @Override
  public Optional<WarmStart.Warmed> warmStart() {
    return setup.model().streaming().map(start -> start.findFactors(setup.warmStart(data), stream));
  }

  @Override
  public void begin(Narrowing narrowing, GlobalPosterior live) {
    narrowing.live().streaming().orElseThrow().adapt(live.states(), setup.warmStart(data), stream);
  }

  @Override
  public void resume(
      Narrowing narrowing, GlobalPosterior live, FitState earlier, boolean isSameFit) {
    if (!earlier.progress().data().isSameDataAs(data)) {
      begin(narrowing, live);
    }
  }

  @Override
  public Sums<GlobalGradients> visit(BlockModel model, Function<float[], GlobalDraws> draw) {
    int batch = tracker.steps() % batches;
    Sums<InferringPass.VisitSums> sums =
        runner.run(
            new InferringPass(model, setup.method(), tracker.steps() + 1, batch),
            draw.apply(Site.UNWANTED),
            IntStream.of(0, batch).distinct().toArray());
    tracker.elbos().recordProbe(sums.payload().probe().typicalElbo(data));
    tracker.elbos().record(batch, sums.payload().minibatch().typicalElbo(data));
    return sums.withPayload(sums.payload().gradients());
  }

  @Override
  public FinalMeasure finish(Narrowing narrowing, GlobalPosterior whole) {
    return inferUnder(narrowing.whole(), whole);
  }

  @Override
  public FinalMeasure inferUnder(BlockModel model, GlobalPosterior whole) {
    InferencePass inference =
        new InferencePass(model, setup.method(), setup.budget().inferenceSteps());
    GlobalParameters globals = new GlobalParameters(whole.states());
    int sample = (int) Math.min(batches, Math.ceil(FINAL_ROWS * batches / data.rows()));
    SparkRunner kept = runner.keep(IntStream.range(0, sample).toArray(), RowStream.ALL_COLUMNS);
    try {
      Pass.Runner retrying = Recovery.retrying(kept, () -> kept.run(inference, globals));
      retrying.run(inference, globals);
      double total =
          Factors.total(
              retrying
                  .run(new ColumnSumsPass(data.columns()), NoPayload.NOTHING)
                  .payload()
                  .values());
      double excess = tracker.elbos().excessOf(sample);
      return new FinalMeasure(
          model,
          setup.method(),
          whole,
          retrying,
          1,
          sums ->
              (new InferringPass.Measured(sums.rows(), total, sums.elbo()).typicalElbo(data)
                      - excess)
                  * data.rows(),
          () -> runner.detach(inference, globals),
          kept::close);
    } catch (Throwable failure) {
      kept.close();
      throw failure;
    }
  }

  @Override
  public boolean ranVectorKernels() {
    return runner.ranVectorKernels();
  }

  @Override
  public void close() {
    runner.close();
  }

  /**
   * The rows as a warm start sees them. It fits its first minibatches more closely than the others,
   * so they are numbered from the end, away from those that the probe and the final measures use.
   */
  private final class ReportingStream implements RowStream {
    private int[] fromTheEnd(int first, int count) {
      return IntStream.range(first, first + count)
          .map(batch -> batches - 1 - batch % batches)
          .toArray();
    }

    @Override
    public Pass.Runner over(int first, int count) {
      int[] visited = fromTheEnd(first, count);
      return tracker.reporting(
          new Pass.Runner() {
            @Override
            public <M extends Payload, S extends Payload> Sums<S> run(Pass<M, S> pass, M message) {
              return runner.run(pass, message, visited);
            }
          },
          rows::close);
    }

    @Override
    public <T> T withSample(int sample, int[] columns, Function<Pass.Runner, T> work) {
      try (SparkRunner kept = runner.keep(fromTheEnd(0, sample), columns)) {
        return work.apply(tracker.reporting(Recovery.retrying(kept, () -> {}), rows::close));
      }
    }
  }
}
