package sparksvi.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.Vector;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sparksvi.LocalSpark;
import sparksvi.Planted;

/** fit, transform, evaluate and topics, as a user runs them. */
class ModelCommandsTest {
  @TempDir static Path folder;

  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

  @BeforeAll
  static void fit() throws IOException {
    LocalSpark.session();
    StringBuilder table = new StringBuilder("name");
    IntStream.range(0, 30).forEach(column -> table.append(",word").append(column));
    List<Vector> rows = Planted.counts(40, 3, 1);
    for (int row = 0; row < rows.size(); row++) {
      table.append(row == 0 ? "\n=first" : "\nrow" + row);
      Arrays.stream(rows.get(row).toArray())
          .forEach(count -> table.append(',').append((int) count));
    }
    Files.writeString(folder.resolve("counts.csv"), table);
    ModelCommandsTest test = new ModelCommandsTest();
    test.succeeds(
        "fit --model def --input @counts.csv --output @model --layers 4,5 --max-iter 20 --num-partitions 2 --inference-steps 20 --summary @summary.json --export @export");
    assertThat(test.out.toString()).contains("word", "Fitted 40 x 30");
    test.succeeds("fit --model def --input @counts.csv --output @spare --layers 12,5 --seed 1");
  }

  private int run(String line) {
    String[] args =
        Arrays.stream(line.split(" "))
            .map(word -> word.replace("@", folder + "/"))
            .toArray(String[]::new);
    return Main.run(args, new PrintWriter(out), new PrintWriter(err));
  }

  private void succeeds(String line) {
    assertThat(run(line)).as(err.toString()).isZero();
  }

  private static double[][] matrix(String name) throws IOException {
    return Files.readAllLines(folder.resolve(name)).stream()
        .map(line -> Arrays.stream(line.split(",")).mapToDouble(Double::parseDouble).toArray())
        .toArray(double[][]::new);
  }

  @Test
  void theSummaryHasItsFields() throws IOException {
    JsonNode summary = new ObjectMapper().readTree(folder.resolve("summary.json").toFile());
    assertThat(summary.fieldNames())
        .toIterable()
        .contains("rows", "columns", "converged", "elbo", "fitSeconds", "medianStepSeconds");
    assertThat(summary.get("iterations").asInt()).isEqualTo(20);
    assertThat(summary.get("kernels").asText()).isEqualTo("vector");
    assertThat(summary.get("trace").get(0).fieldNames())
        .toIterable()
        .containsExactly("iteration", "seconds", "elbo");
    assertThat(folder.resolve("model/locals")).doesNotExist();
  }

  @Test
  void exportedLatentsTimesWeightsPredictEachRowInInputOrder() throws IOException {
    succeeds("transform --load @model --input @counts.csv --output @parquet --export @inferred");
    assertThat(LocalSpark.session().read().parquet(folder + "/parquet").columns())
        .containsExactly("name", "latent");
    List<Vector> rows = Planted.counts(40, 3, 1);
    for (String export : List.of("export", "inferred")) {
      double[][] z = matrix(export + "/z0.mean.csv");
      double[][] w = matrix(export + "/w0.mean.csv");
      assertThat(matrix(export + "/w1.shape.csv")).hasDimensions(5, 4);
      assertThat(matrix(export + "/z1.shape.csv")).hasDimensions(40, 5);
      for (int row = 0; row < z.length; row++) {
        double predicted = 0;
        for (int k = 0; k < w.length; k++) {
          predicted += z[row][k] * Arrays.stream(w[k], 0, 10).sum();
        }
        double counted = Arrays.stream(rows.get(row).toArray(), 0, 10).sum();
        assertThat(predicted).isCloseTo(counted, within(3 + 3 * Math.sqrt(counted)));
      }
    }
  }

  @Test
  void transformWritesOneCsvWithNamesAsText() throws IOException {
    succeeds(
        "transform --load @model --input @counts.csv --output @out.csv --elbo --upper-latents --reconstruction --std-dev --topic-distribution --upper-distribution");
    List<String> lines = Files.readAllLines(folder.resolve("out.csv"));
    assertThat(lines)
        .hasSize(41)
        .allMatch(line -> line.split(",").length == 1 + 4 + 4 + 5 + 1 + 30 + 4 + 5);
    assertThat(lines.get(0))
        .startsWith("name,latent_0,")
        .contains("layer1_4,elbo,reconstruction_word0");
    assertThat(lines.get(1)).startsWith("\"'=first\",");
    assertThat(lines.get(40)).startsWith("row39,");
  }

