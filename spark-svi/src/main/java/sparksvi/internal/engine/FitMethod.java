package sparksvi.internal.engine;

import java.io.Serializable;
import sparksvi.internal.engine.rules.StepSchedule;
import sparksvi.internal.estimator.BatchEstimator;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.posterior.PosteriorFamily;

/**
 * How a model is fitted.
 *
 * @param paper whether parameters start and move as in the papers, rather than in log coordinates
 */
public record FitMethod(BatchEstimator estimator, StepSchedule rule, boolean paper, long seed)
    implements Serializable {
  public PosteriorFamily family(LatentMatrix latent) {
    return latent.prior().family(estimator);
  }

  /** Whether a latent's gradient needs the log joint's value as well as its gradient. */
  boolean corrects(LatentMatrix latent) {
    return family(latent).hasCorrection(estimator);
  }

  /** Returns the way to infer new rows under globals that this method fitted. */
  FitMethod forInference(BlockModel model) {
    return new FitMethod(estimator.plain(), model.autoSchedule(), false, seed);
  }

  /** Returns the way to measure the ELBO of this method's posterior, one draw at a time. */
  public FitMethod forMeasuring() {
    return new FitMethod(estimator.plain(), rule, paper, seed);
  }
}
