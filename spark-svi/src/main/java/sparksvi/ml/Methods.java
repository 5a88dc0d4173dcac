package sparksvi.ml;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import sparksvi.BadInputException;
import sparksvi.internal.engine.FitMethod;
import sparksvi.internal.engine.rules.StepSchedule;
import sparksvi.internal.estimator.BatchEstimator;
import sparksvi.internal.estimator.BatchEstimator.EstimatorKind;

/** Turns a stage's Params into a {@link FitMethod}, choosing what they leave open. */
final class Methods {
  private static final double PAPER_STEP_SIZE = 4.5;
  private static final double ADAM_STEP_SIZE = 0.1;

  /** The score function needs several draws, both to average and for its control variate. */
  private static final int SCORE_FUNCTION_DRAWS = 8;

  private Methods() {}

  static <P extends FitParams & ColumnParams<?>> FitMethod of(P stage, Design design) {
    return design.ownMethod().orElseGet(() -> chosen(stage, design));
  }

  private static <P extends FitParams & ColumnParams<?>> FitMethod chosen(P stage, Design design) {
    double stepSize =
        stage.getStepSize() > 0 ? stage.getStepSize() : defaultStepSize(stage, design);
    boolean paper = stage.getRecipe().equals("paper");
    StepSchedule schedule;
    if (stage.getOptimizer().equals("adam")) {
      schedule =
          StepSchedule.adam(
              stepSize, paper ? StepSchedule.Damping.NONE : design.autoSchedule().damping());
    } else {
      schedule =
          paper ? StepSchedule.paper(stepSize) : design.autoSchedule().withStepSize(stepSize);
    }
    return new FitMethod(estimator(stage), schedule, paper, stage.getSeed());
  }

  static BatchEstimator estimator(FitParams stage) {
    EstimatorKind kind = kind(stage.getEstimator());
    int draws = stage.getNumDraws();
    if (draws == 0) {
      draws = stage.getAntithetic() ? 2 : defaultDraws(kind);
    }
    if (stage.getAntithetic() && (kind != EstimatorKind.ADVI || draws % 2 != 0)) {
      throw new BadInputException(
          "Antithetic draws need the estimator advi and an even numDraws, not %s and %d."
              .formatted(stage.getEstimator(), draws));
    }
    return new BatchEstimator(
        kind,
        draws,
        stage.getShapeAugmentation(),
        stage.getRsviCorrection(),
        stage.getAntithetic());
  }

  static EstimatorKind kind(String estimator) {
    return EstimatorKind.valueOf(estimator.toUpperCase(Locale.ROOT));
  }

  static int defaultDraws(EstimatorKind kind) {
    return kind == EstimatorKind.BBVI ? SCORE_FUNCTION_DRAWS : 1;
  }

  /**
   * A step size that is smaller than usual needs that much longer to show that it gains nothing.
   */
  static double patience(FitParams stage, Design design) {
    return stage.getStepSize() == 0 || design.ownMethod().isPresent()
        ? 1
        : Math.max(1, defaultStepSize(stage, design) / stage.getStepSize());
  }

  /** The Params that change the path of a fit, however long it runs. */
  static <P extends FitParams & ColumnParams<?>> List<Param<?>> settingParams(
      P stage, Design design) {
    List<Param<?>> params = new ArrayList<>(design.structure());
    params.addAll(
        List.of(
            stage.seed(),
            stage.stepSize(),
            stage.batchFraction(),
            stage.recipe(),
            stage.optimizer(),
            stage.estimator(),
            stage.numDraws(),
            stage.shapeAugmentation(),
            stage.rsviCorrection(),
            stage.antithetic()));
    return params;
  }

  /** One line for each of them. */
  static <P extends FitParams & ColumnParams<?>> String settings(P stage, Design design) {
    return settingParams(stage, design).stream()
        .filter(stage::isDefined)
        .map(param -> param.name() + "=" + json(stage, param))
        .collect(Collectors.joining("\n"));
  }

  private static <T> String json(Params stage, Param<T> param) {
    return param.jsonEncode(stage.getOrDefault(param));
  }

  /**
   * The noisier an estimator, the smaller the step that it can bear, above all after a warm start,
   * which noise undoes. docs/estimators.md has the measurements.
   */
  private static double defaultStepSize(FitParams stage, Design design) {
    boolean paper = stage.getRecipe().equals("paper");
    boolean warm = !paper && design instanceof DefDesign;
    double usual = paper ? PAPER_STEP_SIZE : design.autoSchedule().stepSize();
    if (stage.getOptimizer().equals("adam")) {
      usual = ADAM_STEP_SIZE;
    }
    return switch (kind(stage.getEstimator())) {
      case PATHWISE, RSVI -> usual;
      case ADVI -> usual * 0.25;
      case GREP -> usual * (!warm ? 0.5 : stage.getNumDraws() > 1 ? 0.1 : 0.01);
      case BBVI -> usual * (warm || paper ? 0.05 : 0.5);
    };
  }
}
