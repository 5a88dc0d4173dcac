package sparksvi.gradient;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import sparksvi.MonteCarlo;
import sparksvi.family.MultivariateNormal;
import sparksvi.math.RandomStream;

class FullCovarianceTest {
  private static final int DRAWS = 30_000;
  private static final double[] WAVE = {0.5, -0.4, 0.3};
  private static final MultivariateNormal CORRELATED =
      new MultivariateNormal(
          new double[] {1, -0.5, 0.2}, new double[][] {{1, 0, 0}, {0.8, 0.1, 0}, {-1.5, 1, 2}});

  private final RandomStream random = RandomStream.of(4);

  static Stream<GradientEstimator<MultivariateNormal>> estimators() {
    return Stream.of(
        Advi.fullRank(),
        Advi.fullRank(AntitheticSampler.exact(MomentSampler.MARSAGLIA)),
        Pathwise.optimalTransport());
  }

  /** {@code E cos(w'z) = cos(w'mean) exp(-|L'w|^2 / 2)}. */
  @ParameterizedTest
  @MethodSource("estimators")
  void isUnbiasedOnACosine(GradientEstimator<MultivariateNormal> estimator) {
    double[] exact =
        MonteCarlo.gradientOf(
            parameters -> {
              MultivariateNormal q = CORRELATED.withParameters(parameters);
              double[][] factor = q.cholesky();
              double square =
                  IntStream.range(0, 3)
                      .mapToDouble(j -> phase(factor[0][j], factor[1][j], factor[2][j]))
                      .map(entry -> entry * entry)
                      .sum();
              return Math.cos(phase(q.mean())) * Math.exp(-square / 2);
            },
            CORRELATED.parameters());
    MonteCarlo.of(DRAWS / 6, () -> cosineGradient(estimator.draws(CORRELATED, 6, random)))
        .assertMean(exact);
  }

  /** Equations 34 and 35 of Jankowiak and Obermeyer's supplement, entry by entry. */
  @Test
  void varianceOnALinearFunctionIsThePapers() {
    double[] kappa = {3, -1, 0.5, 2};
    MultivariateNormal unit = MultivariateNormal.isotropic(new double[4], 1);
    double[] plain = variances(Advi.fullRank(), unit, kappa);
    double[] transport = variances(Pathwise.optimalTransport(), unit, kappa);
    double tolerance = MonteCarlo.STANDARD_ERRORS * Math.sqrt(2.0 / DRAWS);
    for (int a = 1; a < 4; a++) {
      for (int b = 0; b < a; b++) {
        int entry = 4 + a * (a + 1) / 2 + b;
        assertThat(plain[entry] / (kappa[a] * kappa[a])).isCloseTo(1, within(tolerance));
        assertThat(transport[entry] / ((kappa[a] * kappa[a] + kappa[b] * kappa[b]) / 4))
            .isCloseTo(1, within(tolerance));
      }
    }
  }

  /** A linear velocity M z is free of rotation when M is symmetric, that is u'Mz = z'Mu. */
  @Test
  void theTransportVelocityHasNoRotation() {
    List<Draw> pair = Pathwise.optimalTransport().draws(CORRELATED, 2, random);
    double[] one = pair.get(0).gradient(0, centred(pair.get(1)));
    double[] other = pair.get(1).gradient(0, centred(pair.get(0)));
    assertThat(Arrays.copyOfRange(one, 3, 9))
        .containsExactly(Arrays.copyOfRange(other, 3, 9), within(1e-10));
  }

  private double[] variances(
      GradientEstimator<MultivariateNormal> estimator, MultivariateNormal q, double[] slope) {
    Stream<Draw> draws = estimator.draws(q, DRAWS, random).stream();
    return MonteCarlo.of(DRAWS, draws.map(d -> d.gradient(0, slope)).iterator()::next).variance();
  }

  private static double[] cosineGradient(List<Draw> draws) {
    double[] mean = new double[9];
    for (Draw draw : draws) {
      double phase = phase(draw.point());
      double[] slope = Arrays.stream(WAVE).map(w -> -w * Math.sin(phase)).toArray();
      double[] gradient = draw.gradient(Math.cos(phase), slope);
      Arrays.setAll(mean, i -> mean[i] + gradient[i] / draws.size());
    }
    return mean;
  }

  private static double phase(double... z) {
    return WAVE[0] * z[0] + WAVE[1] * z[1] + WAVE[2] * z[2];
  }

  private static double[] centred(Draw draw) {
    return IntStream.range(0, 3).mapToDouble(i -> draw.point()[i] - CORRELATED.mean()[i]).toArray();
  }
}
