package sparksvi.internal.fit;

import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.engine.GlobalDraws;
import sparksvi.internal.engine.GlobalGradients;
import sparksvi.internal.engine.GlobalPosterior;
import sparksvi.internal.engine.InferringPass;
import sparksvi.internal.engine.LocalInference;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.Factors;
import sparksvi.internal.model.FitMethod;
import sparksvi.internal.model.Site;
import sparksvi.internal.pass.ColumnSumsPass;
import sparksvi.internal.pass.NoPayload;
import sparksvi.internal.pass.Pass;
import sparksvi.internal.pass.Sums;

/** Rows that are streamed from disk, and whose latents are inferred afresh in each visit. */
record InferredLatents(TrainingSetup setup, FitMethod method, Rows rows, ProgressTracker tracker)
    implements RowLatents {
  /** The final measures are taken on whole minibatches with at least this many rows. */
  private static final double FINAL_ROWS = 5000;

  @Override
  public Pass.Runner over(int first, int count) {
    return tracker.reporting(rows.stream(fromTheEnd(first, count)));
  }

  @Override
  public <T> T withSample(int batches, int[] columns, Function<Pass.Runner, T> work) {
    try (Rows.KeptRows sample = rows.keep(fromTheEnd(0, batches), columns)) {
      return work.apply(tracker.reporting(sample.retrying(() -> {})));
    }
  }

  @Override
  public Sums<GlobalGradients> visit(BlockModel model, Function<float[], GlobalDraws> draw) {
    int batch = tracker.steps() % setup.plan().batches();
    Sums<InferringPass.VisitSums> sums =
        rows.stream(IntStream.of(0, batch).distinct().toArray())
            .run(
                new InferringPass(model, method, tracker.steps() + 1, batch),
                draw.apply(Site.UNWANTED));
    tracker.elbos().recordProbe(sums.payload().probe().typicalElbo(rows.shape()));
    tracker.elbos().record(batch, sums.payload().minibatch().typicalElbo(rows.shape()));
    return sums.withPayload(sums.payload().gradients());
  }

  @Override
  public FinalMeasure inferUnder(BlockModel model, GlobalPosterior whole) {
    DataShape data = rows.shape();
    int batches = setup.plan().batches();
    int sample = (int) Math.min(batches, Math.ceil(FINAL_ROWS * batches / data.rows()));
    Pass.ChangePass<LatentState[]> inference =
        LocalInference.pass(model, method, setup.inferenceSteps());
    Rows.KeptRows kept = rows.keep(IntStream.range(0, sample).toArray(), ALL_COLUMNS);
    try {
      Pass.Runner runner = kept.inferredBy(inference, whole.states());
      double total =
          Factors.total(
              runner.run(new ColumnSumsPass(data.columns()), NoPayload.NOTHING).payload());
      double excess = tracker.elbos().excessOf(sample);
      ToDoubleFunction<Sums<?>> typicalElbo =
          sums -> new InferringPass.Measured(sums.rows(), total, sums.elbo()).typicalElbo(data);
      return new FinalMeasure(
          model,
          method,
          whole,
          runner,
          1,
          sums -> (typicalElbo.applyAsDouble(sums) - excess) * data.rows(),
          () -> rows.detach(inference, whole.states(), model.locals()),
          kept::close);
    } catch (Throwable failure) {
      kept.close();
      throw failure;
    }
  }

  /**
   * A start fits its first minibatches more closely than the others, so they are numbered from the
   * end, away from those that the probe and the final measures use.
   */
  private int[] fromTheEnd(int first, int count) {
    int batches = setup.plan().batches();
    return IntStream.range(first, first + count)
        .map(batch -> batches - 1 - batch % batches)
        .toArray();
  }
}
