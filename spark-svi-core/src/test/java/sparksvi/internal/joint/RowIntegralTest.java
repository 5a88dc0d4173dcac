package sparksvi.internal.joint;

import static org.assertj.core.api.Assertions.assertThat;
import static sparksvi.Differences.assertClose;
import static sparksvi.model.Distribution.beta;
import static sparksvi.model.Distribution.binomial;
import static sparksvi.model.Distribution.categorical;
import static sparksvi.model.Distribution.dirichlet;
import static sparksvi.model.Distribution.flat;
import static sparksvi.model.Distribution.gamma;
import static sparksvi.model.Distribution.halfNormal;
import static sparksvi.model.Distribution.inverseGamma;
import static sparksvi.model.Distribution.logNormal;
import static sparksvi.model.Distribution.multivariateNormal;
import static sparksvi.model.Distribution.negativeBinomial;
import static sparksvi.model.Distribution.normal;
import static sparksvi.model.Distribution.poisson;
import static sparksvi.model.Distribution.studentT;
import static sparksvi.model.Functions.diagonal;
import static sparksvi.model.Functions.exp;
import static sparksvi.model.Functions.log;
import static sparksvi.model.Functions.logGamma;
import static sparksvi.model.Functions.logSumExp;
import static sparksvi.model.Functions.normalCdf;
import static sparksvi.model.Functions.sqrt;
import static sparksvi.model.Functions.vector;

import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import sparksvi.Differences;
import sparksvi.FieldTable;
import sparksvi.internal.graph.Graph;
import sparksvi.internal.graph.Leaf;
import sparksvi.internal.graph.Node;
import sparksvi.internal.graph.Op;
import sparksvi.internal.graph.Program;
import sparksvi.model.Expr;
import sparksvi.model.ModelRow;

/**
 * Models with rows' latents against their marginals. A tolerance is for one row's value, and each
 * derivative is allowed five times as much as the one before.
 */
class RowIntegralTest {
  /** A model of the field y, with two positive parameters. */
  private interface Model {
    void state(ModelRow row, Expr y, Expr a, Expr b);

    default Consumer<ModelRow> traced() {
      return row ->
          state(row, row.field("y"), exp(row.sample("a", flat())), exp(row.sample("b", flat())));
    }
  }

  private static void assertMarginal(
      FieldTable table, Model latent, Model marginal, double a, double b, double tolerance) {
    Totals actual = Differences.at(table.density(latent.traced()), Math.log(a), Math.log(b));
    Totals expected = Differences.at(table.density(marginal.traced()), Math.log(a), Math.log(b));
    int rows = table.block().size();
    assertClose("value", (actual.value() - expected.value()) / rows, 0, tolerance);
    for (int i = 0; i < 2; i++) {
      assertClose("slope", (actual.gradient[i] - expected.gradient[i]) / rows, 0, 5 * tolerance);
      for (int j = 0; j <= i; j++) {
        double error = actual.curvature.get(i, j) - expected.curvature.get(i, j);
        assertClose("curvature", error / rows, 0, 25 * tolerance);
      }
    }
    assertThat(actual.shortfall() / rows).as("estimated error").isBetween(0.0, 10 * tolerance);
  }

  private static FieldTable one(double y) {
    return new FieldTable(1).number("y", row -> y);
  }

  /** Counts of 0 are the hardest, since they leave the shape as small as it was. */
  @ParameterizedTest
  @CsvSource({
    "1,0.02,0,2e-3",
    "1,0.1,0,1e-5",
    "1,0.5,0,1e-5",
    "1,2,0,1e-8",
    "1,0.1,3,1e-10",
    "1,2,100000,1e-7",
    "2,0.1,0,1e-3",
    "2,0.5,0,2e-4",
    "2,2,0,1e-6",
    "3,0.1,0,2e-2",
    "3,0.5,0,2e-4",
    "3,2,0,1e-4",
    "6,0.1,0,5e-2",
    "6,0.5,0,3e-3",
    "6,2,0,5e-4",
    "6,50,0,5e-6",
    "6,0.1,3,5e-4"
  })
  void gammaPoissonIsNegativeBinomial(int latents, double shape, double count, double tolerance) {
    assertMarginal(
        new FieldTable(latents > 3 ? 256 : 1)
            .vector("y", row -> IntStream.range(0, latents).mapToDouble(k -> count).toArray()),
        (row, y, a, b) ->
            row.observe(y, poisson(row.samplePerRow("z", gamma(a, a), latents).times(b))),
        (row, y, a, b) -> row.observe(y, negativeBinomial(b, a)),
        shape,
        Math.E,
        tolerance);
  }

  @ParameterizedTest
  @CsvSource({"0.05,0,1e-4", "0.05,10,1e-4", "0.05,4,1e-9", "0.5,0,1e-5", "3,0,1e-9"})
  void betaBinomial(double shape, int count, double tolerance) {
    assertMarginal(
        one(count),
        (row, y, a, b) -> row.observe(y, binomial(10, row.samplePerRow("z", beta(a, b)))),
        (row, y, a, b) -> {
          row.observe(y, binomial(10, 0.5));
          row.term(
              logBeta(a.plus(y), b.plus(10).minus(y)).minus(logBeta(a, b)).plus(Math.log(1024)));
        },
        shape,
        2 * shape,
        tolerance);
  }

  private static Expr logBeta(Expr a, Expr b) {
    return logGamma(a).plus(logGamma(b)).minus(logGamma(a.plus(b)));
  }

