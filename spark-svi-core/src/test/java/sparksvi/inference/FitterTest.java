package sparksvi.inference;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static sparksvi.internal.kernel.SpecialFunctions.logGamma;
import static sparksvi.internal.kernel.SpecialFunctions.sigmoid;
import static sparksvi.internal.kernel.SpecialFunctions.softplus;

import java.util.List;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import sparksvi.BadInputException;
import sparksvi.MonteCarlo;
import sparksvi.family.Beta;
import sparksvi.family.Dirichlet;
import sparksvi.family.Family;
import sparksvi.family.Gamma;
import sparksvi.family.Mixture;
import sparksvi.family.MultivariateNormal;
import sparksvi.family.Normal;
import sparksvi.family.StudentT;
import sparksvi.family.TruncatedNormal;
import sparksvi.family.Univariate;
import sparksvi.family.VonMises;
import sparksvi.gradient.Advi;
import sparksvi.gradient.GradientEstimator;
import sparksvi.gradient.Grep;
import sparksvi.gradient.Pathwise;
import sparksvi.gradient.Rsvi;
import sparksvi.gradient.ScoreFunction;
import sparksvi.math.RandomStream;
import sparksvi.optim.Adam;
import sparksvi.optim.AdaptiveStep;

class FitterTest {
  /** In nats. Moving a normal by a seventh of its standard deviation costs this much. */
  private static final double NEAR = 0.01;

  private static final Rsvi RSVI = Rsvi.withAugmentation(4);

  /** The counts 3, 5 and 4 under a Gamma(1, 1) prior, so the posterior is Gamma(13, 4). */
  private static final LogDensity GAMMA_POISSON =
      (z, gradient) -> {
        gradient[0] = 12 / z[0] - 4;
        return 12 * Math.log(z[0]) - 4 * z[0] - Math.log(6 * 120 * 24);
      };

  /** 30 successes and 10 failures under a uniform prior, so the posterior is Beta(31, 11). */
  private static final LogDensity BETA_BERNOULLI =
      (z, gradient) -> {
        gradient[0] = 30 / z[0] - 10 / (1 - z[0]);
        return 30 * Math.log(z[0]) + 10 * Math.log1p(-z[0]);
      };

  static Stream<GradientEstimator<Gamma>> gammaEstimators() {
    return Stream.of(
        Pathwise.<Gamma>univariate(),
        RSVI.gamma(),
        Grep.gamma(),
        ScoreFunction.<Gamma>univariate());
  }

  static Stream<GradientEstimator<Beta>> betaEstimators() {
    return Stream.of(
        Pathwise.<Beta>univariate(), RSVI.beta(), Grep.beta(), ScoreFunction.<Beta>univariate());
  }

  static Stream<GradientEstimator<Dirichlet>> dirichletEstimators() {
    return Stream.of(Pathwise.dirichlet(), RSVI.dirichlet(), Grep.dirichlet());
  }

  static Stream<GradientEstimator<MultivariateNormal>> fullRankEstimators() {
    return Stream.of(Advi.fullRank(), Pathwise.optimalTransport());
  }

  @ParameterizedTest
  @MethodSource("gammaEstimators")
  void gammaPoissonReachesThePosteriorAndTheEvidence(GradientEstimator<Gamma> estimator) {
    Problem problem = new Problem();
    Latent<Gamma> rate = problem.latent("rate", new Gamma(1, 1), estimator);
    problem.term(GAMMA_POISSON, rate);
    Fit fit = new Fitter().setControlVariateDraws(8).fit(problem);
    double gap = fit.posterior(rate).klDivergence(new Gamma(13, 4));
    assertThat(gap).isLessThan(NEAR);
    double evidence = logGamma(13) - 13 * Math.log(4) - Math.log(6 * 120 * 24);
    RandomStream seeds = RandomStream.of(7);
    MonteCarlo.of(100, () -> new double[] {fit.elbo(50, seeds.nextLong())})
        .assertMean(evidence - gap);
  }

  @ParameterizedTest
  @MethodSource("betaEstimators")
  void betaBernoulliReachesThePosterior(GradientEstimator<Beta> estimator) {
    Beta fitted = fit(new Beta(1, 1), estimator, BETA_BERNOULLI);
    assertThat(fitted.klDivergence(new Beta(31, 11))).isLessThan(NEAR);
  }

