package sparksvi.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static sparksvi.model.Distribution.gamma;
import static sparksvi.model.Distribution.normal;
import static sparksvi.model.Distribution.poisson;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import sparksvi.BadInputException;
import sparksvi.LocalSpark;
import sparksvi.math.RandomStream;
import sparksvi.model.Expr;
import sparksvi.model.ModelSpec;
import sparksvi.model.custom.Conjugate;

/** Models of the language, fitted by {@link CustomEstimator}. */
class TracedFitTest {
  private static final int TOPICS = 3;
  private static final int WORDS_EACH = 30;
  private static final int WORDS = TOPICS * WORDS_EACH;
  private static final int ROWS = 300;
  private static final int TOKENS = 15;

  private static final ModelSpec DEF =
      ModelSpec.of(
          row -> {
            Expr x = row.field("words");
            Expr top = row.samplePerRow("top", gamma(1, 1), 2);
            Expr mean = top.dot(row.sample("groups", gamma(1, 1), 2, TOPICS));
            Expr z = row.samplePerRow("z", gamma(0.2, mean.pow(-1).times(0.2)));
            row.observe(x, poisson(z.dot(row.sample("topics", gamma(0.1, 0.3), TOPICS, x.size()))));
          });

  private static CustomModel fitted;

  @BeforeAll
  static void fit() {
    fitted =
        new CustomEstimator()
            .setModelSpec(DEF)
            .setMaxIter(150)
            .setNumPartitions(1)
            .fit(documents());
  }

  /** A fit that had learnt nothing would give each planted topic a third of every factor. */
  @Test
  void theDefFindsThePlantedTopicsAndEachRowsOwn() {
    double[] weights = fitted.globalMeans("topics").toArray();
    int[] topicOf = new int[TOPICS];
    for (int factor = 0; factor < TOPICS; factor++) {
      double[] byTopic = new double[TOPICS];
      for (int word = 0; word < WORDS; word++) {
        byTopic[word / WORDS_EACH] += weights[factor * WORDS + word];
      }
      topicOf[factor] = Vectors.dense(byTopic).argmax();
      assertThat(byTopic[topicOf[factor]]).isGreaterThan(0.9 * Arrays.stream(byTopic).sum());
    }
    assertThat(topicOf).containsExactlyInAnyOrder(0, 1, 2);

    List<Vector> latents = latents(fitted);
    for (int row = 0; row < ROWS; row++) {
      assertThat(topicOf[latents.get(row).argmax()]).isEqualTo(row % TOPICS);
    }
  }

  @Test
  void aSavedModelHasItsStepsAndGivesTheSameLatents(@TempDir Path folder) throws IOException {
    String path = folder.resolve("model").toString();
    fitted.save(path);
    CustomModel loaded = CustomModel.load(path);

    assertThat(ModelSpec.fromJson(loaded.getModelSpec())).isEqualTo(DEF);
    assertThat(loaded.getFeaturesCol()).isEqualTo("words");
    assertThat(loaded.globalStdDevs("groups")).isEqualTo(fitted.globalStdDevs("groups"));
    assertThat(latents(loaded)).isEqualTo(latents(fitted));
  }

  /**
   * The posterior is normal, so mean field has its exact means, and the diagonal of its precision.
   * If each minibatch took the whole of the prior of the levels, the centre would be half as wide.
   */
  @Test
  void aPriorThatUsesAnotherGlobalCountsOnceUnderMinibatches() {
    double[] x = {1, 2, 6};
    int rows = 20;
    ModelSpec spec =
        ModelSpec.of(
            row -> {
              Expr centre = row.sample("centre", normal(0, 1));
              row.observe(row.field("words"), normal(row.sample("level", normal(centre, 1), 3), 2));
            });
    CustomModel model =
        new CustomEstimator()
            .setModelSpec(spec)
            .setBatchFraction(0.25)
            .setNumPartitions(1)
            .setNumDraws(16)
            .setMaxIter(150)
            .setTol(0)
            .fit(frame(IntStream.range(0, rows).mapToObj(row -> x).toList()));

    double evidence = rows / 4.0;
    double ofColumn = evidence / (1 + evidence);
    double centre = ofColumn * Arrays.stream(x).sum() / (1 + 3 * ofColumn);
    assertPosterior(model, "centre", 0, centre, 1 + 3);
    assertPosterior(model, "level", 2, (centre + evidence * x[2]) / (1 + evidence), 1 + evidence);
  }

  @Test
  void mistakesAreExplained() {
    ModelSpec grouped =
        ModelSpec.of(
            row -> row.observe(row.field("y"), normal(row.sampleBy("shop", "a", normal(0, 1)), 1)));
    CustomEstimator def = new CustomEstimator().setModelSpec(DEF);

    assertThatThrownBy(() -> new CustomEstimator().setModelSpec(grouped).fit(documents()))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("sample 'a'", "Use BayesianEstimator");
    assertThatThrownBy(() -> def.fit(LocalSpark.session().range(3).toDF("words")))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("'words', which is not a vector. Use BayesianEstimator");
    assertThatThrownBy(() -> def.fit(frame(List.of(new double[] {1, 0.5}))))
        .hasMessageContaining("raw counts");
    assertThatThrownBy(() -> def.setRowModel(new Conjugate(1, false)).fit(documents()))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("Both modelSpec and rowModel are set");
  }

  /** The bounds are those of {@link CustomEstimatorTest}, and leave room for the steps' noise. */
  private static void assertPosterior(
      CustomModel model, String name, int index, double mean, double precision) {
    double deviation = 1 / Math.sqrt(precision);
    assertThat(model.globalMeans(name).apply(index)).isCloseTo(mean, within(0.5 * deviation));
    assertThat(model.globalStdDevs(name).apply(index)).isCloseTo(deviation, withinPercentage(20));
  }

  private static List<Vector> latents(CustomModel model) {
    return model.transform(documents()).collectAsList().stream()
        .map(row -> row.<Vector>getAs("latent"))
        .toList();
  }

  /** The rows take turns at the topics, each of which has its own words. They are sparse. */
  private static Dataset<Row> documents() {
    RandomStream random = RandomStream.of(1);
    double[][] counts = new double[ROWS][WORDS];
    for (int token = 0; token < ROWS * TOKENS; token++) {
      counts[token % ROWS][token % TOPICS * WORDS_EACH + random.nextInt(WORDS_EACH)]++;
    }
    return frame(List.of(counts));
  }

  private static Dataset<Row> frame(List<double[]> rows) {
    return LocalSpark.session()
        .createDataFrame(
            rows.stream().map(row -> RowFactory.create(Vectors.dense(row))).toList(),
            new StructType().add("words", SQLDataTypes.VectorType()));
  }
}
