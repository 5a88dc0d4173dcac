package sparksvi.internal.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sparksvi.LocalSpark;
import sparksvi.io.InputMatrix;
import sparksvi.io.MatrixReader;
import sparksvi.ml.Factor;
import sparksvi.ml.SparseGammaDEFModel;

/** {@code svi report}: the data in its pages, its errors, and the pages at work in a browser. */
@Tag("slow")
class ReportTest {
  private static Reports reports;
  private static SparseGammaDEFModel model;

  @BeforeAll
  static void makeReports(@TempDir Path folder) throws IOException {
    reports = new Reports(folder);
    reports.make();
    model = SparseGammaDEFModel.load(folder.resolve("text").toString());
  }

  @Test
  void topicsHaveTheModelsSharesWordsAndUncertainties() throws IOException {
    JsonNode topics = reports.data("text").at("/factors/layers/0/factors");
    assertThat(topics).hasSize(3);
    assertThat(reports.data("all").at("/factors/layers/0/factors")).hasSize(4);
    for (JsonNode topic : topics) {
      Factor factor = model.factors(0, 1).get(topic.get("index").asInt());
      Factor.Part first = factor.parts().get(0);
      assertThat(topic.get("share").asDouble()).isCloseTo(factor.share(), withinPercentage(0.1));
      assertThat(topic.at("/parts/0/0").asText()).isEqualTo(first.name());
      assertThat(topic.at("/parts/0/1").asDouble())
          .isCloseTo(first.weight(), withinPercentage(0.1));
      assertThat(topic.at("/parts/0/2").asDouble())
          .isCloseTo(first.stdDev(), withinPercentage(0.1));
    }
  }

  @Test
  void theStrongestRowsAreThoseThatSortingTransformsOutputGives() throws IOException {
    List<Row> rows;
    try (InputMatrix matrix =
        new MatrixReader(LocalSpark.session())
            .read(reports.folder().resolve("text.csv").toString())) {
      rows = model.setTopicDistributionCol("shares").transform(matrix.dataFrame()).collectAsList();
    }
    JsonNode factors = reports.data("text").get("factors");
    for (JsonNode topic : factors.at("/layers/0/factors")) {
      int index = topic.get("index").asInt();
      List<String> expected =
          rows.stream()
              .sorted(Comparator.comparingDouble(row -> -row.<Vector>getAs("shares").apply(index)))
              .limit(StrongestRows.PER_FACTOR)
              .map(row -> row.<String>getAs("name"))
              .toList();
      assertThat(topic.get("rows"))
          .map(row -> factors.at("/rows/" + row.get(0) + "/name").asText())
          .isEqualTo(expected);
    }
  }

  @Test
  void picturesAreUprightAndTheSettingsAreThoseOfTheFit() throws IOException {
    JsonNode data = reports.data("pictures");
    JsonNode pairs = data.at("/galleries/reconstructions");
    assertThat(pairs).hasSize(24);
    assertThat(pairs.at("/23/name").asText()).isEqualTo("Row 59");
    assertThat(PainterTest.spell(pairs.at("/23/original").asText())).isEqualTo("#.? ##.");
    assertThat(PainterTest.spell(pairs.at("/23/reconstruction").asText()))
        .hasSize(7)
        .doesNotContain("?");
    assertThat(data.get("settings"))
        .map(setting -> setting.get("name").asText() + "=" + setting.get("value").asText())
        .contains("k=2", "inferenceSteps=5");
  }

  @Test
  void aWideModelIsCutToItsLargestFactors() throws IOException {
    assertThat(reports.data("wide").at("/factors/layers/0/factors")).hasSize(1000);
    assertThat(Files.size(reports.page("wide"))).isLessThan(1_000_000);
  }

  @Test
  void aLongTraceKeepsItsEnds() {
    assertThat(Report.thinned(IntStream.range(0, 101).boxed().toList(), 5))
        .containsExactly(0, 25, 50, 75, 100);
  }

  @Test
  void aSquareNumberOfUnnamedColumnsGetsAHint() {
    assertThat(reports.folder().resolve("wide.log")).content().contains("--image-size 20x20");
  }

