package sparksvi.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import sparksvi.Planted;
import sparksvi.math.RandomStream;

/** What the beta-gamma model's sweeps find, before any gradient step can help. */
class BetaGammaStartTest {
  static final int FACTORS = 4;
  private static final int COLUMNS = FACTORS * Planted.COLUMNS_PER_FACTOR;
  private static final List<Vector> BITS = Planted.bits(1200, FACTORS, 1);

  /** Has every sweep, and steps that move nothing. */
  private static BetaGammaFactorization sweepsAlone() {
    return new BetaGammaFactorization().setK(8).setMaxIter(35).setStepSize(1e-6);
  }

  static void assertFindsThePlantedFactors(BetaGammaFactorizationModel model) {
    assertThat(model.liveFactors(0, Planted.COLUMNS_PER_FACTOR))
        .map(
            factor ->
                factor.parts().stream()
                    .map(part -> part.index() / Planted.COLUMNS_PER_FACTOR)
                    .distinct()
                    .toList())
        .hasSize(FACTORS)
        .doesNotHaveDuplicates()
        .allMatch(owners -> owners.size() == 1);
  }

  /** Returns the rows with their columns dealt out, so that other columns go together. */
  static List<Vector> interleaved(List<Vector> rows) {
    List<Vector> interleaved = new ArrayList<>();
    for (Vector row : rows) {
      double[] values = new double[COLUMNS];
      Arrays.setAll(values, d -> row.apply(d % FACTORS * Planted.COLUMNS_PER_FACTOR + d / FACTORS));
      interleaved.add(Vectors.dense(values));
    }
    return interleaved;
  }

  private static double localElbo(BetaGammaFactorizationModel model, Dataset<Row> rows) {
    return model.setElboCol("e").transform(rows).agg(functions.avg("e")).first().getDouble(0);
  }

  /** With four minibatches, most rows join only the last sweeps. */
  @ParameterizedTest
  @ValueSource(doubles = {1, 0.25})
  @Tag("slow")
  void sweepsFindThePlantedFactorsAndSwitchTheOthersOff(double batchFraction) {
    assertFindsThePlantedFactors(
        sweepsAlone().setBatchFraction(batchFraction).fit(Planted.frame(BITS)));
  }

  /** A spare factor that took on one rare column would cost the ELBO almost nothing. */
  @Test
  @Tag("slow")
  void rareColumnsThatGoWithNothingGetNoFactor() {
    RandomStream random = RandomStream.of(2);
    List<Vector> rows = new ArrayList<>();
    for (Vector row : Planted.bits(4000, FACTORS, 1)) {
      double[] values = new double[3 * COLUMNS];
      Arrays.setAll(values, d -> d < COLUMNS ? row.apply(d) : random.nextDouble() < 0.03 ? 1 : 0);
      rows.add(Vectors.dense(values));
    }

    assertFindsThePlantedFactors(
        sweepsAlone().setK(16).setFitIntercept(true).fit(Planted.frame(rows)));
  }

  /** Few rows leave the weights wide, which the sweeps must allow for. */
  @ParameterizedTest
  @ValueSource(ints = {30, 1200})
  @Tag("full")
  void sweepsEndNearWhatManyStepsReachWithoutThem(int rows) {
    Dataset<Row> data = Planted.frame(BITS.subList(0, rows));
    double stepped =
        new BetaGammaFactorization()
            .setK(8)
            .setRecipe("paper")
            .setStepSize(1)
            .setMaxIter(600)
            .fit(data)
            .summary()
            .elbo();

    assertThat(sweepsAlone().fit(data).summary().elbo()).isGreaterThan(1.02 * stepped);
  }

  @ParameterizedTest
  @ValueSource(strings = {"pathwise", "advi"})
  @Tag("slow")
  void theDefaultStepsInferRowsNearlyAsWellAsManyDo(String estimator) {
    BetaGammaFactorizationModel model =
        new BetaGammaFactorization()
            .setK(8)
            .setEstimator(estimator)
            .setMaxIter(200)
            .fit(Planted.frame(BITS));
    Dataset<Row> fresh = Planted.frame(Planted.bits(300, FACTORS, 2));

    double quick = localElbo(model, fresh);
    assertThat(quick).isGreaterThan(1.02 * localElbo(model.setInferenceSteps(1000), fresh));
  }

  @Test
  void aRowWithNothingObservedGetsItsPrior() {
    double[] missing = new double[COLUMNS];
    Arrays.fill(missing, Double.NaN);
    Row row =
        new BetaGammaFactorization()
            .setK(FACTORS)
            .setLatentAlpha(2)
            .setLatentBeta(6)
            .setMaxIter(5)
            .setAllowMissing(true)
            .setLatentStdDevCol("deviation")
            .fit(Planted.frame(BITS.subList(0, 100)))
            .transform(Planted.frame(List.of(Vectors.dense(missing))))
            .first();

    for (int k = 0; k < FACTORS; k++) {
      assertThat(row.<Vector>getAs("latent").apply(k)).isCloseTo(0.25, within(0.01));
      assertThat(row.<Vector>getAs("deviation").apply(k))
          .isCloseTo(Math.sqrt(0.25 * 0.75 / 9), within(0.01));
    }
  }

  /** The steps after sweeps are small. On other data they must be large again. */
  @Test
  @Tag("slow")
  void aFitThatGoesOnWithOtherDataLearnsThem() {
    BetaGammaFactorization estimator = new BetaGammaFactorization().setK(8);
    BetaGammaFactorizationModel other = estimator.fit(Planted.frame(interleaved(BITS)));

    assertFindsThePlantedFactors(estimator.setInitialModel(other).fit(Planted.frame(BITS)));
  }
}
