package sparksvi.family;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.MultivariateNormalDistribution;
import org.apache.commons.statistics.distribution.BetaDistribution;
import org.apache.commons.statistics.distribution.ChiSquaredDistribution;
import org.apache.commons.statistics.distribution.ContinuousDistribution;
import org.apache.commons.statistics.distribution.FDistribution;
import org.apache.commons.statistics.distribution.GammaDistribution;
import org.apache.commons.statistics.distribution.LogNormalDistribution;
import org.apache.commons.statistics.distribution.NakagamiDistribution;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.apache.commons.statistics.distribution.TDistribution;
import org.apache.commons.statistics.distribution.TruncatedNormalDistribution;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import sparksvi.BadInputException;
import sparksvi.MonteCarlo;
import sparksvi.internal.kernel.SpecialFunctions;
import sparksvi.math.RandomStream;

class FamiliesTest {
  private static final int DRAWS = 10_000;
  private static final double INFINITY = Double.POSITIVE_INFINITY;
  private static final MultivariateNormal PLANAR =
      new MultivariateNormal(new double[] {1, -2}, new double[][] {{2, 0}, {-1, 0.5}});

  private final RandomStream random = RandomStream.of(2);

  static Stream<Arguments> withReferences() {
    return Stream.of(
        arguments(new Gamma(0.1, 4), GammaDistribution.of(0.1, 0.25)),
        arguments(new Gamma(1, 4), GammaDistribution.of(1, 0.25)),
        arguments(new Gamma(1e5, 4), GammaDistribution.of(1e5, 0.25)),
        arguments(new Beta(0.3, 2), BetaDistribution.of(0.3, 2)),
        arguments(new Beta(66575, 1.5), BetaDistribution.of(66575, 1.5)),
        arguments(new ChiSquared(3), ChiSquaredDistribution.of(3)),
        arguments(new FisherF(3, 8), FDistribution.of(3, 8)),
        arguments(new Nakagami(0.8, 5), NakagamiDistribution.of(0.8, 5)),
        arguments(new StudentT(1.5, 0, 1), TDistribution.of(1.5)),
        arguments(new Normal(1, 3), NormalDistribution.of(1, 3)),
        arguments(Normal.logNormal(1, 3), LogNormalDistribution.of(1, 3)),
        arguments(new TruncatedNormal(1, 2, 2, 7), TruncatedNormalDistribution.of(1, 2, 2, 7)),
        arguments(new NormalTail(0.2), TruncatedNormalDistribution.of(0, 1, 0.2, INFINITY)),
        arguments(new NormalTail(4), TruncatedNormalDistribution.of(0, 1, 4, INFINITY)));
  }

  static Stream<Univariate<?>> univariates() {
    return Stream.of(
        new Gamma(0.001, 2),
        new Gamma(3, 2),
        new Beta(0.001, 0.002),
        new Beta(2, 5),
        new StudentT(2.5, 1, 3),
        Normal.logitNormal(1, 2),
        Normal.logitNormal(-20, 40),
        Mixture.of(List.of(new Normal(0.5, 0.01), new Normal(1, 2)), 1, 3),
        Mixture.of(List.of(new StudentT(1, 0, 1), new StudentT(4, 3, 2)), 1, 3),
        Mixture.of(List.of(new Gamma(0.1, 1), new Gamma(20, 3)), 2, 1));
  }

  static Stream<Object> all() {
    return Stream.of(
            withReferences().map(pair -> pair.get()[0]),
            univariates(),
            Stream.of(
                new Dirichlet(0.1, 2, 30),
                new TruncatedNormal(1, 2, -INFINITY, 0.5),
                new VonMises(1, 0.5),
                new VonMises(1, 80),
                PLANAR))
        .flatMap(group -> group);
  }

  @ParameterizedTest
  @MethodSource("withReferences")
  void drawsAndEntropiesMatchAReference(Family<?> q, ContinuousDistribution reference) {
    double[] draws = sample(() -> q.link().inverse(q.draw(random)[0]));
    MonteCarlo.assertDistribution(draws, reference::cumulativeProbability);
    assertMeanOf(q, x -> -reference.logDensity(q.link().inverse(x[0])), q.entropy());
  }

