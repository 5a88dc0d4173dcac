package sparksvi.ml;

import static org.apache.spark.sql.functions.expr;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static sparksvi.ml.PlantedGroups.SHARED;
import static sparksvi.ml.PlantedGroups.assertAgrees;
import static sparksvi.ml.PlantedGroups.assertFinds;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import sparksvi.BadInputException;
import sparksvi.LocalSpark;
import sparksvi.Logged;

/** What fits learn. The planner's tests have the refusals that need no Spark. */
@Tag("slow")
class MixedModelTest {
  private static final Dataset<Row> DATA = PlantedGroups.rows(750, 1);

  @Test
  void aBinomialOfTextHasItsSecondLevelForSuccess() {
    FittedMixedModel model = fit("answer ~ x + kind + (1 | shop)", "binomial", DATA);
    MixedEvaluation scores = model.evaluate(PlantedGroups.rows(500, 2));

    assertFinds(model, Map.of("x", 0.7, "kindb", -0.8, "sd(1|shop)", 0.6));
    assertThat(model.table()).contains("where a success is 'yes'");
    assertThat(scores.auc()).isBetween(0.65, 0.82);
    assertThat(scores.accuracy()).isBetween(0.6, 0.76);
    assertThat(scores.logDensity()).isBetween(-0.66, -0.53);
  }

  @Test
  void twoCountsAndAProportionWithItsTrialsAreOneModel() {
    FittedMixedModel counts =
        fit("cbind(wins, n - wins) ~ x + kind + (1 | shop)", "binomial", DATA);
    FittedMixedModel shares =
        estimator("I(wins/n) ~ x + kind + (1 | shop)", "binomial").setWeightCol("n").fit(DATA);

    assertFinds(counts, SHARED);
    assertAllAgree(shares, counts);
    Dataset<Row> many = DATA.limit(1).withColumn("n", expr("10000"));
    for (FittedMixedModel model : List.of(counts, shares)) {
      Row known = model.transform(many).select("predictive.*").first();
      Row single = model.transform(many.drop("n", "wins")).select("predictive.*").first();
      assertThat(known.getDouble(2)).isCloseTo(known.getDouble(4), within(0.02));
      assertThat(List.of(single.getDouble(2), single.getDouble(3))).containsExactly(0.0, 1.0);
      assertThat(single.getDouble(0)).isCloseTo(known.getDouble(0), within(1e-9));
    }
  }

  @Test
  void anOffsetMovesOnlyTheIntercept() {
    FittedMixedModel model =
        fit("visits ~ x + kind + offset(log(n)) + (1 | shop)", "poisson", DATA);
    FittedMixedModel moved =
        fit("visits ~ x + kind + offset(log(n * exp(30))) + (1 | shop)", "poisson", DATA);

    assertFinds(model, SHARED);
    assertAgrees(moved.estimate("x"), model.estimate("x"), 1);
    assertThat(moved.estimate("(Intercept)").mean() + 30)
        .isCloseTo(model.estimate("(Intercept)").mean(), within(0.03));
    assertThat(moved.evaluate(DATA).poissonDeviance()).isBetween(0.85, 1.25);
  }

  @Test
  void aNegativeBinomialFindsItsDispersion() {
    FittedMixedModel model = fit("claims ~ x + kind + (1 | shop)", "negative-binomial", DATA);
    assertFinds(model, SHARED);
    assertFinds(model, Map.of("dispersion", PlantedGroups.DISPERSION));
  }

  @Test
  void aGaussiansWeightsArePrecisions() {
    String formula = "average ~ kind + offset(0.7 * x) + (1 | shop)";
    Dataset<Row> weighted = DATA.withColumn("w", expr("100 * n"));
    FittedMixedModel model = estimator(formula, "gaussian").setWeightCol("w").fit(weighted);
    MixedEvaluation scores = model.evaluate(weighted.where("n = 4"));

    assertFinds(model, Map.of("kindb", -0.8, "sigma", 10 * PlantedGroups.SIGMA));
    assertThat(scores.rmse()).isCloseTo(0.25, within(0.05));
    assertThat(scores.coverage()).isCloseTo(0.9, within(0.08));
    assertThat(scores.logDensity()).isCloseTo(-Math.log(0.25) - 1.419, within(0.2));
  }