  @Test
  void theInputCanGiveTheSizeOfPicturesThatLieOnTheirSide() throws IOException {
    byte[] idx = {0, 0, 8, 3, 0, 0, 0, 1, 0, 0, 0, 3, 0, 0, 0, 2, 1, 0, 1, 0, 1, 1};
    Files.write(reports.folder().resolve("one.idx"), idx);
    reports.succeed("report --load @pictures --input @one.idx --column-major --output @one.html");
    String original = reports.data("one").at("/galleries/reconstructions/0/original").asText();
    assertThat(PainterTest.spell(original)).isEqualTo("### ..#");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          --load @text --output @text.html                       | Pass --overwrite
          --load @text --output @text --overwrite                | would replace an input
          --load @absent --output @new.html                      | absent
          --load @text --output @new.html --image-size 3x3       | 9 pixels, and the model has 12
          --load @text --output @new.html --image-size 12        | as in 28x28
          --load @text --output @new.html --column-major         | Add --image-size
          --load @text --output @new.html --limit 5              | Add --input
          --load @text --output @new.html --imagesize 3x4        | Did you mean '--image-size'?
          --load @text --output @new.html --imput @text.csv      | Did you mean '--input'?
          --load @pictures --output @new.html --input @text.csv  | text.csv
          """)
  void aMistakeGetsStatusTwoAndWritesNothing(String flags, String message) {
    Reports.Result result = reports.run("report " + flags);
    assertThat(result.status()).isEqualTo(2);
    assertThat(result.err()).contains(message);
    assertThat(reports.page("new")).doesNotExist();
  }

  @Test
  void helpTellsWhatInputAddsAndHowToTurnPictures() {
    assertThat(reports.succeed("report --help").out())
        .contains("Optional rows", "--image-size=HxW", "--column-major", "--binarize");
  }

  @Nested
  class InABrowser {
    private static final String TOPICS = "#layer-0 button";
    private static Browser browser;

    @BeforeAll
    static void start() throws IOException {
      browser = Browser.start();
    }

    @AfterAll
    static void stop() {
      if (browser != null) {
        browser.close();
      }
    }

    @AfterEach
    void nothingWentWrong() {
      assertThat(browser.complaints()).isEmpty();
    }

    @Test
    void theUsersTextStaysText() {
      browser.open(reports.page("text"));
      assertThat(browser.texts("h1")).containsExactly(Reports.TITLE);
      assertThat(browser.texts("title")).first().asString().startsWith(Reports.TITLE);
      assertThat(browser.texts("#words th")).containsExactlyInAnyOrderElementsOf(Reports.WORDS);
      assertThat(browser.texts("#rows bdi"))
          .hasSize(StrongestRows.PER_FACTOR)
          .isSubsetOf(IntStream.range(0, Reports.DOCUMENTS).mapToObj(Reports::rowName).toList());
      assertThat(browser.texts("script")).hasSize(2);
      assertThat(browser.texts("img, b")).isEmpty();
    }

    @Test
    void thePolicyStopsAScriptThatIsNotOurs() throws IOException {
      String html = Files.readString(reports.page("text"));
      browser.open(
          Files.writeString(
              reports.page("edited"),
              html.replace("<body>", "<body><script>document.body.id = 'ran'</script>")));
      assertThat(browser.texts("#ran")).isEmpty();
      assertThat(browser.complaints())
          .singleElement()
          .asString()
          .contains("Content Security Policy");
    }

    @Test
    void clicksLeadFromTheTopLayerToATopic() {
      browser.open(reports.page("all"));
      int chosen = 1;
      for (int layer = 2; layer > 0; layer--) {
        browser.click("#layer-" + layer + " [data-index='" + chosen + "']");
        List<Integer> children =
            model.factors(layer, 20).get(chosen).parts().stream()
                .filter(part -> part.weight() >= 0.01)
                .map(Factor.Part::index)
                .toList();
        assertThat(heading()).isEqualTo("Group " + chosen);
        assertThat(listed(layer - 1)).isEqualTo(children);
        chosen = children.get(children.size() - 1);
      }
      browser.click(TOPICS + ":last-child");
      assertThat(heading()).isEqualTo("Topic " + chosen);
      assertThat(browser.texts("#words th"))
          .isEqualTo(
              model.factors(0, 12).get(chosen).parts().stream().map(Factor.Part::name).toList());

      browser.click("#parents button");
      assertThat(heading()).startsWith("Group ");
      assertThat(listed(0)).contains(chosen);
    }

    @ParameterizedTest
    @CsvSource(
        delimiter = '|',
        quoteCharacter = '`',
        value = {"<!--<script> | 2", "\"quoted\" | 4", "CAFE | 7", "主题 | 9"})
    void searchPutsTheWordsOwnTopicFirst(String query, int word) {
      browser.open(reports.page("text"));
      browser.type("#search", query);
      Factor best =
          model.factors(0, 12).stream()
              .max(Comparator.comparingDouble(topic -> weightOf(word, topic)))
              .orElseThrow();
      assertThat(heading()).isEqualTo("Topic " + best.index());
      assertThat(browser.texts("#words mark")).containsExactly(Reports.WORDS.get(word));
    }

    @Test
    void theKeyboardIsEnough() {
      browser.open(reports.page("text"));
      List<Integer> all = listed(0);
      browser.press("/");
      browser.press("z");
      assertThat(listed(0)).isEmpty();
      assertThat(browser.texts("#detail")).containsExactly("Nothing matches.");
      browser.press(Browser.ESCAPE);
      assertThat(listed(0)).isEqualTo(all);

      browser.type(TOPICS, Browser.DOWN);
      browser.press(Browser.ENTER);
      assertThat(heading()).isEqualTo("Topic " + all.get(1));

      assertThat(browser.texts("#readout").get(0)).startsWith("Step 10,");
      browser.type("#trace [tabindex]", Browser.HOME);
      assertThat(browser.texts("#readout").get(0)).matches("(Warm start|Step 0), .*");
    }

    @Test
    void picturesLoadAndThePageFollowsTheColourScheme() {
      browser.open(reports.page("pictures"));
      assertThat(browser.texts("h2"))
          .containsExactly("Factors", "Reconstructions", "Draws", "Fit", "Settings");
      assertThat(browser.each("img", "e.naturalHeight + 'x' + e.naturalWidth")).containsOnly("2x3");
      browser.prefer("light");
      List<String> light = browser.each("body", "getComputedStyle(e).backgroundColor");
      browser.prefer("dark");
      assertThat(browser.each("body", "getComputedStyle(e).backgroundColor")).isNotEqualTo(light);
    }

    @Test
    void unnamedColumnsAreNumberedAndACutIsOwnedUpTo() {
      browser.open(reports.page("wide"));
      assertThat(browser.texts("#words th"))
          .isNotEmpty()
          .allMatch(name -> name.matches("column \\d+"));
      assertThat(browser.texts("#status").get(0)).contains("The 1,000 largest in use are shown");
    }

    @Test
    void aModelWithoutFactorsHasItsTraceAndSettings() {
      browser.open(reports.page("custom"));
      assertThat(browser.texts("h2")).containsExactly("Fit", "Settings");
      assertThat(browser.texts("#trace .steps[points]")).hasSize(1);
      assertThat(browser.texts(".settings th")).contains("maxIter", "rowModel");
      assertThat(browser.texts("header .warning dt")).containsExactly("Not converged");
    }

    private static double weightOf(int word, Factor topic) {
      return topic.parts().stream()
          .filter(part -> part.index() == word)
          .mapToDouble(Factor.Part::weight)
          .sum();
    }

    private static String heading() {
      return browser.each("#detail h3", "e.firstChild.textContent").get(0);
    }

    private static List<Integer> listed(int layer) {
      return browser.each("#layer-" + layer + " button", "e.dataset.index").stream()
          .map(Integer::valueOf)
          .toList();
    }
  }
}
