package sparksvi.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sparksvi.BadInputException;
import sparksvi.Planted;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.data.Schema;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.FitOptions;
import sparksvi.internal.model.PriorValues;
import sparksvi.internal.settings.Settings;
import sparksvi.math.RandomStream;

/** What a fit learns when its rows keep no latents. */
@Tag("slow")
class InferredLatentsTest {
  private static final Dataset<Row> ROWS = Planted.frame(Planted.hierarchy(900, 1));
  private static final Dataset<Row> NEW_ROWS = Planted.frame(Planted.hierarchy(300, 2));

  private static SparseGammaDEFModel inferred;

  private static SparseGammaDEF estimator(String rowLatents) {
    return new SparseGammaDEF()
        .setLayers(30, 12, 6)
        .setNumPartitions(2)
        .setBatchFraction(0.25)
        .setRowLatents(rowLatents);
  }

  @BeforeAll
  static void fit() {
    inferred = estimator("inferred").fit(ROWS);
  }

  @ParameterizedTest
  @CsvSource({"0,18", "1,6", "2,3"})
  void eachPlantedFactorIsFoundOnce(int layer, int planted) {
    assertThat(inferred.summary().converged()).isTrue();
    assertThat(inferred.liveFactors(layer, 1))
        .extracting(HierarchyTest::planted)
        .containsExactlyInAnyOrderElementsOf(IntStream.range(0, planted).boxed().toList());
  }

  @Test
  void itFitsAsWellAsKeptLatents() {
    SparseGammaDEFModel kept = estimator("auto").fit(ROWS);

    assertThat(kept.summary().rowLatents()).isEqualTo("kept");
    assertThat(inferred.summary().rowLatents()).isEqualTo("inferred");

    assertThat(inferred.evaluate(NEW_ROWS).localElboPerRow())
        .isCloseTo(kept.evaluate(NEW_ROWS).localElboPerRow(), withinPercentage(1));
    assertThat(inferred.evaluate(NEW_ROWS).perplexity())
        .isLessThan(1.01 * kept.evaluate(NEW_ROWS).perplexity());
  }

  /** Only gradient steps move the upper weights of a fit that goes on from a model. */
  @Test
  void theStepsMoveATopicToTheGroupThatItNowGoesWith() {
    List<Vector> swapped = new ArrayList<>();
    for (Vector row : Planted.hierarchy(900, 3)) {
      double[] counts = row.toArray().clone();
      ArrayUtils.swap(counts, 0, 17 * Planted.COLUMNS_PER_FACTOR, Planted.COLUMNS_PER_FACTOR);
      swapped.add(Vectors.dense(counts));
    }

    SparseGammaDEFModel continued =
        estimator("inferred")
            .setInitialModel(inferred)
            .setTol(0)
            .setMaxIter(250)
            .fit(Planted.frame(swapped));

    assertThat(parentOf(inferred, 0)).isEqualTo(parentOf(inferred, 1));
    assertThat(parentOf(continued, 0))
        .isEqualTo(parentOf(continued, 16))
        .isNotEqualTo(parentOf(continued, 1));
    assertThat(continued.summary().stopReason()).isEqualTo(TrainingSummary.StopReason.MAX_ITER);
    assertThat(parentOf(continued, 17)).isEqualTo(parentOf(continued, 1));
  }

  private static int parentOf(SparseGammaDEFModel model, int planted) {
    return model.liveFactors(0, 1).stream()
        .filter(topic -> HierarchyTest.planted(topic) == planted)
        .findFirst()
        .orElseThrow()
        .parent()
        .orElseThrow();
  }

  /** The search sees 12,000 columns at this width, and so none of those with up to five tokens. */
  @Test
  void columnsThatTheSearchLeftOutJoinTheirTopics() {
    int common = 40;
    int columns = 20_000;
    RandomStream random = RandomStream.of(3);
    List<Vector> rows = new ArrayList<>();
    double[] totals = new double[columns];
    for (int row = 0; row < 2000; row++) {
      double[] counts = new double[columns + 1];
      for (int token = 0; token < 200; token++) {
        counts[row % 2 + 2 * random.nextInt((token < 120 ? common : columns) / 2)]++;
      }
      Arrays.setAll(totals, column -> totals[column] + counts[column]);
      rows.add(Vectors.dense(counts).toSparse());
    }

    SparseGammaDEFModel model =
        new SparseGammaDEF()
            .setLayers(100)
            .setRowLatents("inferred")
            .setBatchFraction(0.5)
            .setMaxIter(15)
            .fit(Planted.frame(rows));

    Matrix topics = model.weightMeans(0);
    Factor topic = model.liveFactors(0, 1).get(0);
    int parity = topic.parts().get(0).index() % 2;
    double[] byParity = new double[2];
    for (int column = common; column < columns; column++) {
      byParity[column % 2] += totals[column] <= 5 ? topics.apply(topic.index(), column) : 0;
    }
    // Left at their prior, the two would be equal.
    assertThat(byParity[parity]).isGreaterThan(3 * byParity[1 - parity]);
    assertThat(model.fitted().progress().use().emptyColumns())
        .endsWith(columns)
        .hasSizeLessThan(columns / 20);
  }

  @Test
  void goingOnWithOtherRowsLearnsTheirWords() {
    List<Vector> shifted = new ArrayList<>();
    for (Vector row : Planted.hierarchy(900, 3)) {
      double[] counts = row.toArray().clone();
      for (int column = 0; column < counts.length; column += 2) {
        counts[column] += counts[column + 1];
        counts[column + 1] = 0;
      }
      shifted.add(Vectors.dense(counts));
    }
    Dataset<Row> others = Planted.frame(shifted);

    SparseGammaDEFModel continued = estimator("inferred").setInitialModel(inferred).fit(others);

    // Half as many words make each twice as likely.
    assertThat(continued.evaluate(others).perplexity())
        .isCloseTo(inferred.evaluate(ROWS).perplexity() / 2, withinPercentage(3));
  }

  @Test
  void autoStreamsLargeSparseDataUnderTheDefaultRecipe() {
    DataShape large = new DataShape(200_000, 50_000, 17_000_000, 22_000_000, 0);

    assertThat(streams(new SparseGammaDEF(), large)).isTrue();
    assertThat(
            streams(new SparseGammaDEF(), new DataShape(20_000, 10_000, 1_500_000, 2_000_000, 0)))
        .isFalse();
    assertThat(
            streams(new SparseGammaDEF(), new DataShape(200_000, 100, 17_000_000, 22_000_000, 0)))
        .isFalse();
    assertThat(streams(new SparseGammaDEF().setRowLatents("kept"), large)).isFalse();
    assertThat(streams(new SparseGammaDEF().setRecipe("paper"), large)).isFalse();
    assertThat(streams(new SparseGammaDEF().setEstimator("grep"), large)).isFalse();
    assertThatThrownBy(() -> streams(estimator("inferred").setRecipe("paper"), large))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("rowLatents is 'inferred', but the paper recipe");
  }

  private static boolean streams(SparseGammaDEF stage, DataShape data) {
    Settings settings = StageParams.settings(stage);
    BlockModel model =
        stage.kind.models.make(
            settings, Schema.of(data.columns(), List.of()), data, PriorValues.NONE);
    return model.recipe(data, FitOptions.of(settings)).dealing().streams();
  }
}
