package sparksvi.internal.bayes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static sparksvi.internal.bayes.HeldData.only;
import static sparksvi.internal.bayes.HeldData.summary;
import static sparksvi.model.Distribution.bernoulli;
import static sparksvi.model.Distribution.flat;
import static sparksvi.model.Distribution.gamma;
import static sparksvi.model.Distribution.halfCauchy;
import static sparksvi.model.Distribution.halfFlat;
import static sparksvi.model.Distribution.laplace;
import static sparksvi.model.Distribution.normal;
import static sparksvi.model.Distribution.poisson;
import static sparksvi.model.Distribution.uniform;
import static sparksvi.model.Functions.sigmoid;

import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import sparksvi.MonteCarlo;
import sparksvi.internal.posterior.Inference;
import sparksvi.math.RandomStream;
import sparksvi.model.Expr;
import sparksvi.model.ModelRow;

/** Holds whole fits of {@link Inference} to closed forms and to quadrature. */
class PosteriorTest {
  /** From Rubin, "Estimation in Parallel Randomized Experiments". */
  private static final double[] EFFECTS = {28, 8, -3, 7, -1, 1, 18, 12};

  private static final double[] ERRORS = {15, 10, 16, 11, 9, 11, 10, 18};

  static final HeldData SCHOOLS =
      HeldData.of("school y sigma", 8, j -> new double[] {j, EFFECTS[j], ERRORS[j]});

  private final RandomStream random = RandomStream.of(1);

  /** Under flat priors the slope is Student's t with n - 3 degrees of freedom. */
  @Test
  void aRegressionOnAnUncentredColumnHasItsExactPosteriorInAnyUnits() {
    int n = 40;
    HeldData data =
        HeldData.of("x y", n, i -> new double[] {1990 + i, 3e4 * i + 1e5 * random.nextGaussian()});
    double[] y = data.column("y");
    double middle = (n - 1) / 2.0;
    double level = Arrays.stream(y).average().orElseThrow();
    double spread = IntStream.range(0, n).mapToDouble(i -> Math.pow(i - middle, 2)).sum();
    double slope = IntStream.range(0, n).mapToDouble(i -> (i - middle) * y[i]).sum() / spread;
    double squares =
        IntStream.range(0, n)
            .mapToDouble(i -> Math.pow(y[i] - level - slope * (i - middle), 2))
            .sum();

    BayesFit fit = data.fit(regression(1));
    BayesFit scaled = data.fit(regression(1000));

    assertPosterior(fit, only(fit, "slope"), slope, Math.sqrt(squares / (n - 5) / spread));
    assertThat(1000 * only(scaled, "slope").mean())
        .isCloseTo(only(fit, "slope").mean(), within(1e-3 * only(fit, "slope").sd()));
    assertThat(only(scaled, "sigma").sd() / only(fit, "sigma").sd()).isCloseTo(1, within(1e-3));
  }

  /** With flat priors, 1 / sigma^2 is gamma with the shape (rows - cells - 1) / 2. */
  @Test
  void manyCoefficientsOnFewRowsLeaveNoFunnel() {
    int cells = 60;
    HeldData data =
        HeldData.of("cell y", 3 * cells, i -> new double[] {i % cells, random.nextGaussian()});
    double[] y = data.column("y");
    double[] means =
        IntStream.range(0, cells)
            .mapToDouble(k -> (y[k] + y[cells + k] + y[2 * cells + k]) / 3)
            .toArray();
    double squares =
        IntStream.range(0, y.length).mapToDouble(i -> Math.pow(y[i] - means[i % cells], 2)).sum();

    BayesFit fit =
        data.fit(
            row -> {
              Expr sigma = row.sample("sigma", halfFlat());
              row.derive("variance", sigma.times(sigma));
              row.observe(
                  row.field("y"),
                  normal(row.sample("mean", flat(), cells).get(row.field("cell")), sigma));
            });

    double shape = (2 * cells - 1) / 2.0;
    double variance = squares / 2 / (shape - 1);
    assertThat(fit.layout().outer()).isEqualTo(1);
    assertPosterior(fit, only(fit, "variance"), variance, variance / Math.sqrt(shape - 2));
    assertPosterior(fit, only(fit, "mean"), means[0], Math.sqrt(variance / 3));
  }

  /** The rare level's 12 rows are all failures. The other rows fix the intercept at 0. */
  @Test
  void aRareLevelInLargeDataHasItsSkewedPosteriorInFewPasses() {
    BayesFit fit =
        HeldData.of("rare y", 200_000, i -> new double[] {i < 12 ? 1 : 0, i < 12 ? 0 : i % 2})
            .fit(
                row -> {
                  Expr effect = row.sample("effect", normal(0, 8)).times(row.field("rare"));
                  row.observe(
                      row.field("y"), bernoulli(sigmoid(row.sample("a", flat()).plus(effect))));
                });

    double[] sums = new double[3];
    for (double x = -50; x < 10; x += 0.01) {
      for (int power = 0; power < 3; power++) {
        sums[power] += Math.pow(x, power) * Math.exp(-x * x / 128) * Math.pow(1 + Math.exp(x), -12);
      }
    }
    assertMoments(fit, only(fit, "effect"), sums[1] / sums[0], sums[2] / sums[0]);
    assertThat(fit.diagnosis().passes()).isLessThan(20);
  }

