package sparksvi.ml;

import static org.apache.spark.sql.functions.expr;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static sparksvi.ml.PlantedGroups.SIGMA;
import static sparksvi.ml.PlantedGroups.assertFinds;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.tuning.CrossValidator;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import sparksvi.BadInputException;

/** What can be done with one fit. */
class FittedMixedModelTest {
  private static final Dataset<Row> DATA = PlantedGroups.rows(750, 1);
  private static final Dataset<Row> FRESH = PlantedGroups.rows(1000, 2);
  private static final FittedMixedModel MODEL =
      new MixedModel().setFormula("y ~ x + kind + (x | shop)").fit(DATA);

  @Test
  void theSummaryHasWhatWasPlantedUnderRsNames() {
    assertFinds(MODEL, PlantedGroups.SHARED);
    assertFinds(
        MODEL,
        Map.of(
            "sd(x|shop)", PlantedGroups.SLOPE_SPREAD,
            "cor(1,x|shop)", PlantedGroups.CORRELATION,
            "sigma", SIGMA));
    assertThat(MODEL.summary())
        .extracting(Estimate::name)
        .containsExactly(
            "(Intercept)", "x", "kindb", "sd(1|shop)", "sd(x|shop)", "cor(1,x|shop)", "sigma");
    assertThat(MODEL.coefficients()).hasSize(3);
    assertThat(Arrays.stream(MODEL.draws("kindb")).average().orElseThrow())
        .isCloseTo(MODEL.estimate("kindb").mean(), within(1e-9));
    assertThat(MODEL.inputColumns()).hasToString("{y=number, x=number, kind=text, shop=number}");
    assertThatThrownBy(() -> MODEL.estimate("kindB")).hasMessageContaining("nearest is 'kindb'");
  }

  @Test
  void theTableReadsLikeLme4sAndKeepsTextAsText() {
    Dataset<Row> odd = DATA.withColumn("kind", expr("concat(kind, char(27), '[2J', char(10))"));

    assertThat(MODEL.table())
        .containsSubsequence(
            "Formula: y ~ x + kind + (x | shop)",
            "gaussian",
            "Rows: 750",
            "Groups: shop, 25",
            "Group effects:",
            "sd(x|shop)",
            "exponential(",
            "Fixed effects:",
            "kindb",
            "Converged")
        .containsPattern("kindb +-0\\.\\d{4} +0\\.0\\d{3} ");
    assertThat(new MixedModel().setFormula("y ~ kind").fit(odd).table()).contains("kindb?[2J? ");
  }

  @Test
  void theGroupsEffectsAreThePlantedOnes() {
    List<Row> effects = MODEL.groupEffects().collectAsList();

    assertThat(effects).hasSize(2 * PlantedGroups.SHOPS);
    for (Row effect : effects) {
      int term = List.of("(Intercept)", "x").indexOf(effect.<String>getAs("term"));
      double planted = PlantedGroups.effects(Integer.parseInt(effect.getAs("level")))[term];
      double sd = effect.getAs("sd");
      assertThat(sd).isLessThan(0.2);
      assertThat(effect.<Double>getAs("mean")).isCloseTo(planted, within(4 * sd));
    }
  }

  @Test
  void heldOutScoresAreNearTheTrueModels() {
    MixedEvaluation scores = MODEL.evaluate(FRESH);

    // Each is allowed four standard errors, and the cost of estimating 53 numbers from 750 rows.
    assertThat(scores.rows()).isEqualTo(1000);
    assertThat(scores.rmse()).isCloseTo(1.03 * SIGMA, within(0.05));
    assertThat(scores.logDensity()).isCloseTo(-Math.log(1.03 * SIGMA) - 1.419, within(0.09));
    assertThat(scores.coverage()).isCloseTo(0.9, within(0.04));
    assertThat(scores.auc()).isNaN();
  }

  @Test
  void aNewGroupIsDrawnFromThePopulation() {
    Dataset<Row> rows =
        FRESH.limit(1).selectExpr("0.0 as x", "'a' as kind", "explode(array('3', 'new')) as shop");
    List<Row> predicted = MODEL.transform(rows).select("predictive.*").collectAsList();
    Estimate intercept = MODEL.estimate("(Intercept)");
    double spread = Math.hypot(MODEL.estimate("sd(1|shop)").mean(), intercept.sd());

    assertThat(predicted.get(0).getDouble(1)).isCloseTo(SIGMA, within(0.07));
    assertThat(predicted.get(1).getDouble(0)).isCloseTo(intercept.mean(), within(0.03));
    assertThat(predicted.get(1).getDouble(1)).isCloseTo(Math.hypot(spread, SIGMA), within(0.07));
  }

