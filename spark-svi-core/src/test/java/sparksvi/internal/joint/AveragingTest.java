package sparksvi.internal.joint;

import static org.assertj.core.api.Assertions.assertThat;
import static sparksvi.Differences.assertClose;
import static sparksvi.model.Distribution.flat;
import static sparksvi.model.Distribution.normal;
import static sparksvi.model.Distribution.poisson;
import static sparksvi.model.Functions.exp;
import static sparksvi.model.Functions.log;

import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sparksvi.Arrows;
import sparksvi.Differences;
import sparksvi.FieldTable;
import sparksvi.internal.arrow.Arrow;
import sparksvi.internal.arrow.ArrowFactor;
import sparksvi.internal.arrow.NormalDraws;
import sparksvi.math.RandomStream;
import sparksvi.model.Expr;
import sparksvi.model.ModelRow;

/** The average over the inner Gaussian against closed forms, and the densities made from one. */
class AveragingTest {
  private static final int ROWS = 300;
  private static final FieldTable TABLE =
      new FieldTable(ROWS)
          .number("y", row -> row % 2)
          .vector("x", row -> new double[] {x(row, 0), x(row, 1), x(row, 2)})
          .grouping("g", row -> row % 5)
          .grouping("h", row -> row % 3);

  private final RandomStream random = RandomStream.of(8);

  private static double x(int row, int element) {
    return Math.sin(3 * row + element);
  }

  /** An intercept, children, crossed groups, and a slope for each group of the shaft. */
  private static List<Expr> effects(ModelRow row) {
    Expr a = row.sample("a", flat());
    Expr b = row.sample("b", normal(a, 1), 3);
    Expr u = row.sampleBy("g", "u", flat(), 2);
    Expr x = row.field("x");
    return List.of(
        a.plus(x.dot(b)), u.get(0), u.get(1).times(x.get(0)), row.sampleBy("h", "v", flat()));
  }

  private static RealVector design(Layout layout, int row) {
    RealVector design = new ArrayRealVector(layout.size());
    design.setEntry(0, 1);
    IntStream.range(0, 3).forEach(k -> design.setEntry(1 + k, x(row, k)));
    design.setEntry(layout.position(0, row % 5, 0), 1);
    design.setEntry(layout.position(0, row % 5, 1), x(row, 0));
    design.setEntry(layout.position(1, row % 3, 0), 1);
    return design;
  }

  /**
   * E exp(eta) = exp(mean + variance / 2). A product of exponentials is the same rate, with an
   * input for each factor, and so takes each rule in turn.
   */
  @ParameterizedTest
  @CsvSource({"1,1,1e-8", "2,1,1e-5", "3,1,1e-3", "4,0.1,1e-3"})
  void aPoissonWithALogLink(int factors, double spread, double tolerance) {
    JointDensity density =
        TABLE.density(
            row -> {
              List<Expr> effects = effects(row);
              Expr rate = exp(effects.stream().skip(factors - 1).reduce(Expr::plus).orElseThrow());
              for (Expr effect : effects.subList(0, factors - 1)) {
                rate = rate.times(exp(effect));
              }
              row.observe(row.field("y"), poisson(rate));
            });
    Layout layout = density.layout();
    Arrow precision = Arrows.random(layout.from(1), random);
    precision = Arrow.zeros(precision.extent()).toward(precision, 1 / spread);
    Spot spot =
        new Spot(
            random.doubles(layout.size(), -0.5, 0.5).toArray(),
            new ArrowFactor(precision).covariance());
    Totals totals = rowsAt(density, spot);

    RealMatrix covariance = Arrows.dense(spot.covariance());
    double value = 0;
    RealVector gradient = new ArrayRealVector(layout.size());
    RealMatrix curvature = gradient.outerProduct(gradient);
    double[][] higher = new double[2][layout.size() - layout.head()];
    for (int row = 0; row < ROWS; row++) {
      RealVector design = design(layout, row);
      RealVector inner = design.getSubVector(1, layout.inner());
      double mean = design.dotProduct(new ArrayRealVector(spot.mean()));
      double rate = Math.exp(mean + covariance.operate(inner).dotProduct(inner) / 2);
      value += row % 2 * mean - rate;
      gradient = gradient.add(design.mapMultiply(row % 2 - rate));
      curvature = curvature.add(design.outerProduct(design.mapMultiply(rate)));
      for (int k = 0; k < higher[0].length; k++) {
        higher[0][k] -= rate * Math.pow(design.getEntry(layout.head() + k), 3);
        higher[1][k] -= rate * Math.pow(design.getEntry(layout.head() + k), 4);
      }
    }
    assertClose("value", totals.value(), value, tolerance);
    assertThat(gradient.getDistance(new ArrayRealVector(totals.gradient())))
        .isLessThan(3 * tolerance * gradient.getNorm());
    assertThat(curvature.subtract(Arrows.dense(totals.curvature())).getNorm())
        .isLessThan(tolerance * curvature.getNorm());
    for (int k = 0; factors == 1 && k < higher[0].length; k++) {
      assertClose("third derivative", totals.skew[k], higher[0][k], 1e-5);
      assertClose("fourth derivative", totals.kurtosis[k], higher[1][k], 1e-5);
    }
  }

