package sparksvi.step;

import java.io.Serializable;
import sparksvi.gradient.batch.BatchEstimator;
import sparksvi.model.BlockModel;
import sparksvi.optim.batch.StepSchedule;

/**
 * How a model is fitted.
 *
 * @param paper whether parameters start and move as in the papers, rather than in log coordinates
 */
public record Method(BatchEstimator estimator, StepSchedule rule, boolean paper, long seed)
    implements Serializable {
  /** Returns the way to infer new rows under globals that this method fitted. */
  public Method forInference(BlockModel model) {
    return new Method(estimator.plain(), model.autoSchedule(), false, seed);
  }

  /** Returns the way to measure the ELBO of this method's posterior, one draw at a time. */
  public Method forMeasuring() {
    return new Method(estimator.plain(), rule, paper, seed);
  }
}
