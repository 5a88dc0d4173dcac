package sparksvi.internal.train;

import org.jspecify.annotations.Nullable;
import sparksvi.internal.engine.FitMethod;
import sparksvi.internal.engine.FitProgress;
import sparksvi.internal.engine.rules.Pace;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.spark.BatchPlan;
import sparksvi.internal.store.Checkpoints;

/**
 * What to fit, how, and for how long.
 *
 * @param settings as {@link FitProgress#settings}
 * @param keepsState whether the result keeps the local latents and the optimizer's memory
 */
public record TrainingSetup(
    BlockModel model,
    FitMethod method,
    BatchPlan plan,
    Budget budget,
    String settings,
    boolean keepsState,
    @Nullable Checkpoints checkpoints,
    Observer observer) {
  /**
   * When to stop.
   *
   * @param lastStep the number of the last gradient step allowed
   * @param tolerance see {@link sparksvi.internal.engine.rules.Plateau#observe}
   * @param patience lengthens the stopping rule's windows; small steps need longer to show a gain
   * @param inferenceSteps steps that infer local state that was lost or not kept
   */
  public record Budget(
      int lastStep, double tolerance, Pace pace, double patience, int inferenceSteps) {}

  /** Hears of each new point of the trace. */
  public interface Observer {
    void onPoint(FitProgress.ElboPoint point);

    /** Hears that a warm start has run another pass, so long after the fit began. */
    default void onWarmStart(double seconds) {}
  }
}
