package sparksvi.internal.engine.rules;

/**
 * What a kind of model knows about the steps that suit it.
 *
 * @param auto its step size under the auto recipe
 * @param startsWarm whether that recipe gives it a warm start that leaves the steps some way to go
 * @param paperBbviFraction the part of the paper recipe's step size that it bears under BBVI
 */
public record StepHints(StepSchedule auto, boolean startsWarm, double paperBbviFraction) {
  /** For a model that needs no special care. */
  public static StepHints of(StepSchedule auto) {
    return new StepHints(auto, false, 0.05);
  }
}
