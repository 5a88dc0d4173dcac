package sparksvi.internal.language;

import static org.assertj.core.api.Assertions.assertThat;
import static sparksvi.Differences.assertClose;
import static sparksvi.model.Distribution.bernoulli;
import static sparksvi.model.Distribution.binomial;
import static sparksvi.model.Distribution.categorical;
import static sparksvi.model.Distribution.dirichlet;
import static sparksvi.model.Distribution.exponential;
import static sparksvi.model.Distribution.flat;
import static sparksvi.model.Distribution.gamma;
import static sparksvi.model.Distribution.halfFlat;
import static sparksvi.model.Distribution.laplace;
import static sparksvi.model.Distribution.lkj;
import static sparksvi.model.Distribution.logNormal;
import static sparksvi.model.Distribution.mixture;
import static sparksvi.model.Distribution.multivariateNormal;
import static sparksvi.model.Distribution.negativeBinomial;
import static sparksvi.model.Distribution.normal;
import static sparksvi.model.Distribution.pointMass;
import static sparksvi.model.Distribution.poisson;
import static sparksvi.model.Functions.diagonal;
import static sparksvi.model.Functions.exp;
import static sparksvi.model.Functions.log;
import static sparksvi.model.Functions.logit;
import static sparksvi.model.Functions.matrix;
import static sparksvi.model.Functions.normalCdf;
import static sparksvi.model.Functions.sigmoid;
import static sparksvi.model.Functions.softmax;
import static sparksvi.model.Functions.vector;

import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import sparksvi.Differences;
import sparksvi.FieldTable;
import sparksvi.internal.joint.JointDensity;
import sparksvi.internal.joint.Totals;
import sparksvi.model.Distribution;
import sparksvi.model.Expr;
import sparksvi.model.ModelRow;

/** Each density and tail against SciPy's, and their derivatives against differences. */
class LawsTest {
  private static final double VALUE_TOLERANCE = 1e-9;

  /** A tail's derivatives in a shape are differences themselves, and rougher in the thousands. */
  private static final double SLOPE_TOLERANCE = 1e-4;

  private static final double ROUGH_TOLERANCE = 1e-3;

  @ParameterizedTest
  @EnumSource(
      mode = EnumSource.Mode.EXCLUDE,
      names = {"FLAT", "HALF_FLAT"})
  void densitiesAndTailsMatchSciPy(Catalog family) {
    List<LawCase> cases = LawCase.of(family);
    assertThat(cases).isNotEmpty();
    assertEach(cases.stream(), each -> assertScalar(family, each));
  }

  private static void assertScalar(Catalog family, LawCase given) {
    double[] expected = {given.logDensity(), given.logAtMost(), given.logAtLeast()};
    int count = given.parameters().length;
    boolean isLarge = Arrays.stream(given.parameters()).anyMatch(p -> p > 1000);
    double tolerance = isLarge ? ROUGH_TOLERANCE : SLOPE_TOLERANCE;
    for (int side : new int[] {0, 1, 2}) {
      FieldTable table =
          new FieldTable(1)
              .number("y", row -> given.value()[0])
              .number("side", row -> side)
              .vector("p", row -> given.parameters())
              .vector("ends", row -> Arrays.copyOf(given.ends(), 2));
      JointDensity density =
          table.density(
              row -> {
                Distribution law = LawCase.law(family, moving(family, row, side == 0));
                if (given.ends().length > 0) {
                  law = law.truncated(row.field("ends").get(0), row.field("ends").get(1));
                }
                Expr which = row.field("side");
                row.observe(
                    row.field("y"),
                    side == 0 ? law : law.censored(which.isEqualTo(2), which.isEqualTo(1)));
              });
      double[] origin = new double[count];
      double value = Differences.at(density, origin).value();
      assertClose("side " + side, value, expected[side], VALUE_TOLERANCE);
      Differences.assertDerivatives(density, Differences.point(density, origin), tolerance);
    }
  }

  /** Returns parameters that have the row's values where the coordinates are 0. */
  private static Number[] moving(Catalog family, ModelRow row, boolean isDensity) {
    Number[] parameters = new Number[family.parameters().size()];
    for (int k = 0; k < parameters.length; k++) {
      Expr given = row.field("p").get(k);
      Expr move = row.sample("move" + k, flat());
      parameters[k] =
          switch (family.parameters().get(k)) {
            case "trials", "value" -> given;
            case "probability" -> sigmoid(logit(given).plus(move));
            // The curvature in a Laplace's location is a stand-in, which is tested below.
            case "location" -> family == Catalog.LAPLACE && isDensity ? given : given.plus(move);
            case "mean" ->
                family == Catalog.NEGATIVE_BINOMIAL ? given.times(exp(move)) : given.plus(move);
            default -> given.times(exp(move));
          };
    }
    return parameters;
  }

  @Test
  void vectorLawsAndMixturesMatchSciPy() {
    List<LawCase> cases =
        LawCase.ALL.stream().filter(each -> Double.isNaN(each.logAtMost())).toList();
    assertThat(cases).hasSize(26);
    assertEach(cases.stream(), LawsTest::assertCombined);
  }

