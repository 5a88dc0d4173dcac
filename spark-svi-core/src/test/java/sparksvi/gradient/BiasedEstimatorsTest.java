package sparksvi.gradient;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sparksvi.MonteCarlo;
import sparksvi.family.Beta;
import sparksvi.family.Family;
import sparksvi.family.Gamma;
import sparksvi.family.NormalTail;
import sparksvi.family.VonMises;
import sparksvi.gradient.ClosedForms.Probe;
import sparksvi.internal.kernel.SpecialFunctions;
import sparksvi.math.RandomStream;

/** The biased forms say so, and are biased as their formulas imply. */
class BiasedEstimatorsTest {
  private static final int DRAWS = 100_000;
  private static final Rsvi RSVI = Rsvi.withAugmentation(0);

  private final RandomStream random = RandomStream.of(10);

  /**
   * The bias of the gradient of E log z in the shape. The expected values integrate the velocity
   * against the gamma density, with no sampler.
   */
  @ParameterizedTest
  @CsvSource({"1,0", "1,1", "1,4", "0.1,1", "10,0"})
  void uncorrectedRsviHasTheBiasThatQuadratureGives(double shape, int steps) {
    double augmented = shape + steps;
    Gamma proposalTarget = new Gamma(augmented, 1);
    double base = augmented - 1.0 / 3;
    double meanVelocity = 0;
    for (double x = -80; x < 6; x += 0.05) {
      double velocity = (1.5 / Math.cbrt(Math.exp(x) / base) - 0.5) / base;
      meanVelocity += 0.05 * Math.exp(proposalTarget.logDensity(x)) * velocity;
    }
    double bias = meanVelocity - SpecialFunctions.trigamma(augmented);
    double exact = SpecialFunctions.trigamma(shape) - 1 / shape;

    GradientEstimator<Gamma> estimator = Rsvi.withAugmentation(steps).withoutCorrection().gamma();
    assertThat(estimator.isBiased()).isTrue();
    Gamma q = Gamma.withMean(shape, 1);
    // The value 1e9 would wreck the mean if any correction were left.
    MonteCarlo.of(DRAWS, () -> estimator.draw(q, random).gradient(1e9, 1))
        .assertMean(exact + bias, 1);
  }

  @Test
  void droppingTheCorrectionShowsWhereRejectionsAreCommon() {
    Rsvi dropped = RSVI.withoutCorrection();
    // The exact values are means of the velocities, which have closed forms.
    assertRelativeBias(dropped.normalTail(), new NormalTail(1), 0, 0, -0.121);
    assertRelativeBias(dropped.vonMises(), new VonMises(0, 2), 1, 1, -0.485);
    assertThat(
            Stream.of(
                dropped.beta(),
                dropped.dirichlet(),
                dropped.studentT(),
                dropped.chiSquared(),
                dropped.fisherF(),
                dropped.nakagami()))
        .allMatch(GradientEstimator::isBiased);
  }

  @ParameterizedTest
  @CsvSource({"0.1,0.5", "1,3", "300,800"})
  void theZeroCorrectionBetaSolvesForItsScale(double alpha, double beta) {
    GradientEstimator<Beta> estimator = Grep.zeroCorrectionBeta();
    assertThat(estimator.isBiased()).isTrue();
    Beta q = new Beta(alpha, beta);
    double centre = SpecialFunctions.digamma(alpha) - SpecialFunctions.digamma(beta);
    double[] shift = {SpecialFunctions.trigamma(alpha), -SpecialFunctions.trigamma(beta)};
    for (Draw draw : estimator.draws(q, 100, random)) {
      assertThat(draw.correction()).containsOnly(0);
      // The transport equation holds at the draw, for the linear velocity through the centre.
      double x = draw.point()[0];
      double densitySlope = alpha - (alpha + beta) * SpecialFunctions.sigmoid(x);
      double[] velocity = draw.gradient(0, 1);
      for (int i = 0; i < 2; i++) {
        double stretch = (velocity[i] - shift[i]) / (x - centre);
        assertThat(q.score(x)[i] + densitySlope * velocity[i] + stretch)
            .isCloseTo(0, within(1e-7 * (1 + Math.abs(stretch))));
      }
    }
  }

  /**
   * The relative bias for E z. The estimates have no mean, so they are clipped, and the expected
   * values are Cauchy principal values from adaptive quadrature.
   */
  @ParameterizedTest
  @CsvSource({"0.1,0.887", "1,0.130"})
  void theZeroCorrectionBetaHasTheBiasThatQuadratureGives(double alpha, double bias) {
    Beta q = new Beta(alpha, 2 * alpha);
    GradientEstimator<Beta> estimator = Grep.zeroCorrectionBeta();
    MonteCarlo error =
        MonteCarlo.of(
            3 * DRAWS,
            () -> {
              Draw draw = estimator.draw(q, random);
              double slope = Math.exp(q.link().logJacobian(draw.point()[0]));
              double relative = draw.gradient(0, slope)[0] / (2 / (9 * alpha)) - 1;
              return new double[] {Math.max(-100, Math.min(100, relative))};
            });
    error.assertMean(bias);
    assertThat(error.standardError(0)).isLessThan(bias / 10);
  }

  private <F extends Family<F>> void assertRelativeBias(
      GradientEstimator<F> estimator, F q, int probeIndex, int parameter, double bias) {
    assertThat(estimator.isBiased()).isTrue();
    Probe probe = ClosedForms.probes(q).get(probeIndex);
    MonteCarlo estimate = MonteCarlo.of(DRAWS, () -> probe.estimate(estimator.draw(q, random)));
    assertThat(estimate.mean()[parameter])
        .isCloseTo(
            (1 + bias) * probe.gradient()[parameter],
            within(MonteCarlo.STANDARD_ERRORS * estimate.standardError(parameter)));
  }
}