  @Test
  void otherWeightsRepeatRows() {
    Dataset<Row> weighted = DATA.withColumn("w", expr("n - 1"));
    Dataset<Row> repeated = weighted.withColumn("copy", expr("explode(array_repeat(0, w))"));
    MixedModel estimator = estimator("claims ~ x + (1 | shop)", "poisson");
    FittedMixedModel expected = estimator.fit(repeated);
    FittedMixedModel model = estimator.setWeightCol("w").fit(weighted);

    assertAllAgree(model, expected);
    assertThat(model.numRows()).isEqualTo(weighted.where("w > 0").count());
    assertThat(model.evaluate(weighted).logDensity())
        .isCloseTo(expected.evaluate(repeated).logDensity(), within(0.01));
  }

  @Test
  void separatedDataAndGroupsThatDoNotDifferStayFinite() {
    Estimate slope = fit("I(x > 0.5) ~ x", "binomial", DATA.limit(40)).estimate("x");
    Dataset<Row> alike = DATA.withColumn("shop", expr("pmod(hash(x), 30)"));
    FittedMixedModel level = fit("y ~ x + (1 | shop)", "gaussian", alike);

    assertThat(slope.q05()).isPositive();
    assertThat(slope.q95()).isLessThan(20);
    assertThat(level.diagnostics().converged()).isTrue();
    assertThat(level.estimate("sd(1|shop)").q05()).isBetween(1e-4, 0.03);
    assertThat(level.estimate("sd(1|shop)").q95()).isLessThan(0.25);
  }

  @Test
  void unitsAndOriginsChangeNothing() {
    FittedMixedModel plain = fit("y ~ x + I(x^2) + (x | shop)", "gaussian", DATA);
    Dataset<Row> far =
        DATA.selectExpr("1e9 + 1e6 * y as y", "2005 + x as year", "1.7e9 + 1e5 * x as t", "shop");
    FittedMixedModel model = fit("y ~ year + I(year^2) + (t | shop)", "gaussian", far);

    assertThat(model.diagnostics().warnings()).isEmpty();
    assertAgrees(model.estimate("I(year^2)"), plain.estimate("I(x^2)"), 1e6);
    assertAgrees(model.estimate("sd(t|shop)"), plain.estimate("sd(x|shop)"), 10);
    assertAgrees(model.estimate("sigma"), plain.estimate("sigma"), 1e6);
    assertThat(model.evaluate(far).logDensity() + Math.log(1e6))
        .isCloseTo(plain.evaluate(DATA).logDensity(), within(0.005));
  }

  @Test
  void aSparseDesignWithNoInterceptGivesEachLevelsMean() {
    FittedMixedModel model = fit("y ~ 0 + factor(shop)", "gaussian", DATA);
    double error = model.estimate("sigma").mean() / Math.sqrt(30);

    for (Row shop : DATA.groupBy("shop").avg("y").collectAsList()) {
      Estimate mean = new Estimate("", shop.getDouble(1), error, 0, 0);
      assertAgrees(model.estimate("factor(shop)" + shop.get(0)), mean, 1);
    }
  }

  /** The intercept and sigma are pinned, so the slope's posterior and the evidence are normal. */
  @Test
  void priorsAreOnTheUsersScale() {
    FittedMixedModel model =
        estimator("I(1000 * y) ~ I(x/10)", "gaussian")
            .setPriors(
                "(Intercept) = normal(0, 0.01); I(x / 10) = normal(2000, 300);"
                    + " sigma = log_normal(6.907755, 0.0001)")
            .fit(DATA);
    Row sums = DATA.selectExpr("sum(x * x)", "sum(x * y)", "sum(y * y)").first();
    double precision = sums.getDouble(0) / 1e8 + 1 / 9e4;
    double mean = (sums.getDouble(1) / 1e4 + 2000 / 9e4) / precision;
    double squares = sums.getDouble(2) + 2000 * 2000 / 9e4 - mean * mean * precision;

    assertAgrees(
        model.estimate("I(x/10)"), new Estimate("", mean, 1 / Math.sqrt(precision), 0, 0), 1);
    assertThat(model.diagnostics().logEvidence())
        .isCloseTo(
            -(750 * Math.log(2e6 * Math.PI) + Math.log(9e4 * precision) + squares) / 2,
            within(0.2));
  }

