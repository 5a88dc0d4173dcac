package sparksvi.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.streaming.Trigger;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import sparksvi.Planted;
import sparksvi.internal.engine.GlobalPosterior;
import sparksvi.internal.fitted.Fitted;

/** What fitted models make of rows. */
class TransformTest {
  private static final List<Vector> COUNTS = Planted.counts(300, 5, 1);
  private static final List<Vector> BITS = Planted.bits(300, 4, 1);
  private static SparseGammaDEFModel def;
  private static BetaGammaFactorizationModel binary;

  @BeforeAll
  static void fit() {
    String[] words =
        IntStream.range(0, 50).mapToObj(column -> "word" + column).toArray(String[]::new);
    def =
        new SparseGammaDEF()
            .setLayers(7, 6)
            .setVocabulary(words)
            .setMaxIter(150)
            .fit(Planted.frame(COUNTS));
    binary = new BetaGammaFactorization().setK(5).setMaxIter(150).fit(Planted.frame(BITS));
  }

  static Stream<Arguments> models() {
    return Stream.of(
        Arguments.of(withEveryOutput(def), COUNTS), Arguments.of(withEveryOutput(binary), BITS));
  }

  private static <M extends FactorModel<M>> M withEveryOutput(M model) {
    return model
        .copy(ParamMap.empty())
        .setLatentStdDevCol("sd")
        .setUpperLatentsCol("upper")
        .setElboCol("elbo")
        .setReconstructionCol("reconstruction")
        .setHeldOutCol("heldOut");
  }

  @ParameterizedTest
  @MethodSource("models")
  void aRowsOutputDependsOnlyOnTheModelAndTheRow(
      FactorModel<?> model, List<Vector> data, @TempDir Path folder) throws IOException {
    model.setInferenceSteps(20);
    Matrix weights = model.weightMeans(0);
    Dataset<Row> rows = Planted.frame(data);
    List<Row> expected = model.transform(rows.coalesce(1)).collectAsList();
    model.save(folder + "/model");

    assertThat(expected.get(0).schema().fieldNames())
        .containsExactly(
            "id", "features", "latent", "sd", "upper", "elbo", "reconstruction", "heldOut");
    assertThat(model.transform(rows.repartition(3)).collectAsList())
        .containsExactlyInAnyOrderElementsOf(expected);
    assertThat(model.transform(rows.orderBy(rows.col("id").desc())).collectAsList())
        .containsExactlyInAnyOrderElementsOf(expected);
    assertThat(model.transform(rows.where("id = 270")).collectAsList())
        .containsExactly(expected.get(270));
    assertThat(SviModel.loadAny(folder + "/model").transform(rows).collectAsList())
        .isEqualTo(expected);
    assertThat(model.transform(rows).queryExecution().executedPlan().toString())
        .doesNotContain("Exchange");
    assertThat(model.weightMeans(0)).isEqualTo(weights);
  }

  @ParameterizedTest
  @MethodSource("models")
  void trainingRowsAreInferredAboutAsWellAsTheyWereFitted(FactorModel<?> model, List<Vector> data) {
    Fitted fitted = model.fitted();
    double ofWeights =
        new GlobalPosterior(fitted.model(), fitted.method(), fitted.globals()).exactTerms();
    LocalModel local = model.toLocal();
    double ofRows = data.stream().mapToDouble(row -> local.infer(row.toArray()).elbo()).sum();

    assertThat(ofWeights + ofRows).isGreaterThan(1.01 * model.summary().elbo());
  }

  @ParameterizedTest
  @MethodSource("models")
  void missingEntriesAreFilledInRatherThanTakenForZeros(FactorModel<?> model, List<Vector> data) {
    double[] row = new double[data.get(0).size()];
    Arrays.fill(row, 0, 10, model instanceof SparseGammaDEFModel ? 6 : 1);
    double[] withGaps = row.clone();
    Arrays.fill(withGaps, 0, 5, Double.NaN);
    model.setAllowMissing(true);
    Vector predicted =
        model
            .transform(Planted.frame(List.of(Vectors.dense(withGaps))))
            .head()
            .getAs("reconstruction");
    assertThat(Arrays.stream(predicted.toArray(), 0, 5).average().orElseThrow())
        .isCloseTo(row[0], withinPercentage(25));
  }

  @ParameterizedTest
  @MethodSource("models")
  void anAnomalyHasTheLowestElboAndAnEmptyRowAFiniteOne(FactorModel<?> model, List<Vector> data) {
    double[] stripes = new double[data.get(0).size()];
    Arrays.setAll(stripes, column -> column % 2 * (model instanceof SparseGammaDEFModel ? 3 : 1));
    List<Vector> rows =
        new ArrayList<>(List.of(Vectors.dense(stripes), Vectors.zeros(stripes.length)));
    rows.addAll(data.subList(0, 20));
    List<Double> elbos =
        model.transform(Planted.frame(rows)).select("elbo").as(Encoders.DOUBLE()).collectAsList();
    assertThat(elbos).hasSize(22).allMatch(Double::isFinite);
    assertThat(Collections.min(elbos)).isEqualTo(elbos.get(0));
  }

