package sparksvi.internal.language;

import static org.assertj.core.api.Assertions.assertThat;
import static sparksvi.Differences.assertClose;
import static sparksvi.model.Distribution.bernoulli;
import static sparksvi.model.Distribution.categorical;
import static sparksvi.model.Distribution.dirichlet;
import static sparksvi.model.Distribution.exponential;
import static sparksvi.model.Distribution.flat;
import static sparksvi.model.Distribution.lkj;
import static sparksvi.model.Distribution.mixture;
import static sparksvi.model.Distribution.multivariateNormal;
import static sparksvi.model.Distribution.normal;
import static sparksvi.model.Distribution.uniform;
import static sparksvi.model.Functions.matrix;
import static sparksvi.model.Functions.vector;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.distribution.BetaDistribution;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import sparksvi.FieldTable;
import sparksvi.Formulas;
import sparksvi.MonteCarlo;
import sparksvi.internal.graph.Graph;
import sparksvi.internal.graph.Leaf;
import sparksvi.internal.graph.Node;
import sparksvi.math.RandomStream;
import sparksvi.model.Distribution;

/**
 * Each law's draws against its own tails, which {@link LawsTest} holds to SciPy's. With about 120
 * of Kolmogorov's tests and 50 means, the false-alarm rate is 1 in 800 for the class.
 */
class DrawsTest {
  private static final int DRAWS = 2000;

  private final RandomStream random = RandomStream.of(11);
  private final Graph graph = new Graph();
  private int noises;

  @ParameterizedTest
  @EnumSource(
      mode = EnumSource.Mode.EXCLUDE,
      names = {"FLAT", "HALF_FLAT"})
  void drawsFollowTheirLaw(Catalog family) {
    List<List<Node>> settings =
        LawCase.of(family).stream()
            .filter(each -> each.ends().length == 0)
            .map(each -> Arrays.stream(each.parameters()).mapToObj(graph::constant).toList())
            .distinct()
            .toList();
    for (List<Node> parameters : settings) {
      // Most draws of this beta round to 0 or 1.
      if (family != Catalog.BETA || parameters.get(0).constant() > 0.1) {
        assertFollows(family.law(parameters, graph), DRAWS);
      }
    }
    ScalarLaw law = family.law(settings.get(0), graph);
    switch (family) {
      case CAUCHY -> assertThat(law.mean()).isEqualTo(settings.get(0).get(0));
      case HALF_CAUCHY -> assertThat(law.mean().constant()).isNaN();
      default -> MonteCarlo.of(10 * DRAWS, sampler(law)).assertMean(law.mean().constant());
    }
    if (!law.constraint().isDiscrete()) {
      assertFollows(truncated(law, 0.3, 2), DRAWS / 4);
      assertFollows(truncated(law, Double.NEGATIVE_INFINITY, 0.8), DRAWS / 4);
      assertFollows(truncated(law, 0.6, Double.POSITIVE_INFINITY), DRAWS / 4);
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"NORMAL", "LOGISTIC", "HALF_NORMAL", "LOG_NORMAL", "EXPONENTIAL", "WEIBULL"})
  void aTruncationFarInTheUpperTailHasDraws(Catalog family) {
    double[] parameters = LawCase.of(family).get(0).parameters();
    ScalarLaw law = family.law(Arrays.stream(parameters).mapToObj(graph::constant).toList(), graph);
    double lower = 1;
    while (law.logSurvival(graph.constant(lower)).constant() > -60) {
      lower *= 1.5;
    }
    assertFollows(truncated(law, lower, 1.1 * lower), DRAWS / 4);
  }

  private ScalarLaw truncated(ScalarLaw law, double lower, double upper) {
    return CombinedLaws.TruncatedLaw.of(law, graph.constant(lower), graph.constant(upper));
  }

  /** A count is spread evenly over its own step of the distribution function. */
  private void assertFollows(ScalarLaw law, int draws) {
    Node x = graph.leaf(Leaf.of(Leaf.Kind.NUMBER, 0, 0));
    Formulas tails = new Formulas(List.of(law.logAtMost(x).exp(), law.logAtLeast(x).exp()));
    Supplier<double[]> sampler = sampler(law);
    MonteCarlo.assertDistribution(
        DoubleStream.generate(() -> sampler.get()[0]).limit(draws).toArray(),
        draw -> {
          double[] tail = tails.at(draw);
          return tail[0] - random.nextOpenUniform() * (tail[0] + tail[1] - 1);
        });
  }