  @ParameterizedTest
  @CsvSource({"0.2,2e-4", "5,1e-7"})
  void dirichletCategorical(double shape, double tolerance) {
    assertMarginal(
        new FieldTable(3).number("y", row -> row),
        (row, y, a, b) ->
            row.observe(y, categorical(row.samplePerRow("z", dirichlet(vector(a, b, a))))),
        (row, y, a, b) -> row.observe(y, categorical(vector(a, b, a).over(a.plus(b).plus(a)))),
        shape,
        2 * shape,
        tolerance);
  }

  /** Every outcome shares the first latent, so that all are correlated given the row. */
  @ParameterizedTest
  @CsvSource({"1,1e-11", "2,1e-11", "3,1e-11", "6,5e-4"})
  void normalNormal(int latents, double tolerance) {
    double[] first = IntStream.range(0, latents).mapToDouble(k -> k == 0 ? 1 : 0).toArray();
    Expr mixing = diagonal(vector(first).times(0).plus(1)).plus(vector(first));
    assertMarginal(
        new FieldTable(256)
            .vector(
                "y",
                row ->
                    IntStream.range(0, latents).mapToDouble(k -> 3 * Math.sin(row + k)).toArray()),
        (row, y, a, b) ->
            row.observe(y, normal(mixing.dot(row.samplePerRow("z", normal(0, a), latents)), b)),
        (row, y, a, b) -> {
          Expr noise = diagonal(vector(first).times(0).plus(b.pow(2)));
          row.observe(
              y,
              multivariateNormal(0, mixing.dot(mixing.transposed()).times(a.pow(2)).plus(noise)));
        },
        1.5,
        0.7,
        tolerance);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 2, 30})
  void scaleMixturesAndASkewNormal(double value) {
    Model student = (row, y, a, b) -> row.observe(y, studentT(a.times(2), b, 1));
    Model byPrecision =
        (row, y, a, b) -> row.observe(y, normal(b, row.samplePerRow("z", gamma(a, a)).pow(-0.5)));
    Model byVariance =
        (row, y, a, b) ->
            row.observe(y, normal(b, sqrt(row.samplePerRow("z", inverseGamma(a, a)))));
    assertMarginal(one(value), byPrecision, student, 0.8, 0.1, 1e-7);
    assertMarginal(one(value), byVariance, student, 0.8, 0.1, 1e-7);
    assertMarginal(
        one(value),
        (row, y, a, b) -> row.observe(y, normal(b.plus(row.samplePerRow("z", halfNormal(a))), 1)),
        (row, y, a, b) -> {
          Expr scale = sqrt(a.pow(2).plus(1));
          row.observe(y, normal(b, scale));
          row.term(log(normalCdf(y.minus(b).over(scale).times(a))).plus(Math.log(2)));
        },
        1.6,
        0.1,
        1e-5);
  }

  /** It has no closed form, so the trapezoid rule stands in. */
  @ParameterizedTest
  @CsvSource({"0.5,1,1e-9", "1.5,0,1e-7", "3,0,3e-5"})
  void poissonLogNormal(double scale, int count, double tolerance) {
    Expr normals = vector(IntStream.range(-70, 70).mapToDouble(k -> 0.1 * k).toArray());
    assertMarginal(
        one(count),
        (row, y, a, b) -> row.observe(y, poisson(row.samplePerRow("z", logNormal(log(b), a)))),
        (row, y, a, b) -> {
          Expr logs = log(b).plus(a.times(normals));
          Expr terms = logs.times(y).minus(exp(logs)).minus(normals.pow(2).over(2));
          row.term(logSumExp(terms).plus(Math.log(0.1 / Math.sqrt(2 * Math.PI))));
        },
        scale,
        0.1,
        tolerance);
  }

  /** The density has no sigmoid, but its slope has, which a pass for the value alone skips. */
  @ParameterizedTest
  @ValueSource(doubles = {0.2, 3})
  void aListenerFindsALatentsMeanSquare(double alpha) {
    Node logit = new Graph().leaf(Leaf.of(Leaf.Kind.LOCAL, 0, 0));
    Node share = logit.map(Op.SIGMOID);
    Node density = share.log().times(alpha).plus(share.logComplement().times(5));
    Differentiated compiled =
        Differentiated.of(
            density, List.of(logit), k -> true, node -> false, List.of(), List.of(share));
    Program.Columns columns = compiled.program().columns(1);
    double[] sums = new double[2];
    new RowIntegral(
            compiled.on(columns),
            compiled.pairs(),
            0,
            new Pairs(List.of(), 0),
            List.of(RowFamily.BETA),
            1)
        .evaluate(
            Detail.VALUE,
            1,
            weights -> {
              columns.run(Differentiated.EXTRA_STAGE, 1);
              sums[0] += weights[0];
              sums[1] += weights[0] * Math.pow(columns.result(Differentiated.EXTRA_STAGE, 0)[0], 2);
            });
    double expected = alpha * (alpha + 1) / ((alpha + 5) * (alpha + 6));
    assertClose("mean square", sums[1] / sums[0], expected, 1e-5);
  }

  @Test
  void aRowThatIsNowherePossibleIsNotFinite() {
    Model model = (row, y, a, b) -> row.term(log(y.minus(row.samplePerRow("z", gamma(a, b)))));
    assertThat(Differences.at(one(-1).density(model.traced()), 0, 0).isFinite()).isFalse();
  }
}