  @Test
  void theRateIsTheLatentsTimesTheWeights() {
    Row row =
        withEveryOutput(def)
            .setTopicDistributionCol("topics")
            .transform(Planted.frame(COUNTS.subList(0, 1)))
            .head();
    double[] rates = def.topicsMatrix().multiply(row.<Vector>getAs("latent")).toArray();
    assertThat(row.<Vector>getAs("reconstruction").toArray()).containsExactly(rates, within(1e-9));
    assertThat(Arrays.stream(row.<Vector>getAs("topics").toArray()).sum())
        .isCloseTo(1, within(1e-9));
    assertThat(row.<Vector>getList(row.fieldIndex("upper")))
        .extracting(Vector::size)
        .containsExactly(6);
  }

  @Test
  void theOutputHasTheSchemaThatWasPromisedWithItsMetadata() {
    Dataset<Row> rows =
        Planted.frame(COUNTS)
            .withMetadata("features", new AttributeGroup("features", 50).toMetadata());
    StructType schema = def.transform(rows).schema();
    assertThat(AttributeGroup.fromStructField(schema.apply("features")).size()).isEqualTo(50);
    assertThat(AttributeGroup.fromStructField(schema.apply("latent")).size()).isEqualTo(7);
    assertThat(schema.simpleString()).isEqualTo(def.transformSchema(rows.schema()).simpleString());
  }

  @Test
  void arraysOfNumbersServeAsVectors() {
    Dataset<Row> vectors = Planted.frame(COUNTS.subList(0, 3));
    Dataset<Row> arrays =
        vectors.withColumn(
            "features",
            org.apache.spark.ml.functions.vector_to_array(vectors.col("features"), "float32"));
    assertThat(def.transform(arrays).select("latent").collectAsList())
        .isEqualTo(def.transform(vectors).select("latent").collectAsList());
  }

  @Test
  @Tag("slow")
  void aStreamIsTransformedAsABatchIs(@TempDir Path folder) throws Exception {
    Dataset<Row> rows = Planted.frame(COUNTS.subList(0, 10));
    rows.write().parquet(folder + "/in");
    Dataset<Row> stream =
        rows.sparkSession().readStream().schema(rows.schema()).parquet(folder + "/in");
    def.transform(stream)
        .writeStream()
        .format("memory")
        .queryName("streamed")
        .trigger(Trigger.AvailableNow())
        .start()
        .awaitTermination();
    assertThat(rows.sparkSession().table("streamed").collectAsList())
        .containsExactlyInAnyOrderElementsOf(def.transform(rows).collectAsList());
  }

  @Test
  void topicsComeWithWordsAndAHierarchy() {
    Dataset<Row> topics = def.describeTopics(50);
    assertThat(topics.columns()).startsWith("topic", "termIndices", "termWeights", "terms");
    Row topic = topics.head();
    assertThat(topic.<String>getList(3).get(0)).isEqualTo("word" + topic.getList(1).get(0));
    assertThat(topic.<Double>getList(2)).isSortedAccordingTo(Comparator.reverseOrder());
    assertThat(topic.<Double>getList(2).stream().mapToDouble(weight -> weight).sum())
        .isCloseTo(1, within(1e-6));
    assertThat(def.describeHierarchy(3, true).collectAsList())
        .hasSize(6)
        .allSatisfy(group -> assertThat(group.getList(2)).hasSize(3));
    assertThatThrownBy(() -> def.weightMeans(2)).hasMessageContaining("from 0 to 1");
  }

  @Test
  void sampledRowsHaveThePlantedStructureAndFollowTheSeed() {
    List<Row> rows = binary.sample(500, 1).collectAsList();
    assertThat(binary.sample(500, 1).collectAsList())
        .isEqualTo(rows)
        .isNotEqualTo(binary.sample(500, 2).collectAsList());
    ToDoubleFunction<Integer> agreement =
        other ->
            rows.stream()
                    .map(row -> row.<Vector>getAs(0))
                    .filter(bits -> bits.apply(0) == bits.apply(other))
                    .count()
                / 500.0;
    // A proportion of 500 has a standard error of at most 0.023.
    assertThat(agreement.applyAsDouble(1)).isGreaterThan(0.5 + 5 * 0.023);
    assertThat(agreement.applyAsDouble(15)).isCloseTo(0.5, within(5 * 0.023));

    List<Vector> documents =
        def.sample(200, 1).collectAsList().stream().map(row -> row.<Vector>getAs(0)).toList();
    assertThat(documents)
        .allMatch(
            counts ->
                counts.size() == 50
                    && Arrays.stream(counts.toArray())
                        .allMatch(count -> count >= 0 && count % 1 == 0));
    assertThat(documents).anyMatch(counts -> counts.numNonzeros() > 5);
  }
}