  /** The weights sum to 45, and the weighted counts to 60. */
  @Test
  void aWeightMultipliesARowsLogLikelihood() {
    BayesFit fit =
        HeldData.of(
                "y w", 30, i -> new double[] {i % 3 == 0 ? 99 : i % 3 == 1 ? 0 : 2, 1.5 * (i % 3)})
            .fit(
                row ->
                    row.observe(
                        row.field("y"), poisson(row.sample("rate", gamma(2, 1))), row.field("w")));
    assertPosterior(fit, only(fit, "rate"), 62.0 / 46, Math.sqrt(62) / 46);
  }

  /** Given tau, the other variables are normal. */
  @ParameterizedTest
  @ValueSource(strings = {"centred", "not centred", "as a vector"})
  void theFunnelOfEightSchoolsMatchesQuadrature(String form) {
    BayesFit fit =
        SCHOOLS.fit(
            row -> {
              Expr mu = row.sample("mu", normal(0, 5));
              Expr tau = row.sample("tau", halfCauchy(5));
              Expr theta =
                  switch (form) {
                    case "centred" -> row.sampleBy("school", "theta", normal(mu, tau));
                    case "not centred" ->
                        row.derive(
                            "theta", mu.plus(tau.times(row.sampleBy("school", "z", normal(0, 1)))));
                    default -> row.sample("theta", normal(mu, tau), 8).get(row.field("school"));
                  };
              row.observe(row.field("y"), normal(theta, row.field("sigma")));
            });

    double[] sums = new double[5];
    for (double tau = 0.005; tau < 200; tau += 0.01) {
      double precision = 1.0 / 25;
      double pull = 0;
      double log = -Math.log1p(tau * tau / 25);
      for (int j = 0; j < 8; j++) {
        double variance = tau * tau + ERRORS[j] * ERRORS[j];
        precision += 1 / variance;
        pull += EFFECTS[j] / variance;
        log -= (Math.log(variance) + EFFECTS[j] * EFFECTS[j] / variance) / 2;
      }
      double weight = Math.exp(log + (pull * pull / precision - Math.log(precision)) / 2);
      double own = tau * tau / (tau * tau + ERRORS[0] * ERRORS[0]);
      double first = own * EFFECTS[0] + (1 - own) * pull / precision;
      double variance = own * ERRORS[0] * ERRORS[0] + (1 - own) * (1 - own) / precision;
      double[] moments = {1, tau, tau * tau, first, first * first + variance};
      Arrays.setAll(sums, k -> sums[k] + weight * moments[k]);
    }
    assertMoments(fit, only(fit, "tau"), sums[1] / sums[0], sums[2] / sums[0]);
    assertMoments(fit, only(fit, "theta"), sums[3] / sums[0], sums[4] / sums[0]);
  }

  @Test
  void aSkewedPosteriorAndItsEvidenceAreExact() {
    BayesFit fit =
        HeldData.of("y", 5, i -> new double[] {0})
            .fit(row -> row.observe(row.field("y"), poisson(row.sample("rate", gamma(0.5, 1)))));

    assertPosterior(fit, only(fit, "rate"), 0.5 / 6, Math.sqrt(0.5) / 6);
    double error = Math.sqrt(1 / fit.diagnosis().effectiveDraws());
    assertThat(fit.diagnosis().logEvidence())
        .isCloseTo(-Math.log(6) / 2, within(MonteCarlo.STANDARD_ERRORS * error));
  }

  @Test
  void aCornerAtTheModeAndAWallBesideItAreFitted() {
    HeldData data = HeldData.of("y", 20, i -> new double[] {(i + 1) / 100.0});
    BayesFit corner =
        data.fit(row -> row.observe(row.field("y"), normal(row.sample("x", laplace(0, 0.2)), 1)));
    BayesFit wall =
        data.fit(row -> row.observe(row.field("y"), uniform(0, row.sample("x", halfFlat()))));

    assertQuadrature(corner, x -> -Math.abs(x) / 0.2 - 10 * Math.pow(x - 0.105, 2), -2, 2);
    assertQuadrature(wall, x -> -20 * Math.log(x), 0.2, 2);
  }

  /** These are too many groups to store their draws. All is normal, so the answer is exact. */
  @Test
  void aGroupsDrawsKeepTheirCorrelationWithTheGlobals() {
    int groups = 3000;
    HeldData data = HeldData.of("g y", groups, g -> new double[] {g, 3 + random.nextGaussian()});
    BayesFit fit =
        data.fit(
            row -> {
              Expr effect = row.sampleBy("g", "effect", normal(0, 1));
              Expr total = row.derive("total", row.sample("mu", flat()).plus(effect));
              row.observe(row.field("y"), normal(total, 1e-3));
            });

    assertThat(fit.draws().lines()).hasNumberOfRows(groups);
    double level = Arrays.stream(data.column("y")).average().orElseThrow();
    assertPosterior(fit, only(fit, "mu"), level, Math.sqrt(1.0 / groups));
    assertPosterior(fit, summary(fit, "total").get(7), data.column("y")[7], 1e-3);
  }