  @ParameterizedTest
  @MethodSource("all")
  void theLinkedEntropyAndItsGradientAreConsistent(Family<?> q) {
    assertMeanOf(
        q, x -> Arrays.stream(x).map(q.link()::logJacobian).sum(), q.entropy() - q.linkedEntropy());
    assertGradient(q.linkedEntropyGradient(), p -> q.withParameters(p).linkedEntropy(), q);
    assertThat(q.constraints()).hasSize(q.parameters().length);
  }

  @ParameterizedTest
  @MethodSource("univariates")
  void densityDistributionScoreAndVelocityAgree(Univariate<?> q) {
    MonteCarlo.assertDistribution(sample(() -> q.draw(random)[0]), q::cumulative);
    assertMeanOf(q, x -> -q.logDensity(x[0]), q.linkedEntropy());
    for (int i = 0; i < 5; i++) {
      double x = q.draw(random)[0];
      double density = Math.exp(q.logDensity(x));
      assertGradient(q.score(x), p -> q.withParameters(p).logDensity(x), q);
      assertGradient(q.velocity(x), p -> -q.withParameters(p).cumulative(x) / density, q);
    }
  }

  @Test
  void quadratureMatchesClosedForms() {
    Gamma gamma = new Gamma(0.3, 2);
    assertThat(Mixture.of(List.of(gamma, gamma), 1, 2).entropy())
        .isCloseTo(gamma.entropy(), within(1e-6));
    Mixture<Normal> apart = Mixture.of(List.of(new Normal(0, 1e-3), new Normal(1e4, 10)), 1, 1);
    assertThat(apart.entropy()).isCloseTo(new Normal(0, 0.1).entropy() + Math.log(2), within(1e-6));
  }

  @Test
  void divergencesAreMeanLogRatios() {
    Gamma gamma = new Gamma(0.5, 2);
    assertDivergence(gamma, gamma.klDivergence(new Gamma(3, 4)), GammaDistribution.of(3, 0.25));
    Beta beta = new Beta(2, 3);
    assertDivergence(beta, beta.klDivergence(new Beta(5, 0.5)), BetaDistribution.of(5, 0.5));
    ChiSquared chi = new ChiSquared(3);
    assertDivergence(chi, chi.klDivergence(new ChiSquared(7)), ChiSquaredDistribution.of(7));
    Nakagami root = new Nakagami(1, 2);
    assertDivergence(root, root.klDivergence(new Nakagami(3, 1)), NakagamiDistribution.of(3, 1));
    Normal log = Normal.logNormal(1, 0.5);
    assertDivergence(log, log.klDivergence(Normal.logNormal(0, 2)), LogNormalDistribution.of(0, 2));
  }