  private static void assertCombined(LawCase given) {
    int count = given.parameters().length;
    JointDensity density =
        new FieldTable(1)
            .vector("y", row -> given.value())
            .density(
                row -> {
                  Expr move = row.sample("move", flat(), count + 1);
                  Expr p = vector(given.parameters()).times(exp(move.slice(0, count)));
                  Expr y = row.field("y");
                  row.observe(
                      switch (given.value().length) {
                        case 1 -> y.get(0);
                        case 3 -> y;
                        default -> matrix(y.slice(0, 3), y.slice(3, 6), y.slice(6, 9));
                      },
                      combined(given.law(), p, move.get(count)));
                });
    double[] origin = new double[count + 1];
    assertClose("value", Differences.at(density, origin).value(), given.logDensity(), 1e-11);
    Differences.assertDerivatives(density, Differences.point(density, origin), 1e-6);
  }

  private static Distribution combined(String name, Expr p, Expr move) {
    Expr weights = softmax(log(vector(0.3, 0.7)).plus(vector(move, 0)));
    Expr scales = vector(exp(move), 2, 0.5);
    Expr link = move.plus(0.3);
    Expr correlation = matrix(vector(1, link, -0.5), vector(link, 1, 0.2), vector(-0.5, 0.2, 1));
    Expr first = p.get(0);
    return switch (name) {
      case "dirichlet" -> dirichlet(p);
      case "by_covariance" ->
          multivariateNormal(p, diagonal(scales).dot(correlation).dot(diagonal(scales)));
      case "by_correlation" -> multivariateNormal(p, scales, correlation);
      case "lkj" -> lkj(3, first);
      case "categorical" -> categorical(p.over(p.sum()));
      case "normal_parts" -> mixture(weights, normal(first, 1), normal(p.get(1), 0.5));
      case "normal_batch" -> mixture(weights, normal(p, vector(1, 0.5)));
      case "zero_inflated" -> mixture(weights, pointMass(0), poisson(first));
      case "hurdle" -> mixture(weights, pointMass(0), gamma(first, 1));
      case "open_and_closed" -> mixture(weights, exponential(1), logNormal(0, first));
      case "inflated_at_most" ->
          mixture(weights, pointMass(0).censored(0, 1), poisson(first).censored(0, 1));
      case "inflated_at_least" ->
          mixture(weights, pointMass(0).censoredRight(1), poisson(first).censoredRight(1));
      default -> throw new IllegalArgumentException(name);
    };
  }

  @Test
  void improperPriorsHaveOnlyTheirJacobians() {
    JointDensity density =
        new FieldTable(1)
            .density(
                row -> {
                  row.sample("any", flat());
                  row.sample("positive", halfFlat());
                });
    assertThat(Differences.at(density, 7, 3).value()).isEqualTo(3);
  }

  @Test
  void linksAreExactFarOut() {
    assertLikelihood(0, 800, -800, (row, u) -> bernoulli(sigmoid(u)));
    assertLikelihood(1, -800, -800, (row, u) -> bernoulli(sigmoid(u)));
    assertLikelihood(1, 800, Math.log(3) - 1600, (row, u) -> binomial(3, sigmoid(u)));
    assertLikelihood(1, 50, Math.log(3) - 100, (row, u) -> binomial(3, sigmoid(u)).censored(0, 1));
    assertLikelihood(2, -800, -1600 - Math.log(2), (row, u) -> poisson(exp(u)));
    assertLikelihood(0, 800, -800, (row, u) -> negativeBinomial(exp(u), 1));
    // scipy.stats.norm.logcdf(-50)
    assertLikelihood(0, 50, -1254.8313611394199, (row, u) -> bernoulli(normalCdf(u)));
  }

  @Test
  void aCountWithNoExposureSaysNothing() {
    assertLikelihood(0, 1, 0, (row, u) -> poisson(row.field("y").times(exp(u))));
    assertLikelihood(0, 1, 0, (row, u) -> negativeBinomial(row.field("y").times(exp(u)), exp(u)));
    assertLikelihood(
        0, 1, 0, (row, u) -> negativeBinomial(row.field("y").times(sigmoid(u)), exp(u)));
  }

  private static void assertLikelihood(
      double y, double at, double expected, BiFunction<ModelRow, Expr, Distribution> law) {
    JointDensity density =
        new FieldTable(1)
            .number("y", row -> y)
            .density(row -> row.observe(row.field("y"), law.apply(row, row.sample("u", flat()))));
    assertClose("value", Differences.at(density, at).value(), expected, 1e-12);
    Differences.assertDerivatives(density, Differences.point(density, at), 1e-6);
  }

  /** The rows are the law's quantiles, and its information is 1 / scale^2 and 1. */
  @Test
  void laplaceCurvatureAveragesToItsInformation() {
    int half = 500;
    Totals totals =
        Differences.at(
            new FieldTable(2 * half)
                .number("y", row -> (row < half ? 2 : -2) * Math.log((row % half + 0.5) / half))
                .density(
                    row ->
                        row.observe(
                            row.field("y"),
                            laplace(row.sample("at", flat()), exp(row.sample("log", flat()))))),
            0,
            Math.log(2));
    assertClose("location", totals.curvature().get(0, 0) / (2 * half), 0.25, 1e-3);
    assertClose("log scale", totals.curvature().get(1, 1) / (2 * half), 1, 1e-3);
  }

  /** Reports every case that fails, by its line. */
  private static void assertEach(Stream<LawCase> cases, Consumer<LawCase> check) {
    Assertions.assertAll(
        cases.<Executable>map(
            each -> () -> Assertions.assertAll(each.line(), () -> check.accept(each))));
  }
}
