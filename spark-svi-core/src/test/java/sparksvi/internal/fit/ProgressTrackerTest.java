package sparksvi.internal.fit;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.api.Test;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.model.FitOptions;
import sparksvi.internal.model.Pace;
import sparksvi.internal.model.PriorValues;
import sparksvi.internal.model.Recipe;
import sparksvi.internal.models.def.DefModel;
import sparksvi.internal.models.def.DefSettings;

class ProgressTrackerTest {
  private static int stepsTaken(Pace pace, int batches, IntToDoubleFunction elbo) {
    DefModel model =
        new DefModel(1, List.of(1), DefSettings.priors(DefSettings.TABLE), false, PriorValues.NONE);
    DataShape data = new DataShape(1, 1, 1, 1, 0);
    Recipe usual = model.recipe(data, FitOptions.of(DefSettings.TABLE));
    Recipe recipe =
        new Recipe(
            usual.method(),
            usual.dealing(),
            null,
            new Recipe.Stepping(pace, 1, 1, Recipe.Steering.NONE));
    TrainingSetup setup =
        new TrainingSetup(
            priors -> model,
            DefSettings.TABLE,
            new BatchPlan(1, batches),
            2000,
            point -> {},
            seconds -> {},
            state -> {});
    ProgressTracker tracker = new ProgressTracker(setup, recipe, data, 0);
    if (pace == Pace.SETTLED) {
      tracker.startWarm();
    }
    while (!tracker.isDone()) {
      if (tracker.estimatesNext()) {
        tracker.elbos().record(0, elbo.applyAsDouble(tracker.steps()));
        tracker.estimate(0, true);
      }
      tracker.finishStep(1);
    }
    return tracker.steps();
  }

  @Test
  void stepsAfterASettledStartGoOnOnlyForLargeGains() {
    // Twice the tolerance in each window, and then twenty times, until step 100.
    assertThat(stepsTaken(Pace.SETTLED, 1, step -> -1000 + 0.4 * Math.min(step, 100)))
        .isEqualTo(20);
    assertThat(stepsTaken(Pace.BRISK, 1, step -> -1000 + 0.4 * Math.min(step, 100)))
        .isGreaterThan(100);
    assertThat(stepsTaken(Pace.SETTLED, 1, step -> -1000 + 4 * Math.min(step, 100)))
        .isGreaterThan(100);
  }

  /** A level ELBO takes three windows, and the fit ends with the last one's last estimate. */
  @Test
  void aBriskPaceShortensOnlyTheWindowsThatStillSpanFourPasses() {
    assertThat(stepsTaken(Pace.BRISK, 1, step -> -1000)).isEqualTo(3 * 10);
    assertThat(stepsTaken(Pace.BRISK, 25, step -> -1000)).isEqualTo(3 * 4 * 25 - 4);
  }
}
