package sparksvi.internal.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import sparksvi.Oracle;

class SpecialFunctionsTest {
  @Test
  void matchTheOracle() {
    assertThat(worstError(1, SpecialFunctions::logGamma)).isLessThan(1e-13);
    assertThat(worstError(2, SpecialFunctions::digamma)).isLessThan(1e-13);
    assertThat(worstError(3, SpecialFunctions::trigamma)).isLessThan(1e-13);
    assertThat(worstError(4, SpecialFunctions::tetragamma)).isLessThan(1e-13);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-6, 0.3, 11.5, 1e4, 1e12})
  void digammaDifferenceObeysTheRecurrence(double x) {
    assertThat(SpecialFunctions.digammaDifference(x, 2))
        .isCloseTo(1 / x + 1 / (x + 1), withinPercentage(1e-11));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, -1.5, Double.NEGATIVE_INFINITY, Double.NaN})
  void areNanOutsideTheirDomain(double x) {
    assertThat(SpecialFunctions.logGamma(x)).isNaN();
    assertThat(SpecialFunctions.digamma(x)).isNaN();
    assertThat(SpecialFunctions.digammaDifference(x, 1)).isNaN();
    assertThat(SpecialFunctions.trigamma(x)).isNaN();
    assertThat(SpecialFunctions.tetragamma(x)).isNaN();
  }

  @Test
  void logisticFunctionsSurviveHugeArguments() {
    assertThat(SpecialFunctions.softplus(1e4)).isEqualTo(1e4);
    assertThat(SpecialFunctions.softplus(-100)).isCloseTo(Math.exp(-100), withinPercentage(1e-12));
    assertThat(SpecialFunctions.sigmoid(-1e4)).isZero();
    assertThat(SpecialFunctions.logSumExp(-1e4, -1e4)).isEqualTo(-1e4 + Math.log(2));
  }

  private static double worstError(int column, DoubleUnaryOperator function) {
    return Oracle.SPECIAL_FUNCTIONS.worstRelativeError(
        column, row -> function.applyAsDouble(row[0]));
  }
}