  @Test
  void nestedGroupsAndMissingValues() {
    Dataset<Row> gappy =
        DATA.selectExpr(
            "if(n = 4 and x > 1, double('NaN'), y) as `log.y`",
            "if(n = 1 and x > 1, null, shop % 5) as `the town`",
            "double(shop div 5) as shop");
    long dropped = DATA.where("n in (1, 4) and x > 1").count();
    FittedMixedModel[] model = new FittedMixedModel[1];
    String log =
        Logged.during(() -> model[0] = fit("log.y ~ (1 | `the town`/shop)", "gaussian", gappy));

    assertThat(log).contains("Dropped " + dropped + " of 750 rows");
    assertThat(model[0].numDroppedRows()).isEqualTo(dropped);
    assertThat(model[0].numGroups())
        .containsExactly(Map.entry("shop:the town", 25), Map.entry("the town", 5));
    assertThat(model[0].groupEffects().first().getString(1)).isEqualTo("0:0");
    Dataset<Row> whole = gappy.withColumn("shop", expr("cast(shop as decimal(5, 2))"));
    assertThat(model[0].evaluate(whole).rmse()).isEqualTo(model[0].evaluate(gappy).rmse());
  }

  @Test
  void warningsUseTheSummarysNames() {
    MixedModel hurried = estimator("visits ~ x + (x | shop)", "poisson").setMaxIter(1);
    Diagnostics diagnostics = hurried.fit(PlantedGroups.rows(6000, 3)).diagnostics();

    assertThat(diagnostics.variablesInDoubt())
        .isNotEmpty()
        .isSubsetOf(
            "(Intercept)", "x", "sd(1|shop)", "sd(x|shop)", "cor(shop)", "the effects of shop");
  }

  @Test
  void aBadRowHasItsNumberAmongManyPartitions() {
    Dataset<?> rows = LocalSpark.session().range(0, 500, 1, 50).selectExpr("id", "321 - id as x");
    assertThatThrownBy(() -> fit("id ~ log(x)", "gaussian", rows))
        .isInstanceOf(BadInputException.class)
        .hasMessageStartingWith("In row 321, counted from 0, 'log(x)' is infinite");
    assertThatThrownBy(() -> fit("id ~ x", "gaussian", rows.withColumn("x", expr("array(1)"))))
        .hasMessageContaining("'x' has the type array<int>");
    assertThatThrownBy(() -> fit("id ~ x", "gaussian", rows.withColumn("x", expr("current_date"))))
        .hasMessageContaining("holds dates");
    assertThatThrownBy(() -> fit("id ~ x", "gaussian", rows.limit(0)))
        .hasMessageContaining("no rows");
  }

  static Stream<List<Row>> references() {
    return csv("reference.csv").collectAsList().stream()
        .collect(Collectors.groupingBy(line -> line.getString(0) + line.getString(1)))
        .values()
        .stream();
  }

  /** Public data sets are not kept here. SVI_DATA names a folder of them, with lme4's results. */
  @Tag("full")
  @ParameterizedTest(name = "{index}")
  @MethodSource("references")
  @EnabledIfEnvironmentVariable(named = "SVI_DATA", matches = ".+")
  void itAgreesWithLme4(List<Row> lines) {
    Row first = lines.get(0);
    FittedMixedModel model =
        fit(first.getString(1), first.getString(2), csv(first.getString(0) + ".csv.gz"));

    assertThat(model.diagnostics().warnings()).isEmpty();
    for (Row line : lines) {
      Estimate ours = model.estimate(line.getString(3));
      if (line.isNullAt(5)) {
        assertThat(line.getDouble(4)).as("%s", line).isBetween(ours.q05(), ours.q95());
      } else {
        double error = line.getDouble(5);
        assertThat(ours.mean()).as("%s", line).isCloseTo(line.getDouble(4), within(error / 4));
        assertThat(ours.sd() / error).as("%s", line).isBetween(0.9, 1.25);
      }
    }
  }

  private static Dataset<Row> csv(String name) {
    return LocalSpark.session()
        .read()
        .option("header", true)
        .option("inferSchema", true)
        .csv(Path.of(System.getenv("SVI_DATA"), "mixed", name).toString());
  }

  private static void assertAllAgree(FittedMixedModel model, FittedMixedModel expected) {
    expected.summary().forEach(line -> assertAgrees(model.estimate(line.name()), line, 1));
  }

  private static MixedModel estimator(String formula, String family) {
    return new MixedModel().setFormula(formula).setFamily(family);
  }

  private static FittedMixedModel fit(String formula, String family, Dataset<?> data) {
    return estimator(formula, family).fit(data);
  }
}
