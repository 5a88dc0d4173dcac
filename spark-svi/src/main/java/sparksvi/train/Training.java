package sparksvi.train;

import org.jspecify.annotations.Nullable;
import sparksvi.model.BlockModel;
import sparksvi.step.Method;

/**
 * What to fit, how, and for how long.
 *
 * @param settings as {@link Progress#settings}
 * @param keepsState whether the result keeps the local latents and the optimizer's memory
 */
public record Training(
    BlockModel model,
    Method method,
    Plan plan,
    Budget budget,
    String settings,
    boolean keepsState,
    @Nullable Checkpoints checkpoints,
    Observer observer) {

  /**
   * When to stop.
   *
   * @param lastStep the number of the last gradient step allowed
   * @param tolerance see {@link sparksvi.optim.batch.Plateau#observe}
   * @param patience lengthens the stopping rule's windows; small steps need longer to show a gain
   * @param inferenceSteps steps that infer local state that was lost or not kept
   */
  public record Budget(int lastStep, double tolerance, double patience, int inferenceSteps) {}

  /** Hears of each new point of the trace. */
  public interface Observer {
    void onPoint(Progress.Point point);
  }
}
