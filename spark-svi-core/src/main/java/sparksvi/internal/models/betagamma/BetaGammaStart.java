package sparksvi.internal.models.betagamma;

import java.util.Iterator;
import java.util.Locale;
import sparksvi.internal.Notes;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.model.PriorValues;
import sparksvi.internal.model.Site;
import sparksvi.internal.model.Start;
import sparksvi.internal.model.StartSetup;
import sparksvi.internal.models.betagamma.ExpectedLikelihood.WeightSums;
import sparksvi.internal.pass.Pass;
import sparksvi.internal.pass.Payload;
import sparksvi.internal.pass.Sums;

/**
 * Finds the factors by sweeps that draw nothing, and so can use momentum.
 *
 * <p>On streamed rows, each further sweep infers new rows, and moves the weights as if all the rows
 * were like them. Momentum magnifies the noise of that, so the later sweeps' weights are averaged.
 */
record BetaGammaStart(BetaGammaModel model) implements Start {
  private static final int SAMPLE_SWEEPS = 130;

  /**
   * The sample is of whole minibatches, with about this many rows for each factor. It is fitted as
   * if it were all the data: weights as narrow as all the rows warrant would overfit it.
   */
  private static final double SAMPLE_ROWS_PER_FACTOR = 50;

  /** The last ten visit every row that is kept, and undo what was learned of the sample alone. */
  private static final int SWEEPS = SAMPLE_SWEEPS + 10;

  private static final int STREAMED_SWEEPS = 16;

  /** In each of those. On digits, twice as many fit no better. */
  private static final double STREAMED_ROWS_PER_FACTOR = 125;

  /** In each sweep of streamed rows, so that sparse data's rare columns are not missed. */
  private static final double ONES_PER_WEIGHT = 5;

  /** Below this fraction of ones, an intercept is suggested. */
  private static final double SPARSE = 0.1;

  /** Whether there are more rows than the streamed sweeps would visit. */
  boolean suitsStreaming(DataShape data) {
    return data.rows() > STREAMED_SWEEPS * rowsOfSweep(data, STREAMED_ROWS_PER_FACTOR);
  }

  @Override
  public Found find(StartSetup setup, StartRows rows) {
    double ones = setup.data().total() / setup.data().rows() / model.columns();
    if (!model.hasIntercept() && ones < SPARSE) {
      Notes.note(
          String.format(
              Locale.ROOT,
              "Only %.2g%% of the entries are 1, so factors are spent on saying that columns are rare. Try --intercept (the Param fitIntercept).",
              100 * ones));
    }
    int sample = setup.batchesWith(rowsOfSweep(setup.data(), SAMPLE_ROWS_PER_FACTOR));
    return rows.withSample(
        sample,
        StartRows.ALL_COLUMNS,
        runner -> sweep(setup.ofSample(sample, model.columns()), runner));
  }

  @Override
  public void spread(LatentState[] globals, StartSetup setup, StartRows rows) {
    if (setup.streams()) {
      sweepNewRows(globals, setup, rows);
    } else {
      rows.over(0, setup.batches())
          .run(LogitSweeper.handOver(model), WeightMoments.of(model, globals));
    }
  }

  private Found sweep(StartSetup setup, Pass.Runner runner) {
    int sample = setup.batchesWith(SAMPLE_ROWS_PER_FACTOR * model.width());
    FirstFactors first = new FirstFactors(model, sample, setup.seed(), runner);
    LatentState[] globals = first.globals;
    WeightSweeps weights = new WeightSweeps(model, globals);
    for (int sweep = 1; sweep <= Math.min(SWEEPS, setup.maxSweeps()); sweep++) {
      int batches = sweep <= SAMPLE_SWEEPS ? sample : setup.batches();
      Pass<WeightMoments, WeightSums> pass =
          LogitSweeper.pass(model, sweep, batches, sweep == 1 ? first.centres() : Site.UNWANTED);
      weights.move(runner.run(pass, WeightMoments.of(model, globals)).payload(), 1);
    }
    return new Found(globals, PriorValues.NONE);
  }

  private void sweepNewRows(LatentState[] globals, StartSetup setup, StartRows rows) {
    int length = setup.batchesWith(rowsOfSweep(setup.data(), STREAMED_ROWS_PER_FACTOR));
    int sweeps = Math.min(STREAMED_SWEEPS, setup.maxSweeps());
    WeightSweeps weights = new WeightSweeps(model, globals);
    LatentState[] average = LatentState.copies(globals);
    for (int sweep = 1; sweep <= sweeps; sweep++) {
      Pass<WeightMoments, WeightSums> pass =
          LogitSweeper.pass(model, SWEEPS + sweep, setup.batches(), Site.UNWANTED);
      Sums<WeightSums> sums =
          rows.over(sweep * length, length).run(pass, WeightMoments.of(model, globals));
      weights.move(sums.payload(), setup.data().rows() / (float) Math.max(1, sums.rows()));
      if (sweep > sweeps / 2) {
        blend(average, globals, 1f / (sweep - sweeps / 2));
      }
    }
    System.arraycopy(average, 0, globals, 0, globals.length);
  }

  private double rowsOfSweep(DataShape data, double rowsPerFactor) {
    double onesPerRow = Math.max(1, data.total() / data.rows());
    return model.width() * Math.max(rowsPerFactor, ONES_PER_WEIGHT * model.columns() / onesPerRow);
  }

  private static void blend(LatentState[] average, LatentState[] newest, float weight) {
    Iterator<float[]> sources = Payload.arrays(newest).iterator();
    for (float[] into : Payload.arrays(average)) {
      float[] from = sources.next();
      for (int i = 0; i < into.length; i++) {
        into[i] = (1 - weight) * into[i] + weight * from[i];
      }
    }
  }
}
