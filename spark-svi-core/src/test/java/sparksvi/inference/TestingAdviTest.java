package sparksvi.inference;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import sparksvi.MonteCarlo;
import sparksvi.family.Link;
import sparksvi.family.Normal;
import sparksvi.gradient.Advi;
import sparksvi.gradient.AntitheticSampler;
import sparksvi.gradient.GradientEstimator;
import sparksvi.gradient.MomentSampler;
import sparksvi.math.RandomStream;

/**
 * The four models of Kucukelbir's "Testing ADVI": a normal mean, in one dimension or several, free
 * or positive. The note fixes the multivariate posteriors' variance at 1; here that is where the
 * ELBO and its gradient are checked, and the fits then free it.
 */
class TestingAdviTest {
  private static final double LOG_TWO_PI = Math.log(2 * Math.PI);

  /** In coordinate d, {@code centres[d]} holds the prior mean and then the observations. */
  private record Model(double[][] centres, double[] variances, Link link, double startScale) {
    double[] start() {
      return IntStream.range(0, 2 * centres.length)
          .mapToDouble(i -> i % 2 == 0 ? 0.3 - 0.2 * i : startScale)
          .toArray();
    }

    List<Latent<Normal>> addTo(Problem problem, GradientEstimator<Normal> estimator) {
      List<Latent<Normal>> latents = new ArrayList<>();
      for (int d = 0; d < centres.length; d++) {
        Normal q = new Normal(start()[2 * d], startScale, link);
        latents.add(problem.latent("theta" + d, q, estimator));
      }
      problem.term(this::logJoint, latents.toArray(Latent<?>[]::new));
      return latents;
    }

    double logJoint(double[] theta, double[] gradient) {
      double sum = 0;
      for (int d = 0; d < theta.length; d++) {
        for (int i = 0; i < variances.length; i++) {
          double miss = centres[d][i] - theta[d];
          sum -= (LOG_TWO_PI + Math.log(variances[i]) + miss * miss / variances[i]) / 2;
          gradient[d] += miss / variances[i];
        }
      }
      return sum;
    }

    /** The note's closed form, at (mean, scale) for each coordinate in turn. */
    double elbo(double[] parameters) {
      double sum = 0;
      for (int d = 0; d < centres.length; d++) {
        double mu = parameters[2 * d];
        double variance = parameters[2 * d + 1] * parameters[2 * d + 1];
        boolean positive = link == Link.LOG;
        double mean = positive ? Math.exp(mu + variance / 2) : mu;
        double square = positive ? Math.exp(2 * mu + 2 * variance) : mu * mu + variance;
        for (int i = 0; i < variances.length; i++) {
          double miss = square - 2 * centres[d][i] * mean + centres[d][i] * centres[d][i];
          sum -= (LOG_TWO_PI + Math.log(variances[i]) + miss / variances[i]) / 2;
        }
        sum += (positive ? mu : 0) + (1 + LOG_TWO_PI + Math.log(variance)) / 2;
      }
      return sum;
    }

    /** Climbs the closed form, with no sampling. */
    double[] optimum() {
      double[] at = start();
      for (int step = 0; step < 5000; step++) {
        double[] gradient = MonteCarlo.gradientOf(this::elbo, at);
        Arrays.setAll(at, i -> at[i] + 0.005 * gradient[i]);
      }
      assertThat(MonteCarlo.gradientOf(this::elbo, at))
          .containsExactly(new double[at.length], within(1e-6));
      return at;
    }

    @Override
    public String toString() {
      return centres.length + " dimensions, link " + link;
    }
  }

  static Stream<Model> models() {
    double[][] one = {{1.5, 1.6, 1.4}};
    double[][] three = {{1.5, 0.7, 2.2}, {0.5, 3, 1}, {-1, 0.4, 1.5}};
    return Stream.of(Link.IDENTITY, Link.LOG)
        .flatMap(
            link ->
                Stream.of(
                    new Model(one, new double[] {4, 0.5, 0.5}, link, 0.6),
                    new Model(three, new double[] {1, 1, 1}, link, 1)));
  }

  @ParameterizedTest
  @MethodSource("models")
  void theElboAndItsGradientMatchTheClosedForm(Model model) {
    double[] gradient = MonteCarlo.gradientOf(model::elbo, model.start());
    double[] exact =
        DoubleStream.concat(DoubleStream.of(model.elbo(model.start())), Arrays.stream(gradient))
            .toArray();
    for (GradientEstimator<Normal> estimator : List.of(Advi.meanField(), antithetic())) {
      estimates(model, estimator).assertMean(exact);
    }
  }

  @ParameterizedTest
  @MethodSource("models")
  void adviConvergesToTheOptimum(Model model) {
    double[] optimum = model.optimum();
    for (GradientEstimator<Normal> estimator : List.of(Advi.meanField(), antithetic())) {
      Problem problem = new Problem();
      List<Latent<Normal>> latents = model.addTo(problem, estimator);
      Fit fit = new Fitter().fit(problem);
      for (int d = 0; d < latents.size(); d++) {
        Normal best = new Normal(optimum[2 * d], optimum[2 * d + 1], model.link);
        assertThat(fit.posterior(latents.get(d)).klDivergence(best)).isLessThan(0.01);
      }
      RandomStream seeds = RandomStream.of(6);
      MonteCarlo.of(100, () -> new double[] {fit.elbo(20, seeds.nextLong())})
          .assertMean(model.elbo(fitted(fit, latents)));
    }
  }

  @Test
  void antitheticDrawsLowerTheVariance() {
    Model model = models().findFirst().orElseThrow();
    double[] plain = estimates(model, Advi.meanField()).variance();
    double[] paired = estimates(model, antithetic()).variance();
    assertThat(paired[1]).as("the mean's gradient is linear in the noise").isLessThan(1e-20);
    assertThat(paired[2]).isLessThan(plain[2] / 2);
  }

  private static double[] fitted(Fit fit, List<Latent<Normal>> latents) {
    return latents.stream()
        .flatMapToDouble(latent -> Arrays.stream(fit.posterior(latent).parameters()))
        .toArray();
  }

  /** Samples the ELBO followed by its gradient. */
  private static MonteCarlo estimates(Model model, GradientEstimator<Normal> estimator) {
    Problem problem = new Problem();
    List<Latent<Normal>> latents = model.addTo(problem, estimator);
    RandomStream seeds = RandomStream.of(5);
    return MonteCarlo.of(
        3000,
        () -> {
          ElboEstimate estimate = new Fitter().setSeed(seeds.nextLong()).estimate(problem);
          DoubleStream gradient =
              latents.stream().flatMapToDouble(latent -> Arrays.stream(estimate.gradient(latent)));
          return DoubleStream.concat(DoubleStream.of(estimate.value()), gradient).toArray();
        });
  }

  private static GradientEstimator<Normal> antithetic() {
    return Advi.meanField(AntitheticSampler.exact(MomentSampler.MARSAGLIA));
  }
}
