package sparksvi.model.custom;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;

class GradientCheckerTest {
  private static final double[] ROW = {3, 4, -0.5, 0, 10, 2};

  /** A model of one positive vector, w. */
  private record OfWeights(int size, ToDoubleFunction<Sample> density) implements RowModel {
    @Override
    public List<Variable> globals(int columns) {
      return List.of(Variable.gamma("w", size, 1, 1));
    }

    @Override
    public List<Variable> locals() {
      return List.of();
    }

    @Override
    public double logJoint(double[] row, List<Sample> locals, List<Sample> globals) {
      return density.applyAsDouble(globals.get(0));
    }
  }

  @Test
  void passesRightGradientsOfEverySupport() {
    for (int seed = 0; seed < 200; seed++) {
      assertThat(GradientChecker.check(new Conjugate(10, true), ROW, seed)).isLessThan(1e-4);
    }
  }

  @Test
  void namesAnElementThatIsWrongByATenthOfAPercent() {
    assertRefused(
        3,
        w -> {
          w.gradient()[2] += 1.001 / w.values()[2];
          return Math.log(w.values()[2]);
        },
        "w[2]");
  }

  @Test
  void findsAForgottenDerivativeInALargeVariable() {
    assertRefused(5000, w -> Arrays.stream(w.values()).sum(), "adds the derivative 0.0, but");
  }

  @Test
  void refusesAGradientThatIsOverwritten() {
    assertRefused(
        1,
        w -> {
          w.gradient()[0] = 1;
          return w.values()[0];
        },
        "+=");
  }

  @Test
  void refusesALogJointThatChangesItsDrawsOrIsNotFinite() {
    assertRefused(1, w -> w.values()[0] *= 2, "changes its draws");
    assertRefused(1, w -> Math.log(-w.values()[0]), "is NaN");
  }

  @Test
  void variablesRefuseImpossibleSettings() {
    assertThatThrownBy(() -> Variable.gamma("w", 3, 1, 0)).hasMessageContaining("rate of w is 0");
    assertThatThrownBy(() -> Variable.normal("w", 0, 0, 1)).hasMessageContaining("size of w");
    assertThatThrownBy(() -> Variable.normal("w", 1, Double.NaN, 1))
        .hasMessageContaining("mean of w is NaN");
    assertThatThrownBy(() -> Variable.beta("a/b", 1, 1, 1)).hasMessageContaining("cannot name");
    assertThatThrownBy(() -> Variable.beta("p", 1, 1, 1).startingAt(1))
        .hasMessageContaining("p cannot start at 1");
  }

  private static void assertRefused(int size, ToDoubleFunction<Sample> density, String message) {
    assertThatThrownBy(() -> GradientChecker.check(new OfWeights(size, density), ROW, 1))
        .isInstanceOf(IllegalStateException.class)
        .hasMessageContaining(message);
  }
}
