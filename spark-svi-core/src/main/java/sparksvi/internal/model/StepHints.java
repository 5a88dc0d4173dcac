package sparksvi.internal.model;

import java.io.Serializable;

/**
 * What a kind of model knows about the steps that suit it.
 *
 * @param auto its step size under the auto recipe, which also infers new rows
 * @param startsWarm whether that recipe gives it a start that leaves the steps some way to go
 * @param startCuts if its start and its solver end so near the optimum that full steps would only
 *     add noise, how many of the stopping rule's cuts the steps begin with
 * @param paperBbviFraction the part of the paper recipe's step size that it bears under BBVI
 */
public record StepHints(
    StepSchedule auto, boolean startsWarm, int startCuts, double paperBbviFraction)
    implements Serializable {
  /** For a model about which nothing is known. */
  public static final StepHints CAUTIOUS =
      of(StepSchedule.auto(3, 20, StepSchedule.Damping.FULL), 0);

  public static StepHints of(StepSchedule auto, int startCuts) {
    return new StepHints(auto, false, startCuts, 0.05);
  }
}
