package sparksvi.internal.train;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.api.Test;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.engine.FitMethod;
import sparksvi.internal.engine.rules.Pace;
import sparksvi.internal.estimator.BatchEstimator;
import sparksvi.internal.model.def.DefModel;
import sparksvi.internal.model.def.DefPriors;
import sparksvi.internal.spark.BatchPlan;

class ProgressTrackerTest {
  /** Half the tolerance in each window of 50 steps. */
  private static final IntToDoubleFunction CREEPING = step -> -1000 + step / 50.0;

  private static int stepsTaken(IntToDoubleFunction elbo, IntToDoubleFunction structure) {
    return stepsTaken(Pace.STEADY, 1, elbo, structure);
  }

  private static int stepsTaken(
      Pace pace, int batches, IntToDoubleFunction elbo, IntToDoubleFunction structure) {
    DefModel model = new DefModel(1, List.of(1), DefPriors.DEFAULT, false);
    FitMethod method =
        new FitMethod(
            BatchEstimator.of(BatchEstimator.EstimatorKind.PATHWISE, 1),
            model.autoSchedule(),
            false,
            0);
    TrainingSetup setup =
        new TrainingSetup(
            model,
            method,
            new BatchPlan(1, batches),
            new TrainingSetup.Budget(2000, 0.002, pace, 1, 1),
            "",
            false,
            null,
            point -> {});
    ProgressTracker tracker = new ProgressTracker(setup, new DataShape(1, 1, 1, 1, 0), 0);
    while (!tracker.isDone()) {
      if (tracker.estimatesNext()) {
        tracker.elbos().record(0, elbo.applyAsDouble(tracker.steps()));
        tracker.estimate(0, true, () -> List.of(structure.applyAsDouble(tracker.steps())));
      }
      tracker.finishStep(1);
    }
    return tracker.steps();
  }

  @Test
  void smallGainsKeepAFitGoingWhileItsUpperLayersMove() {
    assertThat(stepsTaken(CREEPING, step -> 0)).isEqualTo(146);
    assertThat(stepsTaken(CREEPING, step -> Math.min(step, 400) / 500.0)).isEqualTo(446);
  }

  /** A level ELBO takes three windows, and the fit ends with the last one's last estimate. */
  @Test
  void aBriskPaceShortensOnlyTheWindowsThatStillSpanFourPasses() {
    assertThat(stepsTaken(Pace.BRISK, 1, step -> -1000, step -> 0)).isEqualTo(3 * 10);
    assertThat(stepsTaken(Pace.BRISK, 25, step -> -1000, step -> 0)).isEqualTo(3 * 4 * 25 - 4);
  }

  @Test
  void movesThatGainNothingAreNoise() {
    assertThat(stepsTaken(step -> -1000, step -> step / 500.0)).isEqualTo(146);
  }
}