  @Test
  void transformAddsOnlyItsColumnsAndNullsForAMissingValue() {
    FittedMixedModel model =
        MODEL.copy(ParamMap.empty()).setDrawsCol("draws").setHeldOutCol("held");
    Dataset<Row> gappy =
        FRESH
            .limit(100)
            .withColumn("x", expr("if(shop = 0, null, x)"))
            .withColumn("y", expr("if(shop = 1, null, y)"))
            .withColumn("shop", expr("if(shop = 2, null, shop)"));
    Dataset<Row> predicted = model.transform(gappy);
    List<Row> rows = predicted.select("prediction", "predictive", "draws", "held").takeAsList(4);

    assertThat(predicted.schema().simpleString())
        .isEqualTo(model.transformSchema(gappy.schema()).simpleString());
    assertThat(predicted.columns()).hasSize(gappy.columns().length + 4);
    assertThat(rows.get(0)).hasToString("[null,null,null,null]").isEqualTo(rows.get(2));
    assertThat(List.of(rows.get(1).isNullAt(0), rows.get(1).isNullAt(3)))
        .containsExactly(false, true);
    assertThat(rows.get(3).<Double>getList(2).stream().mapToDouble(d -> d).average().orElseThrow())
        .isCloseTo(rows.get(3).getDouble(0), within(0.07));
    assertThat(model.evaluate(gappy).droppedRows()).isEqualTo(12);
    assertThat(new HeldOutEvaluator().setHeldOutCol("held").evaluate(predicted))
        .isCloseTo(model.evaluate(gappy).logDensity(), within(1e-9));
  }

  @Test
  void newDataThatDoesNotSuitIsRefused() {
    assertThatThrownBy(() -> MODEL.evaluate(FRESH.withColumn("kind", expr("'c'"))))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("'kind' is 'c', a level that the fit never saw. It knows 'a', 'b'.");
    assertThatThrownBy(() -> MODEL.transform(FRESH.withColumnRenamed("kind", "Kinds")))
        .hasMessageContaining("needs the column 'kind'")
        .hasMessageContaining("nearest is 'Kinds'");
    assertThatThrownBy(() -> MODEL.transform(FRESH.withColumn("x", expr("'1'"))))
        .hasMessageContaining("'x' has the type string");
    assertThatThrownBy(() -> MODEL.evaluate(FRESH.drop("y"))).hasMessageContaining("column 'y'");
    assertThatThrownBy(() -> MODEL.transform(MODEL.transform(FRESH)))
        .hasMessageContaining("exists already");
  }

  @Test
  void aSavedPipelineKeepsItsCoding(@TempDir Path folder) throws IOException {
    MixedModel estimator = new MixedModel().setFormula("y ~ s(x) + scale(n) + kind + (1 | shop)");
    estimator.save(folder + "/estimator");
    PipelineModel fitted =
        new Pipeline()
            .setStages(new PipelineStage[] {MixedModel.load(folder + "/estimator")})
            .fit(DATA);
    fitted.save(folder + "/pipeline");
    PipelineModel loaded = PipelineModel.load(folder + "/pipeline");

    assertThat(((FittedMixedModel) loaded.stages()[0]).table())
        .isEqualTo(((FittedMixedModel) fitted.stages()[0]).table());
    assertThat(loaded.transform(FRESH.limit(1)).first())
        .isEqualTo(fitted.transform(FRESH.limit(9)).first());

    MODEL.save(folder + "/model");
    Files.deleteIfExists(folder.resolve("model/.mixed.json.crc"));
    Files.writeString(folder.resolve("model/mixed.json"), "{}");
    assertThatThrownBy(() -> FittedMixedModel.load(folder + "/model"))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("damaged");
  }

  @Test
  @Tag("full")
  void crossValidationPrefersThePlantedFormula() {
    MixedModel estimator = new MixedModel().setFormula("y ~ x").setHeldOutCol("heldOut");
    ParamMap grouped = new ParamMap().put(estimator.formula(), "y ~ x + kind + (1 | shop)");
    double[] scores =
        new CrossValidator()
            .setEstimator(estimator)
            .setEvaluator(new HeldOutEvaluator())
            .setEstimatorParamMaps(new ParamMap[] {new ParamMap(), grouped})
            .setNumFolds(2)
            .fit(DATA)
            .avgMetrics();
    assertThat(scores[1]).isGreaterThan(scores[0] + 0.2);
  }
}
