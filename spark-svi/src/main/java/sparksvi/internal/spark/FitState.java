package sparksvi.internal.spark;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.engine.FitProgress;
import sparksvi.internal.posterior.LatentState;

/**
 * A fit, finished or not.
 *
 * @param globals with the optimizer's memory if the fit can be continued exactly
 * @param locals the training rows' latents, where they were kept
 */
@SuppressWarnings("ArrayRecordComponent")
public record FitState(LatentState[] globals, FitProgress progress, @Nullable LocalStates locals)
    implements Serializable {
  /** MLlib's models are serializable, but local states are tied to this SparkContext. */
  private Object writeReplace() {
    return locals == null ? this : withoutTrainingState();
  }

  /** Returns the posterior of the globals alone. */
  public FitState withoutTrainingState() {
    LatentState[] posterior = new LatentState[globals.length];
    for (int global = 0; global < posterior.length; global++) {
      posterior[global] = globals[global].withoutMemory();
    }
    return new FitState(posterior, progress, null);
  }
}