  /** In a balanced design, a contrast of one factor's groups does not depend on the other's. */
  @Test
  void crossedGroupsShareTheirUncertaintyWithTheIntercept() {
    HeldData data =
        HeldData.of(
            "a b y", 60, i -> new double[] {i % 5, Math.floorDiv(i, 5), random.nextGaussian()});
    BayesFit fit =
        data.fit(
            row -> {
              Expr effects =
                  row.sampleBy("a", "u", normal(0, 2)).plus(row.sampleBy("b", "v", normal(0, 3)));
              row.observe(row.field("y"), normal(row.sample("mu", flat()).plus(effects), 1));
            });

    double level = Arrays.stream(data.column("y")).average().orElseThrow();
    assertPosterior(fit, only(fit, "mu"), level, Math.sqrt(4.0 / 5 + 9.0 / 12 + 1.0 / 60));
    double first =
        data.rows().stream().filter(row -> row[0] == 0).mapToDouble(row -> row[2]).sum() / 12;
    double shrinkage = 12 / 12.25;
    assertPosterior(
        fit, only(fit, "u"), shrinkage * (first - level), Math.sqrt(4.0 / 5 + 0.8 / 12.25));
  }

  /** Without the correction, the Gaussians of the groups put the spread a deviation too low. */
  @Test
  @Tag("full")
  void theBiasOfGroupsWithTwoBinaryRowsIsCorrected() {
    int groups = 10_000;
    HeldData data =
        HeldData.of(
            "g y",
            2 * groups,
            i -> {
              double logit = 1.2 * RandomStream.of(2, i / 2).nextGaussian();
              return new double[] {
                Math.floorDiv(i, 2), random.nextOpenUniform() < 1 / (1 + Math.exp(-logit)) ? 1 : 0
              };
            });
    BayesFit fit =
        data.fit(
            row ->
                row.observe(
                    row.field("y"),
                    bernoulli(
                        sigmoid(row.sampleBy("g", "u", normal(0, row.sample("x", halfFlat())))))));

    double[] y = data.column("y");
    long mixed = IntStream.range(0, groups).filter(g -> y[2 * g] != y[2 * g + 1]).count();
    double[] exact =
        moments(
            spread -> {
              double share = 0;
              for (double z = -8; z < 8; z += 0.1) {
                share +=
                    0.1
                        * Math.exp(-z * z / 2)
                        / Math.sqrt(2 * Math.PI)
                        / (1 + Math.cosh(spread * z));
              }
              return mixed * Math.log(share) + (groups - mixed) * Math.log1p(-share);
            },
            0.8,
            1.6);
    double deviation = Math.sqrt(exact[1] - exact[0] * exact[0]);
    assertThat(only(fit, "x").mean()).isCloseTo(exact[0], within(0.3 * deviation));
  }

  private static Consumer<ModelRow> regression(double unit) {
    return row -> {
      Expr mean =
          row.sample("slope", flat())
              .times(row.field("x").times(unit))
              .plus(row.sample("intercept", flat()));
      row.observe(row.field("y"), normal(mean, row.sample("sigma", halfFlat())));
    };
  }

  private static void assertQuadrature(
      BayesFit fit, DoubleUnaryOperator logDensity, double from, double to) {
    double[] exact = moments(logDensity, from, to);
    assertMoments(fit, only(fit, "x"), exact[0], exact[1]);
  }

  private static double[] moments(DoubleUnaryOperator logDensity, double from, double to) {
    double[] x =
        IntStream.range(0, 10_000)
            .mapToDouble(i -> from + (to - from) * (i + 0.5) / 10_000)
            .toArray();
    double[] logs = Arrays.stream(x).map(logDensity).toArray();
    double top = Arrays.stream(logs).max().orElseThrow();
    double[] sums = new double[3];
    Arrays.setAll(
        sums,
        power ->
            IntStream.range(0, x.length)
                .mapToDouble(i -> Math.exp(logs[i] - top) * Math.pow(x[i], power))
                .sum());
    return new double[] {sums[1] / sums[0], sums[2] / sums[0]};
  }

  private static void assertMoments(
      BayesFit fit, DrawStatistics found, double mean, double meanSquare) {
    assertPosterior(fit, found, mean, Math.sqrt(meanSquare - mean * mean));
  }

  /**
   * A deviation's relative standard error is sqrt((kurtosis - 1) / 4n), and none here has over 17.
   */
  private static void assertPosterior(
      BayesFit fit, DrawStatistics found, double mean, double deviation) {
    assertThat(fit.diagnosis().doubts()).isEmpty();
    double error = MonteCarlo.STANDARD_ERRORS / Math.sqrt(fit.diagnosis().effectiveDraws());
    assertThat(found.mean()).isCloseTo(mean, within(error * deviation));
    assertThat(found.sd()).isCloseTo(deviation, within(Math.min(0.15, 2 * error) * deviation));
  }
}