  private static Totals rowsAt(JointDensity density, Spot spot) {
    List<JointTerm> terms = density.terms().stream().filter(t -> t.table() == Joint.ROWS).toList();
    return density
        .rows()
        .sum(new Visit(density.layout(), terms, List.of(spot), Detail.CURVATURE))
        .get(0);
  }

  /** With a flat prior on a log rate, the integral is a gamma function. */
  @Test
  void theShortfallIsTheElbosGap() {
    JointDensity density =
        new FieldTable(8)
            .number("y", row -> 1)
            .grouping("g", row -> 0)
            .density(
                row -> row.observe(row.field("y"), poisson(exp(row.sampleBy("g", "u", flat())))));
    double variance = 1.0 / 8;
    Spot best =
        new Spot(new double[] {-variance / 2}, Arrow.diagonal(density.layout().from(0), variance));
    Totals totals = density.at(List.of(best), Detail.SLOPES).get(0);
    double elbo = totals.value() + Math.log(2 * Math.PI * Math.E * variance) / 2;
    double gap = Math.log(5040 / Math.pow(8, 8)) - elbo;
    assertClose("shortfall over gap", totals.shortfall() / gap, 1, 0.05);
  }

  private static void linear(ModelRow row) {
    row.observe(row.field("y"), normal(effects(row).stream().reduce(Expr::plus).orElseThrow(), 2));
  }

  private Spot anySpot(Layout layout) {
    return new Spot(
        NormalDraws.of(layout.size(), random),
        new ArrowFactor(Arrows.random(layout.from(layout.outer()), random)).covariance());
  }

  @Test
  void theExpansionOfALinearModelIsExact() {
    JointDensity density = TABLE.density(AveragingTest::linear);
    Spot centre = anySpot(density.layout());
    Totals at = density.at(List.of(centre), Detail.CURVATURE).get(0);
    JointDensity expanded =
        density.expandedAt(density.layout(), centre, at.value(), at.gradient(), at.curvature());
    Spot elsewhere = anySpot(density.layout());
    double expected = density.at(List.of(elsewhere), Detail.VALUE).get(0).value();
    assertClose(
        "value", expanded.at(List.of(elsewhere), Detail.VALUE).get(0).value(), expected, 1e-12);
    Differences.assertDerivatives(expanded, elsewhere, 1e-7);
  }

  /** With slopes in both sets, and a second predictor that mixes them. */
  @Test
  void crossedShaftsHaveTheSameCurvatureInTheirCoupling() {
    JointDensity whole =
        TABLE.density(
            row -> {
              List<Expr> effects = effects(row);
              Expr mean = effects.stream().reduce(Expr::plus).orElseThrow();
              row.observe(row.field("y"), normal(mean, exp(effects.get(2).minus(effects.get(3)))));
            });
    Layout dense = whole.layout();
    Layout layout =
        new Layout(dense.globals(), dense.outer(), dense.groupings(), dense.order(), 0, true);
    JointDensity crossed = new JointDensity(layout, whole.terms(), whole.groups(), whole.rows());
    double[] x = random.doubles(layout.size(), -0.5, 0.5).toArray();
    double[] direction = NormalDraws.of(layout.size(), random);

    Totals totals = Differences.at(crossed, x);
    double[][] product = {totals.curvature().times(direction)};
    totals.couplings().forEach(each -> each.addProducts(new double[][] {direction}, product));
    double[] expected = Differences.at(whole, x).curvature().times(direction);
    assertThat(totals.couplings()).isNotEmpty();
    IntStream.range(0, x.length)
        .forEach(k -> assertClose("row " + k, product[0][k], expected[k], 1e-11));
  }

  @Test
  void aSampleKeepsOnlyItsOwnGroups() {
    JointDensity whole = TABLE.density(AveragingTest::linear);
    JointDensity sample = whole.onSample(TABLE.block(3, 5));
    int head = whole.layout().head();
    double[] x = NormalDraws.of(whole.layout().size(), random);
    double[] kept =
        IntStream.range(0, x.length)
            .filter(k -> k < head || k >= head + 6)
            .mapToDouble(k -> x[k])
            .toArray();
    JointDensity same =
        new JointDensity(
            whole.layout(),
            whole.terms(),
            whole.groups(),
            new RowTable.HeldRows(TABLE.block(3, 5)));
    assertThat(sample.layout().size()).isEqualTo(kept.length);
    assertClose(
        "value", Differences.at(sample, kept).value(), Differences.at(same, x).value(), 1e-13);
  }

  @Test
  void aTermThatIsNotFiniteIsNamed() {
    Consumer<ModelRow> model =
        row -> row.observe(row.field("y"), normal(log(row.sample("a", normal(0, 1))), 1));
    JointDensity density = new FieldTable(1).number("y", row -> 0).density(model);
    assertThat(density.faultAt(Differences.point(density, 1))).isEmpty();
    assertThat(density.faultAt(Differences.point(density, -1)))
        .contains("the likelihood of the field 'y'");
  }
}
