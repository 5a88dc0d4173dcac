package sparksvi.gradient;

import sparksvi.family.Univariate;

/**
 * The estimator of black-box variational inference (BBVI): no velocity, and the score as the
 * correction. It needs no derivative of f, and pays for that in variance. The in-process API lowers
 * the variance by Rao-Blackwellization and control variates.
 */
public final class ScoreFunction {
  private ScoreFunction() {}

  /** For the gamma, the beta and any other univariate family. */
  public static <F extends Univariate<F>> GradientEstimator<F> univariate() {
    return (q, random) -> {
      double x = q.draw(random)[0];
      double[] score = q.score(x);
      return Draw.scalar(x, new double[score.length], score);
    };
  }
}
