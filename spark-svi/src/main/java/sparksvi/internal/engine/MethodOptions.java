package sparksvi.internal.engine;

import sparksvi.internal.engine.rules.Pace;
import sparksvi.internal.engine.rules.StepHints;
import sparksvi.internal.engine.rules.StepSchedule;
import sparksvi.internal.estimator.BatchEstimator;

/**
 * What a user asked of the {@link FitMethod}, with some of it left open.
 *
 * @param stepSize 0 to have it chosen
 * @param adam whether to step by Adam, rather than by the papers' adaptive step size
 */
public record MethodOptions(
    BatchEstimator estimator, double stepSize, boolean paper, boolean adam, long seed) {
  private static final double PAPER_STEP_SIZE = 4.5;
  private static final double ADAM_STEP_SIZE = 0.1;

  /** Chooses what is open. */
  public FitMethod resolve(StepHints hints) {
    double eta = stepSizeInUse(hints);
    StepSchedule auto = hints.auto();
    StepSchedule schedule;
    if (adam) {
      schedule = StepSchedule.adam(eta, paper ? StepSchedule.Damping.NONE : auto.damping());
    } else {
      schedule = paper ? StepSchedule.paper(eta) : auto.withStepSize(eta);
    }
    return new FitMethod(estimator, schedule, paper, seed);
  }

  /**
   * A step size below the default estimator's needs that much longer to show that it gains nothing,
   * whoever chose it.
   */
  public double patience(StepHints hints) {
    double usual = usualStepSize(BatchEstimator.EstimatorKind.PATHWISE, hints);
    return Math.max(1, usual / stepSizeInUse(hints));
  }

  /** Only the default estimator and optimizer have little enough noise for a brisk pace. */
  public Pace pace(boolean startsWarm) {
    boolean isQuiet = estimator.kind() == BatchEstimator.EstimatorKind.PATHWISE && !adam;
    return startsWarm && !paper && isQuiet ? Pace.BRISK : Pace.STEADY;
  }

  private double stepSizeInUse(StepHints hints) {
    return stepSize > 0 ? stepSize : usualStepSize(estimator.kind(), hints);
  }

  /**
   * Noise undoes a warm start, so steps after one are smaller. The noisier an estimator, the
   * smaller the step that it can bear. benchmarks/papers.md has the results at these sizes.
   */
  private double usualStepSize(BatchEstimator.EstimatorKind kind, StepHints hints) {
    boolean warm = hints.startsWarm() && !paper;
    double usual = paper ? PAPER_STEP_SIZE : hints.auto().stepSize();
    if (adam) {
      usual = ADAM_STEP_SIZE;
    }
    return switch (kind) {
      case PATHWISE, RSVI -> usual * (warm && !adam ? 0.5 : 1);
      case ADVI -> usual * (warm || paper || adam ? 0.25 : 1);
      case GREP -> usual * (!warm ? 0.5 : estimator.draws() > 1 ? 0.1 : 0.01);
      case BBVI -> usual * (paper ? hints.paperBbviFraction() : (warm ? 0.05 : 0.5));
    };
  }
}
