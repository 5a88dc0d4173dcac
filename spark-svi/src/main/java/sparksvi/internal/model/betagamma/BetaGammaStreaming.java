package sparksvi.internal.model.betagamma;

import java.util.Arrays;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.RowStream;
import sparksvi.internal.model.Site;
import sparksvi.internal.model.Streaming;
import sparksvi.internal.model.Sums;
import sparksvi.internal.model.WarmStart.WarmStartSetup;
import sparksvi.internal.model.WarmStart.Warmed;
import sparksvi.internal.model.betagamma.LogitSweepPass.SweepMessage;
import sparksvi.internal.model.betagamma.LogitSweepPass.WeightSums;
import sparksvi.internal.posterior.LatentState;

/**
 * Starts a beta-gamma factorization on more rows than can keep latents. The usual sweeps find the
 * factors in a sample. Each further sweep infers new rows, and moves the weights as if all the rows
 * were like them. Momentum magnifies the noise of that, so the later sweeps' weights are averaged.
 */
record BetaGammaStreaming(BetaGammaModel model) implements Streaming {
  private static final int SWEEPS = 16;

  /** In each of those sweeps. On digits, twice as many fit no better. */
  private static final double ROWS_PER_FACTOR = 125;

  /** In each sweep of either kind, so that sparse data's rare columns are not missed. */
  private static final double ONES_PER_WEIGHT = 5;

  /** How many rows the further sweeps visit together. */
  double enoughRows(DataShape data) {
    return SWEEPS * rowsOfSweep(data, ROWS_PER_FACTOR);
  }

  @Override
  public Warmed findFactors(WarmStartSetup setup, RowStream rows) {
    int sample = batchesOfSweep(setup, BetaGammaWarmStart.ROWS_PER_FACTOR);
    return rows.withSample(
        sample,
        RowStream.ALL_COLUMNS,
        new BetaGammaWarmStart(model, setup.ofSample(sample, model.columns()))::run);
  }

  @Override
  public void adapt(LatentState[] globals, WarmStartSetup setup, RowStream rows) {
    int length = batchesOfSweep(setup, ROWS_PER_FACTOR);
    int sweeps = Math.min(SWEEPS, setup.maxSweeps());
    WeightSweeps weights = new WeightSweeps(model, globals);
    LatentState[] average =
        Arrays.stream(globals).map(LatentState::copy).toArray(LatentState[]::new);
    for (int sweep = 1; sweep <= sweeps; sweep++) {
      Sums<WeightSums> sums =
          rows.over(sweep * length, length)
              .run(
                  new LogitSweepPass(model, BetaGammaWarmStart.SWEEPS + sweep, setup.batches()),
                  new SweepMessage(WeightMoments.of(model, globals), Site.UNWANTED));
      sums.payload().scale(setup.data().rows() / (float) Math.max(1, sums.rows()));
      weights.move(sums.payload());
      if (sweep > sweeps / 2) {
        blend(average, globals, 1f / (sweep - sweeps / 2));
      }
    }
    System.arraycopy(average, 0, globals, 0, globals.length);
  }

  @Override
  public BlockModel.LocalStart visitStart(float[][] globals) {
    return new LogitSweeper(model, WeightMoments.at(model, globals), Kernels.best())::start;
  }

  private double rowsOfSweep(DataShape data, double rowsPerFactor) {
    double onesPerRow = Math.max(1, data.total() / data.rows());
    return model.width() * Math.max(rowsPerFactor, ONES_PER_WEIGHT * model.columns() / onesPerRow);
  }

  private int batchesOfSweep(WarmStartSetup setup, double rowsPerFactor) {
    return setup.batchesWith(rowsOfSweep(setup.data(), rowsPerFactor));
  }

  private static void blend(LatentState[] average, LatentState[] newest, float weight) {
    for (int global = 0; global < average.length; global++) {
      for (int parameter = 0; parameter < average[global].parameters.length; parameter++) {
        float[] into = average[global].parameters[parameter];
        float[] from = newest[global].parameters[parameter];
        for (int i = 0; i < into.length; i++) {
          into[i] = (1 - weight) * into[i] + weight * from[i];
        }
      }
    }
  }
}
