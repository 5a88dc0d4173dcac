package sparksvi.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import sparksvi.BadInputException;
import sparksvi.Planted;

/** Bad rows, schemas and Params are reported with their place, their value and a remedy. */
class BadInputTest {
  private static final Vector GOOD = Vectors.dense(1, 0, 1, 0, 1);
  private static SparseGammaDEFModel model;

  private static SparseGammaDEF def() {
    return new SparseGammaDEF().setK(2).setMaxIter(1).setInferenceSteps(1);
  }

  private static Dataset<Row> withThirdRow(Vector row) {
    return Planted.frame(Arrays.asList(GOOD, GOOD, row, GOOD));
  }

  @BeforeAll
  static void fit() {
    model = def().fit(withThirdRow(GOOD));
  }

  static Stream<Arguments> badRows() {
    return Stream.of(
        Arguments.of(null, "is null"),
        Arguments.of(Vectors.dense(1, 0, 1, 0), "has 4 columns, "),
        Arguments.of(Vectors.zeros(6), "has 6 columns, "),
        Arguments.of(
            Vectors.dense(1, 0, 1, Double.NaN, 0),
            "has NaN at column 3 (from 0), where a whole number"),
        Arguments.of(Vectors.sparse(5, new int[] {4}, new double[] {-1}), "has -1.0 at column 4"),
        Arguments.of(Vectors.dense(0.5, 0, 0, 0, 0), "TF-IDF"),
        Arguments.of(
            Vectors.dense(0, Double.POSITIVE_INFINITY, 0, 0, 0), "has Infinity at column 1"));
  }

  @ParameterizedTest
  @MethodSource("badRows")
  void aBadRowIsReportedOrSkipped(Vector row, String fault) {
    Dataset<Row> rows = withThirdRow(row);
    assertThatThrownBy(() -> def().fit(rows))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("Row 2 ", fault, "handleInvalid");
    assertThatThrownBy(() -> model.transform(rows.coalesce(1)).collect())
        .hasMessageContainingAll("Row 2 ", fault);

    SparseGammaDEFModel skipping = def().setHandleInvalid("skip").fit(rows);
    assertThat(skipping.summary().numRows()).isEqualTo(3);
    assertThat(skipping.transform(rows).select("id").as(Encoders.INT()).collectAsList())
        .containsExactly(0, 1, 3);
  }

  @Test
  void binaryDataTakesNoTwo() {
    assertThatThrownBy(
            () -> new BetaGammaFactorization().fit(withThirdRow(Vectors.dense(0, 2, 0, 0, 0))))
        .hasMessageContainingAll("Row 2 ", "has 2.0 at column 1", "0 or 1", "Binarize");
  }

  @Test
  void thereMustBeRowsButTheyMayAllBeZero() {
    assertThatThrownBy(() -> def().fit(Planted.frame(List.of()))).hasMessageContaining("no rows");
    assertThat(def().setMaxIter(5).fit(Planted.frame(List.of(Vectors.zeros(3)))).summary().elbo())
        .isFinite();
  }

  @Test
  void schemasAreCheckedWithoutAJob() {
    StructType ids = new StructType().add("id", DataTypes.IntegerType);
    assertThatThrownBy(() -> def().transformSchema(ids))
        .hasMessageContaining("no column 'features' among [id]");
    assertThatThrownBy(() -> def().setFeaturesCol("id").transformSchema(ids))
        .hasMessageContaining("has type int");
    StructType six = ids.add(new AttributeGroup("features", 6).toStructField());
    assertThatThrownBy(() -> def().setLatentCol("id").transformSchema(six))
        .hasMessageContaining("'id' exists already");
    assertThatThrownBy(() -> model.transformSchema(six))
        .hasMessageContaining("has 6 columns, but the model has 5");
  }

  @Test
  void paramsSayWhatIsAllowed() {
    assertThatThrownBy(() -> def().setMaxIter(0))
        .hasMessageContainingAll("maxIter cannot be 0", ">= 1");
    assertThatThrownBy(() -> def().setLayers(5, 0)).hasMessageContaining("layers cannot be [5, 0]");
    assertThatThrownBy(() -> def().setStepSize(Double.NaN))
        .hasMessageContaining("stepSize cannot be NaN");
    assertThatThrownBy(() -> def().setLayers(5).getK())
        .hasMessageContaining("k is 2, but layers is [5]");
    assertThatThrownBy(() -> def().setAntithetic(true).fit(withThirdRow(GOOD)))
        .hasMessageContaining("advi");
    assertThatThrownBy(() -> def().setVocabulary("a").fit(withThirdRow(GOOD)))
        .hasMessageContaining("1 words");
    assertThat(def().explainParams()).contains("maxIter: the most gradient steps", "current: 1");
    assertThat(new SparseGammaDEF().setK(20).getLayers()).containsExactly(20, 8);
  }
}
