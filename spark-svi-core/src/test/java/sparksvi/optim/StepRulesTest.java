package sparksvi.optim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;
import sparksvi.BadInputException;

class StepRulesTest {
  @Test
  void theAdaptiveStepFollowsThePapersFormula() {
    StepRule.Run run = new AdaptiveStep(2).start(2);
    assertThat(run.step(new double[] {3, 0}))
        .containsExactly(new double[] {6 / (1 + Math.sqrt(0.9)), 0}, within(1e-14));
    assertThat(run.step(new double[] {-1, 0})[0])
        .isCloseTo(-Math.sqrt(2) / (1 + Math.sqrt(0.1 + 0.81)), within(1e-14));
  }

  @Test
  void adamCorrectsItsStartingBias() {
    StepRule.Run run = new Adam(0.1, 0.5, 0.75).start(2);
    assertThat(run.step(new double[] {400, 0}))
        .containsExactly(new double[] {0.1, 0}, within(1e-9));
    double mean = (0.5 * 400 - 100) / 1.5;
    double meanSquare = (0.75 * 400 * 400 + 100 * 100) / 1.75;
    assertThat(run.step(new double[] {-100, 0})[0])
        .isCloseTo(0.1 * mean / Math.sqrt(meanSquare), within(1e-9));
  }

  @Test
  void badSettingsAreRefused() {
    assertThatThrownBy(() -> new AdaptiveStep(0)).isInstanceOf(BadInputException.class);
    assertThatThrownBy(() -> new Adam(0.1, 1, 0.9)).hasMessageContaining("[0, 1)");
  }
}
