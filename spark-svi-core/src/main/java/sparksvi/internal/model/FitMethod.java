package sparksvi.internal.model;

import java.io.Serializable;
import sparksvi.internal.family.BatchEstimator;
import sparksvi.internal.family.PosteriorFamily;

/**
 * How latents are drawn and stepped.
 *
 * @param paper whether parameters start and move as in the papers, rather than in log coordinates
 */
public record FitMethod(
    BatchEstimator estimator, StepSchedule rule, boolean paper, long seed, StepHints hints)
    implements Serializable {
  public PosteriorFamily family(LatentMatrix latent) {
    return latent.prior().family(estimator);
  }

  /** Whether a latent's gradient needs the log joint's value as well as its gradient. */
  public boolean corrects(LatentMatrix latent) {
    return estimator.corrects(latent.support());
  }

  /** Returns the way to infer new rows under globals that this method fitted. */
  public FitMethod forInference() {
    return new FitMethod(estimator.plain(), hints.auto(), false, seed, hints);
  }

  public FitMethod with(BatchEstimator other) {
    return new FitMethod(other, rule, paper, seed, hints);
  }
}
