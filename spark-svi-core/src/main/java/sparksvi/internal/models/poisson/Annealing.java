package sparksvi.internal.models.poisson;

import sparksvi.internal.model.StartSetup;
import sparksvi.internal.models.poisson.SweepRule.Sharing;
import sparksvi.internal.pass.Pass;

/**
 * Finds the factors of large counts by mean-field sweeps. Their posteriors are so narrow that
 * sweeps would stick, so the data's weight starts small, and rises each time that the fit levels
 * off.
 */
public final class Annealing {
  private static final double[] DATA_WEIGHTS = {0.1, 0.3, 1};
  private static final int SWEEPS_TO_PART = 20;
  private static final int SWEEPS_PER_SCORE = 10;

  /** A gain under this part of the distance to a perfect fit counts as none. */
  private static final double TOLERANCE = 0.01;

  private Annealing() {}

  /** Returns so many factors, the largest first. The last of them may be switched off. */
  public static Sweeps run(Factorization model, int width, StartSetup setup, Pass.Runner runner) {
    Sweeps sweeps = new Sweeps(model, width, 0, setup, runner);
    advance(sweeps, SweepRule.meanField(Sharing.MEANS, DATA_WEIGHTS[0]), SWEEPS_TO_PART);
    for (double weight : DATA_WEIGHTS) {
      SweepRule rule = SweepRule.meanField(Sharing.GEOMETRIC_MEANS, weight);
      double score = Double.NEGATIVE_INFINITY;
      double earlier;
      do {
        earlier = score;
        score = advance(sweeps, rule, SWEEPS_PER_SCORE);
      } while (!sweeps.isSpent() && score - earlier > TOLERANCE * Math.abs(score));
    }
    sweeps.run(SweepRule.meanField(Sharing.GEOMETRIC_MEANS, 1).withoutMomentum(), 2);
    sweeps.resize(width);
    return sweeps;
  }

  /** Returns the log likelihood in the last of the sweeps. They keep their momentum to the end. */
  private static double advance(Sweeps sweeps, SweepRule rule, int count) {
    double score = 0;
    for (int sweep = 1; sweep <= count && !sweeps.isSpent(); sweep++) {
      score = sweeps.sweep(rule, sweep == count);
    }
    return score;
  }
}