  @Test
  void multivariateEntropiesAndDivergencesAreMeanLogDensities() {
    // Dirichlet(1, 2, 3) has the density 60 z1 z2^2.
    Dirichlet simplex = new Dirichlet(4, 0.5, 2);
    assertMeanOf(
        simplex,
        x -> -Math.log(60) - x[1] - 2 * x[2],
        simplex.klDivergence(new Dirichlet(1, 2, 3)) + simplex.entropy());
    assertThat(new Dirichlet(1, 1, 1).entropy()).isCloseTo(-Math.log(2), within(1e-14));

    MultivariateNormalDistribution reference =
        new MultivariateNormalDistribution(PLANAR.mean(), new double[][] {{4, -2}, {-2, 1.25}});
    assertMeanOf(PLANAR, x -> -Math.log(reference.density(x)), PLANAR.entropy());
    MultivariateNormal other =
        new MultivariateNormal(new double[] {0, -1}, new double[][] {{1, 0}, {0.3, 0.5}});
    assertMeanOf(
        other, x -> -Math.log(reference.density(x)), other.klDivergence(PLANAR) + other.entropy());
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.01, 2, 24, 26, 3000})
  void vonMisesMatchesItsIntegral(double concentration) {
    double step = 2 * Math.PI / 2000;
    double logNormalizer =
        Math.log(step)
            + SpecialFunctions.logSumExp(
                DoubleStream.iterate(0, i -> i + 1)
                    .limit(2000)
                    .map(i -> concentration * Math.cos(i * step))
                    .toArray());
    VonMises q = new VonMises(1, concentration);
    assertThat(q.entropy())
        .isCloseTo(logNormalizer - concentration * q.meanCosine(), within(1e-10));
    ToDoubleFunction<double[]> surprise = x -> logNormalizer - concentration * Math.cos(x[0] - 1);
    assertMeanOf(q, surprise, q.entropy());
    VonMises other = new VonMises(2, 3);
    assertMeanOf(other, surprise, other.klDivergence(q) + other.entropy());
  }

  @Test
  void aTinyBetaPutsHalfItsDrawsAtEachEnd() {
    Beta q = new Beta(0.001, 0.001);
    // The density between 0.1 and 0.9 is about 0.0005 / (z (1 - z)).
    double eachEnd = (1 - 0.001 * Math.log(9)) / 2;
    assertMeanOf(q, x -> q.link().inverse(x[0]) < 0.1 ? 1 : 0, eachEnd);
    assertMeanOf(q, x -> q.link().inverse(x[0]) > 0.9 ? 1 : 0, eachEnd);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-5, 1e-3, 0.1})
  void aTinyGammaHasTheRightMeanLog(double shape) {
    assertMeanOf(new Gamma(shape, 1), x -> x[0], SpecialFunctions.digamma(shape));
  }

  @Test
  void badParametersAreNamed() {
    assertRefused(() -> new Gamma(-1, 1), "shape", "-1");
    assertRefused(() -> new Beta(1, Double.NaN), "beta", "NaN");
    assertRefused(() -> new Dirichlet(1), "at least 2");
    assertRefused(() -> new Gamma(1, 1).withParameters(1), "length 2");
    assertRefused(() -> new TruncatedNormal(0, 1, 2, 2), "[2.0, 2.0]");
    assertRefused(() -> new TruncatedNormal(0, 1, 50, 60), "within 35");
    assertRefused(
        () -> Mixture.of(List.of(new Normal(0, 1), Normal.logNormal(0, 1)), 1, 1), "link");
    assertRefused(() -> new Normal(0, 1).klDivergence(Normal.logNormal(0, 1)), "LOG");
    assertRefused(
        () -> new MultivariateNormal(new double[2], new double[][] {{1, 3}, {0, 1}}), "column 1");
  }

  private double[] sample(DoubleSupplier draw) {
    return DoubleStream.generate(draw).limit(DRAWS).toArray();
  }

  private void assertMeanOf(Family<?> q, ToDoubleFunction<double[]> function, double expected) {
    MonteCarlo.of(DRAWS, () -> new double[] {function.applyAsDouble(q.draw(random))})
        .assertMean(expected);
  }

  private void assertDivergence(Family<?> q, double divergence, ContinuousDistribution other) {
    assertMeanOf(q, x -> -other.logDensity(q.link().inverse(x[0])), divergence + q.entropy());
  }

  private static void assertGradient(
      double[] gradient, ToDoubleFunction<double[]> function, Family<?> q) {
    double[] expected = MonteCarlo.gradientOf(function, q.parameters());
    assertThat(gradient).hasSameSizeAs(expected);
    for (int i = 0; i < expected.length; i++) {
      assertThat(gradient[i])
          .as("parameter %d", i)
          .isCloseTo(expected[i], within(1e-5 * (1 + Math.abs(expected[i]))));
    }
  }

  private static void assertRefused(ThrowingCallable call, String... words) {
    assertThatThrownBy(call).isInstanceOf(BadInputException.class).hasMessageContainingAll(words);
  }
}
