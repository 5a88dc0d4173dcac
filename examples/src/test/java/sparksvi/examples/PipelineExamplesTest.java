package sparksvi.examples;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.PascalDistribution;
import org.apache.spark.ml.tuning.CrossValidatorModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import sparksvi.io.MatrixReader;
import sparksvi.ml.CustomModel;
import sparksvi.ml.SparseGammaDEFModel;
import sparksvi.model.custom.Sample;

/** Runs each example on a part of its data. */
@Tag("slow")
class PipelineExamplesTest {
  private static final Path DATA = Path.of("..", "data");

  private final SparkSession spark =
      SparkSession.builder()
          .master("local[2]")
          .config("spark.ui.enabled", "false")
          .config("spark.driver.host", "127.0.0.1")
          .config("spark.sql.shuffle.partitions", "2")
          .getOrCreate();

  @Test
  void eachSubjectOfTheTextGetsItsOwnTopic() {
    Dataset<Row> lines = spark.read().text(DATA.resolve("sentences.txt").toString());
    List<String> sentences = lines.as(Encoders.STRING()).collectAsList();
    List<Set<Integer>> subjectsByTopic = new ArrayList<>();
    Dataset<Row> topics = TextTopics.describeTopics(TextTopics.fit(lines, 4));
    for (Row topic : topics.select("terms").collectAsList()) {
      Pattern words = Pattern.compile("\\b(" + String.join("|", topic.<String>getList(0)) + ")\\b");
      // The sentences take the four subjects in turn.
      subjectsByTopic.add(
          IntStream.range(0, sentences.size())
              .filter(line -> words.matcher(sentences.get(line)).find())
              .mapToObj(line -> line % 4)
              .collect(Collectors.toSet()));
    }
    assertThat(subjectsByTopic)
        .containsExactlyInAnyOrder(Set.of(0), Set.of(1), Set.of(2), Set.of(3));
  }

  @Test
  @Tag("full")
  void factorsTellTenKindsOfClothesApart() throws IOException {
    Dataset<Row> pictures =
        new MatrixReader(spark)
            .limit(1000)
            .read(DATA.resolve("fashion-mnist").toString())
            .dataFrame();

    // Guessing gets a tenth right. The standard error on 200 test pictures is 0.03.
    assertThat(ImageClassifier.accuracy(ImageClassifier.labelled(pictures, DATA), 100))
        .isGreaterThan(0.6);
  }

  @Test
  void crossValidationPrefersSeveralTopicsToOne() {
    CrossValidatorModel result =
        ChooseWidths.crossValidate(passages(800), new int[][] {{1}, {10, 5}}, 10);

    assertThat(result.avgMetrics()[1]).isLessThan(0.95 * result.avgMetrics()[0]);
    assertThat(((SparseGammaDEFModel) result.bestModel()).getLayers()).containsExactly(10, 5);
  }

  @Test
  void negativeBinomialHasTheTextbookDensity() {
    double[] row = {0, 4};
    double logJoint =
        new NegativeBinomial(2)
            .logJoint(
                row, List.of(Sample.of(1, 2)), List.of(Sample.of(0.5, 1, 3, 2), Sample.of(2, 3)));

    double expected =
        new PascalDistribution(2, 2 / (2 + 2.5)).logProbability(0)
            + new PascalDistribution(3, 3 / (3 + 7.0)).logProbability(4);
    assertThat(logJoint).isCloseTo(expected, within(1e-12));
  }

  @Test
  void negativeBinomialIsFittedSavedAndLoaded(@TempDir Path folder) throws IOException {
    Dataset<Row> counts = NegativeBinomial.firstColumns(passages(500), 40);
    CustomModel fitted = new NegativeBinomial(3).fit(counts, 100);
    fitted.save(folder.resolve("model").toString());
    CustomModel loaded = CustomModel.load(folder.resolve("model").toString());

    assertThat(fitted.summary().elbo()).isGreaterThan(fitted.summary().objectiveHistory()[0]);
    assertThat(loaded.getRowModel()).isEqualTo(new NegativeBinomial(3));
    assertThat(NegativeBinomial.burstiestFirst(loaded))
        .contains("law", "power")
        .isEqualTo(NegativeBinomial.burstiestFirst(fitted));
    assertThat(loaded.transform(counts).select("latent").takeAsList(20))
        .isEqualTo(fitted.transform(counts).select("latent").takeAsList(20));
  }

  private Dataset<Row> passages(int count) {
    return new MatrixReader(spark).limit(count).read(DATA.resolve("sotu").toString()).dataFrame();
  }
}