  @Test
  void evaluatePrintsJson() throws IOException {
    succeeds("evaluate --load @model --input @counts.csv --held-out @counts.csv");
    JsonNode scores = new ObjectMapper().readTree(out.toString());
    assertThat(scores.get("perplexity").asDouble()).isBetween(10.0, 20.0);
    // Some rows lack each topic, and the others have most of its words.
    assertThat(scores.get("coherence").asDouble()).isBetween(0.4, 1.0);
    assertThat(scores.get("rows").asInt()).isEqualTo(40);
  }

  @Test
  void topicsListsWords() {
    succeeds("topics --load @spare --top 3");

    assertThat(out.toString().lines().skip(1))
        .hasSize(3)
        .allMatch(line -> line.matches(" +\\d +[\\d.]+% ( word\\d+){3}"));
  }

  @Test
  void allAddsTheTopicsThatAreSwitchedOff() {
    succeeds("topics --load @spare --all");

    assertThat(out.toString().lines().skip(1)).hasSize(12);
  }

  @Test
  void theTreeIndentsTopicsUnderTheirGroup() {
    succeeds("topics --load @spare --tree --top 2");

    assertThat(out.toString())
        .matches("group 1.0 +100.0% ( word\\d+){2}\\R(  topic \\d +[\\d.]+% ( word\\d+){2}\\R){3}");
  }

  @Test
  void theExportHasEachLayersPriors() throws IOException {
    JsonNode priors = new ObjectMapper().readTree(folder.resolve("export/priors.json").toFile());

    assertThat(priors.at("/weightShape/0").asDouble()).isEqualTo(0.06);
    assertThat(priors.at("/weightRate/1")).hasSize(4);
    assertThat(priors.at("/layerShape")).hasSize(1);
    assertThat(priors.at("/topShape").isNumber()).isTrue();
    assertThat(priors.at("/topRate")).hasSize(5);
  }

  @Test
  void aBinaryFitExportsItsInterceptsAndSaysWhichWayFactorsMove() throws IOException {
    succeeds(
        "fit --model beta-gamma --input src/test/resources/cases/sparse-binary.csv --output @binary --k 2 --max-iter 40 --intercept --export @biased");

    assertThat(out.toString())
        .containsPattern("moves +strongest columns\\R +\\d +[\\d.]+% +(raises|lowers|both) ");
    double[][] bias = matrix("biased/bias.csv");
    assertThat(bias).hasDimensions(1, 8);
    assertThat(bias[0][6]).as("truffle, against bread").isLessThan(bias[0][0]);
  }

  @Test
  void aFitGoesOnFromASavedModelWithItsSettings() {
    succeeds(
        "fit --model def --input @counts.csv --output @more --initial-model @model --max-iter 2");
    assertThat(out.toString()).contains("after 22 steps");
  }

  @Test
  void everyParamButAColumnNameHasAFlag() {
    succeeds("fit --help");
    assertThat(out.toString())
        .contains("--layers", "--latent-alpha", "--batch-fraction", "--resume", "100,40,15");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          fit --model lda --input @counts.csv --output @new                          | beta-gamma
          fit --model beta-gamma --input @counts.csv --output @new                   | --binarize
          fit --model beta-gamma --input @counts.csv --output @new --layers 3        | does not apply
          fit --model def --input @counts.csv --output @new --max-iter 0             | --max-iter cannot be 0
          fit --model def --input @counts.csv --output @new --max-itr 5              | --max-iter
          fit --model def --input @counts.csv --output @new --resume                 | nothing to resume
          fit --model def --input @counts.csv --output @model                        | --overwrite
          fit --model def --input @counts.csv --output @export --overwrite           | would be lost
          fit --model def --input @counts.csv --output @counts.csv --overwrite       | replace an input
          fit --model def --input @counts.csv --output @new --summary @new           | another output
          fit --model def --input @counts.csv --output @counts.csv/model             | cannot be written
          transform --load @export --input @counts.csv --output @new                 | is not a saved
          topics --load @model --top 0                                               | at least 1
          topics --load @model --tree --layer 1                                      | Leave out --layer
          """)
  void mistakesGetOneMessageAndWriteNothing(String line, String message) {
    assertThat(run(line)).isEqualTo(2);
    assertThat(err.toString()).contains(message).doesNotContain("\tat ");
    assertThat(folder.resolve("new")).doesNotExist();
  }
}
