package sparksvi.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import sparksvi.Planted;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.data.Schema;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.FitOptions;
import sparksvi.internal.model.PriorValues;
import sparksvi.internal.settings.Settings;

/** What the beta-gamma model learns when its rows keep no latents. */
class StreamedBetaGammaTest {
  private static final Dataset<Row> ROWS =
      Planted.frame(Planted.bits(20_000, BetaGammaStartTest.FACTORS, 1));
  private static final Dataset<Row> NEW_ROWS =
      Planted.frame(Planted.bits(1000, BetaGammaStartTest.FACTORS, 2));

  private static BetaGammaFactorization estimator(String rowLatents) {
    return new BetaGammaFactorization().setK(8).setBatchFraction(0.02).setRowLatents(rowLatents);
  }

  /** The steps move nothing, and the sample has 400 rows, so the further sweeps must do it. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  @Tag("slow")
  void sweepsOfNewRowsFitAsWellAsKeptLatents(boolean hasIntercept) {
    BetaGammaFactorizationModel kept = sweepsAlone("auto", hasIntercept);
    BetaGammaFactorizationModel inferred = sweepsAlone("inferred", hasIntercept);

    assertThat(kept.summary().rowLatents()).isEqualTo("kept");
    assertThat(inferred.summary().rowLatents()).isEqualTo("inferred");
    BetaGammaStartTest.assertFindsThePlantedFactors(inferred);
    assertThat(inferred.evaluate(NEW_ROWS).localElboPerRow())
        .isGreaterThan(1.005 * kept.evaluate(NEW_ROWS).localElboPerRow());
    assertThat(inferred.summary().elbo()).isCloseTo(kept.summary().elbo(), withinPercentage(2));
  }

  private static BetaGammaFactorizationModel sweepsAlone(String rowLatents, boolean hasIntercept) {
    return estimator(rowLatents)
        .setFitIntercept(hasIntercept)
        .setMaxIter(35)
        .setStepSize(1e-6)
        .fit(ROWS);
  }

  @Test
  @Tag("slow")
  void aFitThatGoesOnWithOtherDataLearnsThem() {
    BetaGammaFactorizationModel other =
        estimator("inferred")
            .fit(
                Planted.frame(
                    BetaGammaStartTest.interleaved(
                        Planted.bits(5000, BetaGammaStartTest.FACTORS, 3))));

    BetaGammaFactorizationModel continued = estimator("inferred").setInitialModel(other).fit(ROWS);

    assertThat(other.summary().converged()).isTrue();
    assertThat(continued.summary().converged()).isTrue();
    BetaGammaStartTest.assertFindsThePlantedFactors(continued);
  }

  @Test
  void autoStreamsOnlyMoreRowsThanTheSweepsWouldVisit() {
    assertThat(streams(new BetaGammaFactorization(), 60_000, 100)).isFalse();
    assertThat(streams(new BetaGammaFactorization(), 500_000, 100)).isTrue();
    assertThat(streams(new BetaGammaFactorization(), 500_000, 5)).isFalse();
    assertThat(streams(new BetaGammaFactorization().setEstimator("advi"), 500_000, 100)).isFalse();
    assertThatThrownBy(() -> streams(estimator("inferred").setEstimator("advi"), 500_000, 100))
        .hasMessageContaining("rowLatents is 'inferred', but the estimator advi");
  }

  private static boolean streams(BetaGammaFactorization stage, long rows, int onesPerRow) {
    DataShape data = new DataShape(rows, 784, rows * onesPerRow, (double) rows * onesPerRow, 0);
    Settings settings = StageParams.settings(stage);
    BlockModel model =
        stage.kind.models.make(
            settings, Schema.of(data.columns(), List.of()), data, PriorValues.NONE);
    return model.recipe(data, FitOptions.of(settings)).dealing().streams();
  }
}
