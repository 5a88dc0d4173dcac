package sparksvi.internal.model.betagamma;

import sparksvi.internal.model.Pass;
import sparksvi.internal.model.PriorValues;
import sparksvi.internal.model.Sums;
import sparksvi.internal.model.WarmStart;
import sparksvi.internal.model.betagamma.LogitSweepPass.SweepMessage;
import sparksvi.internal.model.betagamma.LogitSweepPass.WeightSums;
import sparksvi.internal.posterior.LatentState;

/** Finds the factors by sweeps that draw nothing, and so can use momentum. */
record BetaGammaWarmStart(BetaGammaModel model, WarmStart.WarmStartSetup setup)
    implements WarmStart {
  private static final int SAMPLE_SWEEPS = 130;

  /**
   * The sample is of whole minibatches, with about this many rows for each factor. It is fitted as
   * if it were all the data: weights as narrow as all the rows warrant would overfit it.
   */
  static final double ROWS_PER_FACTOR = 50;

  /** These visit every row, and undo what the weights learned of the sample alone. */
  private static final int FULL_SWEEPS = 10;

  static final int SWEEPS = SAMPLE_SWEEPS + FULL_SWEEPS;

  @Override
  public Warmed run(Pass.Runner runner) {
    int sample = setup.batchesWith(ROWS_PER_FACTOR * model.width());
    FirstFactors first = new FirstFactors(model, sample, setup.seed(), runner);
    LatentState[] globals = first.globals();
    WeightSweeps weights = new WeightSweeps(model, globals);
    int sweeps = Math.min(SWEEPS, setup.maxSweeps());
    for (int sweep = 1; sweep <= sweeps; sweep++) {
      int batches = sweep <= SAMPLE_SWEEPS ? sample : setup.batches();
      Sums<WeightSums> sums =
          runner.run(
              new LogitSweepPass(model, sweep, batches),
              new SweepMessage(WeightMoments.of(model, globals), first.centres()));
      weights.move(sums.payload());
    }
    runner.run(new BetaHandOverPass(model), WeightMoments.of(model, globals));
    return new Warmed(globals, PriorValues.NONE);
  }
}