  @ParameterizedTest
  @MethodSource("dirichletEstimators")
  void dirichletMultinomialReachesThePosterior(GradientEstimator<Dirichlet> estimator) {
    double[] counts = {12, 0, 3, 25};
    LogDensity multinomial =
        (z, gradient) -> {
          double sum = 0;
          for (int k = 0; k < z.length; k++) {
            gradient[k] = counts[k] / z[k];
            sum += counts[k] * Math.log(z[k]);
          }
          return sum;
        };
    Dirichlet fitted = fit(new Dirichlet(1, 1, 1, 1), estimator, multinomial);
    assertThat(fitted.klDivergence(new Dirichlet(13, 1, 4, 26))).isLessThan(NEAR);
  }

  @Test
  void thePapersStepSizeConvergesToo() {
    Problem problem = new Problem();
    Latent<Gamma> rate = problem.latent("rate", new Gamma(1, 1), RSVI.gamma());
    problem.term(GAMMA_POISSON, rate);
    Fit fit = new Fitter().setStepRule(new AdaptiveStep(1)).fit(problem);
    assertThat(fit.posterior(rate).klDivergence(new Gamma(13, 4))).isLessThan(NEAR);
  }

  @ParameterizedTest
  @CsvSource({"0.001,0.002", "3000,7000", "66575,1.5"})
  void linkedTermsFitExtremeBetasFromAUniformStart(double alpha, double beta) {
    Problem problem = new Problem();
    Latent<Beta> share = problem.latent("share", new Beta(1, 1), Pathwise.univariate());
    problem.linkedTerm(
        (x, gradient) -> {
          gradient[0] = (alpha - 1) * sigmoid(-x[0]) - (beta - 1) * sigmoid(x[0]);
          return (1 - alpha) * softplus(-x[0]) + (1 - beta) * softplus(x[0]);
        },
        share);
    Beta fitted = new Fitter().fit(problem).posterior(share);
    assertThat(fitted.klDivergence(new Beta(alpha, beta))).isLessThan(NEAR);
  }

  @ParameterizedTest
  @CsvSource({"0.1,0.3", "1e6,1e3", "5,1e6"})
  void theDefaultsFitGammasFarFromTheStart(double shape, double rate) {
    LogDensity density =
        (z, gradient) -> {
          gradient[0] = (shape - 1) / z[0] - rate;
          return (shape - 1) * Math.log(z[0]) - rate * z[0];
        };
    Gamma fitted = fit(new Gamma(1, 1), Pathwise.univariate(), density);
    assertThat(fitted.klDivergence(new Gamma(shape, rate))).isLessThan(NEAR);
  }

  /** With a flat density the ELBO is the entropy, which the family integrates by itself. */
  @ParameterizedTest
  @ValueSource(doubles = {0.05, 1, 20})
  void theLogitNormalsJacobianIsCounted(double scale) {
    Normal q = Normal.logitNormal(0.7, scale);
    Problem problem = new Problem();
    Latent<Normal> share = problem.latent("share", q, Advi.meanField());
    problem.term((z, gradient) -> 0, share);
    gradients(new Fitter(), problem, share)
        .assertMean(MonteCarlo.gradientOf(p -> q.withParameters(p).entropy(), q.parameters()));
  }

  @ParameterizedTest
  @MethodSource("fullRankEstimators")
  void aFullCovarianceFitFindsTheCorrelation(GradientEstimator<MultivariateNormal> estimator) {
    LogDensity chain =
        (z, gradient) -> {
          double second = (z[1] - 2 * z[0]) / 0.5;
          gradient[0] = 1 - z[0] + 4 * second;
          gradient[1] = -2 * second;
          return -((z[0] - 1) * (z[0] - 1) + second * second) / 2;
        };
    MultivariateNormal exact =
        new MultivariateNormal(new double[] {1, 2}, new double[][] {{1, 0}, {2, 0.5}});
    MultivariateNormal start = MultivariateNormal.isotropic(new double[2], 1);
    assertThat(fit(start, estimator, chain).klDivergence(exact)).isLessThan(NEAR);
  }

  @Test
  void theOtherFamiliesRecoverTheirOwnMembers() {
    assertRecovers(new StudentT(10, 0, 1), new StudentT(2, 3, 0.5));
    assertRecovers(
        Mixture.of(List.of(new Normal(-1, 1), new Normal(1, 1)), 1, 1),
        Mixture.of(List.of(new Normal(-1.5, 0.7), new Normal(2, 1)), 1, 3));

    LogDensity circular =
        (z, gradient) -> {
          gradient[0] = -6 * Math.sin(z[0] - 2);
          return 6 * Math.cos(z[0] - 2);
        };
    assertThat(fit(new VonMises(0, 1), RSVI.vonMises(), circular).klDivergence(new VonMises(2, 6)))
        .isLessThan(NEAR);

    LogDensity bell =
        (z, gradient) -> {
          gradient[0] = 4 * (1 - z[0]);
          return -2 * (z[0] - 1) * (z[0] - 1);
        };
    assertThat(fit(new TruncatedNormal(2, 1, 0, 3), Pathwise.truncatedNormal(), bell).parameters())
        .containsExactly(new double[] {1, 0.5, 0, 3}, within(0.06))
        .endsWith(0, 3);
  }