  private Supplier<double[]> sampler(Law law) {
    return sampler(law.draw(() -> graph.leaf(Leaf.of(Leaf.Kind.NOISE, Leaf.EACH_ROW, noises++))));
  }

  private Supplier<double[]> sampler(List<Node> draw) {
    Formulas formulas = new Formulas(draw);
    return () -> formulas.at(leaf -> random.nextOpenUniform());
  }

  private Supplier<double[]> prior(Distribution law, Number... shape) {
    Lowering lowering =
        new FieldTable(1).lower(row -> row.sample("x", law, shape), Lowering.Drawn.SHARED);
    return sampler(lowering.quantities().get(0).values());
  }

  /** Checks the means of an outcome with so many elements, or of one number, and returns it. */
  private Supplier<double[]> outcome(Distribution law, int size, double... means) {
    FieldTable table =
        size == 1
            ? new FieldTable(1).number("y", row -> 0)
            : new FieldTable(1).vector("y", row -> new double[size]);
    Quantity outcome =
        table
            .lower(
                row -> {
                  row.sample("unused", flat());
                  row.observe(row.field("y"), law);
                })
            .quantities()
            .get(1);
    for (int k = 0; k < means.length; k++) {
      assertClose("mean " + k, outcome.means().get(k).constant(), means[k], 1e-14);
    }
    MonteCarlo.of(DRAWS, sampler(outcome.values())).assertMean(means);
    return sampler(outcome.values());
  }

  private static void assertMarginal(Supplier<double[]> draws, int at, DoubleUnaryOperator cdf) {
    MonteCarlo.assertDistribution(
        DoubleStream.generate(() -> draws.get()[at]).limit(DRAWS).toArray(), cdf);
  }

  @Test
  void sharesAndLabelsHaveTheirMarginals() {
    outcome(categorical(vector(0.2, 0.3, 0.5)), 1, 0.2, 0.3, 0.5);
    Supplier<double[]> shares = outcome(dirichlet(vector(0.5, 1.5, 3)), 3, 0.1, 0.3, 0.6);
    assertMarginal(shares, 0, new BetaDistribution(0.5, 4.5)::cumulativeProbability);
    assertMarginal(shares, 2, new BetaDistribution(3, 2)::cumulativeProbability);
  }

  @Test
  void everyCorrelationOfAnLkjIsBeta() {
    BetaDistribution marginal = new BetaDistribution(2.5, 2.5);
    for (int element : new int[] {1, 6, 11, 14}) {
      assertMarginal(prior(lkj(4, 1.5)), element, r -> marginal.cumulativeProbability((r + 1) / 2));
    }
  }

  @Test
  void aMultivariateNormalHasItsCovariance() {
    Distribution law =
        multivariateNormal(vector(1, -2), vector(2, 3), matrix(vector(1, 0.5), vector(0.5, 1)));
    Supplier<double[]> draws = outcome(law, 2, 1, -2);
    MonteCarlo.of(
            5 * DRAWS,
            () -> {
              double[] x = draws.get();
              return new double[] {x[0] * x[0], x[0] * x[1], x[1] * x[1]};
            })
        .assertMean(4 + 1, 3 - 2, 9 + 4);
  }

  @Test
  void mixedCensoredAndOrderedDrawsFollowTheirLaws() {
    NormalDistribution unit = new NormalDistribution();
    assertMarginal(
        outcome(mixture(vector(0.25, 0.75), normal(vector(-2, 2), 1)), 1, 1),
        0,
        x -> 0.25 * unit.cumulativeProbability(x + 2) + 0.75 * unit.cumulativeProbability(x - 2));
    outcome(exponential(2).censoredRight(1), 1, 0.5);
    assertMarginal(
        prior(uniform(0, 1).ordered(), 4), 1, new BetaDistribution(2, 3)::cumulativeProbability);
  }

  @Test
  void improperPriorsHaveNoDraws() {
    assertThat(prior(flat()).get()[0]).isNaN();
    assertThat(prior(Distribution.halfFlat()).get()[0]).isNaN();
  }

  /** Such a draw is linear in its noise, which is no variable that can be any number. */
  @Test
  void aUniformDrawCanBeAProbability() {
    Lowering lowering =
        new FieldTable(1)
            .number("y", row -> 0)
            .lower(
                row -> row.observe(row.field("y"), bernoulli(row.sample("p", uniform(0, 0.5)))),
                Lowering.Drawn.SHARED);
    MonteCarlo.of(DRAWS, sampler(lowering.quantities().get(1).values())).assertMean(0.25);
  }
}
