package sparksvi.gradient;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import sparksvi.MonteCarlo;
import sparksvi.family.Beta;
import sparksvi.family.ChiSquared;
import sparksvi.family.Dirichlet;
import sparksvi.family.Family;
import sparksvi.family.FisherF;
import sparksvi.family.Gamma;
import sparksvi.family.Mixture;
import sparksvi.family.Nakagami;
import sparksvi.family.Normal;
import sparksvi.family.NormalTail;
import sparksvi.family.StudentT;
import sparksvi.family.TruncatedNormal;
import sparksvi.family.VonMises;
import sparksvi.gradient.ClosedForms.Probe;
import sparksvi.math.RandomStream;

/**
 * Every unbiased estimator on every family that it serves, at small, middling and large parameters:
 * the mean gradient is within five standard errors of a closed form. So that this can fail, each
 * parameter's exact gradient must also be at least ten standard errors from zero.
 */
class UnbiasedEstimatorsTest {
  private static final int DRAWS = 20_000;
  private static final double INFINITY = Double.POSITIVE_INFINITY;

  private static final List<Gamma> GAMMAS =
      Stream.of(1e-5, 1e-3, 0.1, 1.0, 7.0, 1e5).map(shape -> Gamma.withMean(shape, 3)).toList();
  private static final List<Beta> BETAS =
      List.of(
          new Beta(0.001, 0.001),
          new Beta(0.1, 0.5),
          new Beta(1, 3),
          new Beta(300, 800),
          new Beta(66575, 1.5));
  private static final List<Dirichlet> DIRICHLETS =
      List.of(
          new Dirichlet(0.001, 0.002, 0.001),
          new Dirichlet(1, 2, 0.5),
          new Dirichlet(500, 200, 900));
  private static final List<StudentT> STUDENTS =
      List.of(new StudentT(0.5, -1, 0.01), new StudentT(3, 0.5, 2), new StudentT(60, 100, 50));

  @TestFactory
  Stream<DynamicTest> pathwise() {
    List<Normal> normals = List.of(new Normal(0.2, 1), new Normal(1, 0.5), new Normal(-1, 2));
    return all(
        cases(Pathwise.<Gamma>univariate(), GAMMAS),
        cases(Pathwise.<Beta>univariate(), BETAS),
        cases(Pathwise.dirichlet(), DIRICHLETS),
        cases(Pathwise.<StudentT>univariate(), STUDENTS),
        cases(
            Pathwise.truncatedNormal(),
            List.of(
                new TruncatedNormal(0.01, 0.02, -0.01, 0.02),
                new TruncatedNormal(0, 1, 0, 2),
                new TruncatedNormal(1, 2, -INFINITY, 0.5),
                new TruncatedNormal(-1400, 50, 100, INFINITY))),
        cases(Pathwise.<Mixture<Normal>>univariate(), List.of(Mixture.of(normals, 2, 5, 3))),
        cases(
            Pathwise.<Mixture<Gamma>>univariate(),
            Stream.of(0.01, 2.0, 500.0)
                .map(a -> List.of(new Gamma(a, 1), new Gamma(2 * a, 2 + 2 / Math.sqrt(a))))
                .map(components -> Mixture.of(components, 0.4, 0.6))
                .toList()),
        cases(
            Pathwise.<Mixture<Beta>>univariate(),
            List.of(Mixture.of(List.of(new Beta(1, 3), new Beta(2, 1)), 1, 2))));
  }

  @TestFactory
  Stream<DynamicTest> rsviThroughGammas() {
    return Stream.of(0, 1, 4)
        .map(Rsvi::withAugmentation)
        .flatMap(
            rsvi ->
                all(
                    cases(rsvi.gamma(), GAMMAS),
                    cases(rsvi.beta(), BETAS),
                    cases(rsvi.dirichlet(), DIRICHLETS),
                    cases(rsvi.studentT(), STUDENTS),
                    cases(rsvi.chiSquared(), sized(ChiSquared::new)),
                    cases(rsvi.fisherF(), sized(size -> new FisherF(2 * size, 3 * size))),
                    cases(rsvi.nakagami(), sized(size -> new Nakagami(size, 2 * size)))));
  }

  @TestFactory
  Stream<DynamicTest> rsviWithItsOwnSamplers() {
    Rsvi rsvi = Rsvi.withAugmentation(0);
    return all(
        cases(rsvi.normalTail(), Stream.of(0.05, 1.0, 12.0).map(NormalTail::new).toList()),
        cases(rsvi.vonMises(), Stream.of(0.2, 2.0, 500.0).map(k -> new VonMises(1, k)).toList()));
  }

  @TestFactory
  Stream<DynamicTest> grep() {
    return all(
        cases(Grep.gamma(), GAMMAS),
        cases(Grep.beta(), BETAS),
        cases(Grep.dirichlet(), DIRICHLETS),
        cases(Grep.logNormal(), sized(size -> Normal.logNormal(size, size))));
  }

  @TestFactory
  Stream<DynamicTest> scoreFunction() {
    // At shape 1e-5 the mean's score is zero in all but one draw in 1e5; no test can resolve that.
    return all(
        cases(ScoreFunction.<Gamma>univariate(), GAMMAS.subList(2, GAMMAS.size())),
        cases(ScoreFunction.<Beta>univariate(), BETAS.subList(0, 4)));
  }

  @TestFactory
  Stream<DynamicTest> advi() {
    return all(
        cases(Advi.meanField(), sized(size -> new Normal(-size, size))),
        cases(Advi.meanField(), sized(size -> Normal.logNormal(size, size))),
        cases(Advi.meanField(), sized(size -> Normal.logitNormal(size, size))));
  }

  private static <F extends Family<F>> Stream<DynamicTest> cases(
      GradientEstimator<F> estimator, List<F> members) {
    return members.stream().map(q -> dynamicTest(q.toString(), () -> assertUnbiased(estimator, q)));
  }

  private static <F extends Family<F>> void assertUnbiased(GradientEstimator<F> estimator, F q) {
    assertThat(estimator.isBiased()).isFalse();
    List<Draw> draws = estimator.draws(q, DRAWS, RandomStream.of(1));
    double[] parameters = q.parameters();
    double[] signalToNoise = new double[parameters.length];
    for (Probe probe : ClosedForms.probes(q)) {
      MonteCarlo estimate =
          MonteCarlo.of(DRAWS, draws.stream().map(probe::estimate).iterator()::next);
      estimate.assertMean(probe.gradient());
      for (int i = 0; i < parameters.length; i++) {
        double ratio = Math.abs(probe.gradient()[i]) / (estimate.standardError(i) + 1e-300);
        signalToNoise[i] = Math.max(signalToNoise[i], ratio);
      }
    }
    for (int i = 0; i < parameters.length; i++) {
      if (Double.isFinite(parameters[i])) {
        assertThat(signalToNoise[i]).as("signal to noise of %d in %s", i, q).isGreaterThan(10);
      }
    }
    MonteCarlo.of(DRAWS, draws.stream().map(Draw::correction).iterator()::next)
        .assertMean(new double[parameters.length]);
  }

  private static <F> List<F> sized(Function<Double, F> member) {
    return Stream.of(0.01, 2.0, 1000.0).map(member).toList();
  }

  @SafeVarargs
  private static Stream<DynamicTest> all(Stream<DynamicTest>... groups) {
    return Stream.of(groups).flatMap(Function.identity());
  }
}