  @Test
  void raoBlackwellizationAndControlVariatesEachLowerTheVarianceAndKeepTheMean() {
    Gamma q = new Gamma(6, 2);
    double[] exact =
        MonteCarlo.gradientOf(
            p -> -q.withParameters(p).klDivergence(new Gamma(13, 4)), q.parameters());
    double previous = Double.POSITIVE_INFINITY;
    for (int refinements = 0; refinements < 3; refinements++) {
      Problem problem = new Problem();
      Latent<Gamma> rate = problem.latent("rate", q, ScoreFunction.univariate());
      Latent<Beta> share = problem.latent("share", new Beta(2, 2), ScoreFunction.univariate());
      problem.term(GAMMA_POISSON, rate);
      Latent<?>[] listed =
          refinements == 0 ? new Latent<?>[] {share, rate} : new Latent<?>[] {share};
      problem.term(BETA_BERNOULLI, listed);
      Fitter fitter = new Fitter().setControlVariateDraws(refinements == 2 ? 8 : 0);
      MonteCarlo gradient = gradients(fitter, problem, rate);
      gradient.assertMean(exact);
      assertThat(gradient.variance()[1]).isLessThan(previous / 3);
      previous = gradient.variance()[1];
    }
  }

  @Test
  void theSeedDecidesTheFit() {
    Problem problem = new Problem();
    problem.term(GAMMA_POISSON, problem.latent("rate", new Gamma(1, 1), RSVI.gamma()));
    Fitter fitter = new Fitter().setNumSteps(20);
    assertThat(fitter.fit(problem).trace())
        .hasSize(20)
        .isEqualTo(fitter.fit(problem).trace())
        .isNotEqualTo(fitter.setSeed(1).fit(problem).trace());
  }

  @Test
  void faultsAreNamed() {
    Problem problem = new Problem();
    assertRefused(() -> new Fitter().fit(problem), "no latents");
    Latent<Gamma> rate = problem.latent("rate", new Gamma(1, 1), Pathwise.univariate());
    assertRefused(() -> new Fitter().fit(problem), "No term", "'rate'");
    assertRefused(() -> problem.term(GAMMA_POISSON, rate, rate), "once");
    assertRefused(() -> new Problem().term(GAMMA_POISSON, rate), "another problem");
    problem.term(GAMMA_POISSON, rate);
    assertRefused(() -> new Fitter().setStepRule(new Adam(1e4)).fit(problem), "At step", "finite");
    assertRefused(
        () -> fit(new Gamma(1e-5, 1), Pathwise.univariate(), GAMMA_POISSON),
        "At step 1:",
        "linkedTerm");
    assertRefused(() -> new Fitter().setNumDraws(0), "numDraws", "0");
    assertRefused(() -> new Fitter().setCooldown(2), "cooldown", "2");
  }

  private static <F extends Family<F>> F fit(
      F start, GradientEstimator<F> estimator, LogDensity density) {
    Problem problem = new Problem();
    Latent<F> latent = problem.latent("z", start, estimator);
    problem.term(density, latent);
    return new Fitter().setControlVariateDraws(8).fit(problem).posterior(latent);
  }

  private static <F extends Univariate<F>> void assertRecovers(F start, F target) {
    LogDensity density =
        (z, gradient) -> {
          gradient[0] = MonteCarlo.gradientOf(x -> target.logDensity(x[0]), z)[0];
          return target.logDensity(z[0]);
        };
    F fitted = fit(start, Pathwise.univariate(), density);
    RandomStream random = RandomStream.of(8);
    double divergence =
        Stream.generate(() -> fitted.draw(random)[0])
            .limit(10_000)
            .mapToDouble(x -> fitted.logDensity(x) - target.logDensity(x))
            .average()
            .orElseThrow();
    assertThat(divergence).as(fitted.toString()).isLessThan(NEAR);
  }

  private static MonteCarlo gradients(Fitter fitter, Problem problem, Latent<?> latent) {
    RandomStream seeds = RandomStream.of(9);
    return MonteCarlo.of(
        3000, () -> fitter.setSeed(seeds.nextLong()).estimate(problem).gradient(latent));
  }

  private static void assertRefused(ThrowingCallable call, String... words) {
    assertThatThrownBy(call).isInstanceOf(BadInputException.class).hasMessageContainingAll(words);
  }
}
