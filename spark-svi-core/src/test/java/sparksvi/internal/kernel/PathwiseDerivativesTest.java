package sparksvi.internal.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static sparksvi.internal.kernel.PathwiseDerivatives.dLogGammaDShape;
import static sparksvi.internal.kernel.PathwiseDerivatives.dLogitBetaDAlpha;
import static sparksvi.internal.kernel.PathwiseDerivatives.dLogitBetaDBeta;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import sparksvi.Oracle;

class PathwiseDerivativesTest {
  @Test
  void gammaMatchesTheOracle() {
    assertThat(Oracle.GAMMA_PATHWISE.worstRelativeError(2, row -> dLogGammaDShape(row[0], row[1])))
        .isLessThan(1e-10);
  }

  @Test
  void betaMatchesTheOracle() {
    Oracle oracle = Oracle.BETA_PATHWISE;
    assertThat(oracle.worstRelativeError(3, row -> dLogitBetaDAlpha(row[0], row[1], row[2])))
        .isLessThan(1e-10);
    assertThat(oracle.worstRelativeError(4, row -> dLogitBetaDBeta(row[0], row[1], row[2])))
        .isLessThan(1e-10);
  }

  /** Beta(alpha, 1) has the distribution function z^alpha. */
  @ParameterizedTest
  @ValueSource(doubles = {1e-6, 1e-3, 2, 1e6})
  void betaMatchesAClosedFormBeyondTheOracle(double alpha) {
    for (double quantile : new double[] {1e-6, 0.3, 0.99}) {
      double logZ = Math.log(quantile) / alpha;
      double complement = -Math.expm1(logZ);
      assertThat(dLogitBetaDAlpha(alpha, 1, logZ - Math.log(complement)))
          .isCloseTo(-logZ / alpha / complement, withinPercentage(1e-6));
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {-3, -0.011, -0.009, 0, 0.009, 0.011, 3})
  void theLargeShapeExpansionJoinsTheExactForms(double logRatio) {
    double logZ = Math.log(3e4) + logRatio;
    assertThat(dLogGammaDShape(3e4, logZ))
        .isCloseTo(dLogGammaDShape(Math.nextDown(3e4), logZ), withinPercentage(1e-8));
  }

  @Test
  void nanGivesNanAndNoEndlessLoop() {
    assertThat(dLogGammaDShape(Double.NaN, 0)).isNaN();
    assertThat(dLogGammaDShape(1, Double.NaN)).isNaN();
    assertThat(dLogitBetaDAlpha(1, 2, Double.NaN)).isNaN();
  }
}
