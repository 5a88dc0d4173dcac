package sparksvi.internal.model;

import sparksvi.BadInputException;
import sparksvi.internal.family.BatchEstimator;
import sparksvi.internal.settings.FactorSettings;
import sparksvi.internal.settings.FitSettings;
import sparksvi.internal.settings.Settings;

/**
 * What a user asked of the {@link Recipe}, with some of it left open.
 *
 * @param stepSize 0 to have it chosen
 * @param adam whether to step by Adam, rather than by the papers' adaptive step size
 * @param rowLatents auto, kept or inferred
 */
public record FitOptions(
    BatchEstimator estimator,
    double stepSize,
    boolean paper,
    boolean adam,
    long seed,
    String rowLatents) {
  private static final double PAPER_STEP_SIZE = 4.5;
  private static final double ADAM_STEP_SIZE = 0.1;

  /** Throws a {@link BadInputException} if the settings contradict one another. */
  public static FitOptions of(Settings settings) {
    boolean paper = FitSettings.isPaper(settings);
    String rowLatents = (String) settings.find(FactorSettings.ROW_LATENTS.name()).orElse("kept");
    if (paper && rowLatents.equals("inferred")) {
      throw new BadInputException(
          "rowLatents is 'inferred', but the paper recipe keeps every row's latents. Set only one of them.");
    }
    BatchEstimator estimator =
        BatchEstimator.chosen(
            settings.get(FitSettings.ESTIMATOR),
            settings.get(FitSettings.NUM_DRAWS),
            settings.get(FitSettings.SHAPE_AUGMENTATION),
            settings.get(FitSettings.RSVI_CORRECTION),
            settings.get(FitSettings.ANTITHETIC),
            paper);
    return new FitOptions(
        estimator,
        settings.get(FitSettings.STEP_SIZE),
        paper,
        settings.get(FitSettings.OPTIMIZER).equals("adam"),
        settings.get(FitSettings.SEED),
        rowLatents);
  }

  /** Chooses what is open. */
  FitMethod resolve(StepHints hints) {
    double eta = stepSizeInUse(hints);
    StepSchedule auto = hints.auto();
    StepSchedule schedule;
    if (adam) {
      schedule = StepSchedule.adam(eta, paper ? StepSchedule.Damping.NONE : auto.damping());
    } else {
      schedule = paper ? StepSchedule.paper(eta) : auto.withStepSize(eta);
    }
    return new FitMethod(estimator, schedule, paper, seed, hints);
  }

  /**
   * A step size below the default estimator's needs that much longer to show that it gains nothing,
   * whoever chose it.
   */
  double patience(StepHints hints) {
    double usual = usualStepSize(BatchEstimator.EstimatorKind.PATHWISE, hints);
    return Math.max(1, usual / stepSizeInUse(hints));
  }

  /** Only the default estimator and optimizer have little enough noise for a brisk pace. */
  Pace pace(boolean startsWarm) {
    boolean isQuiet = estimator.kind() == BatchEstimator.EstimatorKind.PATHWISE && !adam;
    return startsWarm && !paper && isQuiet ? Pace.BRISK : Pace.STEADY;
  }

  private double stepSizeInUse(StepHints hints) {
    return stepSize > 0 ? stepSize : usualStepSize(estimator.kind(), hints);
  }

  /**
   * Noise undoes a warm start, so steps after one are smaller. The noisier an estimator, the
   * smaller the step that it can bear.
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
