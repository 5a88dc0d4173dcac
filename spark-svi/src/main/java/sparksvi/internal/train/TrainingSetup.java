package sparksvi.internal.train;

import org.jspecify.annotations.Nullable;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.engine.FitMethod;
import sparksvi.internal.engine.FitProgress;
import sparksvi.internal.engine.GlobalPosterior;
import sparksvi.internal.engine.rules.Pace;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.WarmStart;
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
  /** A sweep costs about what a step does, so a short fit gets a short warm start. */
  private static final int MAX_SWEEPS_PER_STEP = 4;

  WarmStart.WarmStartSetup warmStart(DataShape data) {
    return new WarmStart.WarmStartSetup(
        data,
        plan.batches(),
        (int) Math.min(Integer.MAX_VALUE, (long) MAX_SWEEPS_PER_STEP * budget.lastStep()),
        GlobalPosterior.warmStartSeed(method),
        method.estimator().transformsNormals());
  }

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
