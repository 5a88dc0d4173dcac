package sparksvi.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sparksvi.LocalSpark;
import sparksvi.faults.Cli;
import sparksvi.internal.Json;

/** The commands, on a mixed model of planted rows. */
@Tag("slow")
class MixedCommandsTest {
  private static final List<String> SHOPS =
      List.of("007", "7", "=1+1", "1234567890123456789", "1234567890123456788", "a", "b", "c");
  private static final double[] EFFECTS = {3, -3, 1, 2, -2, -1, 0, 0};
  private static final double NOISE = 0.5;

  @TempDir static Path folder;
  private static Path model;
  private static String printed;

  /** The plan "2" adds 1. It is text, since others are words. */
  private static Path planted(String name, long seed) throws IOException {
    Random random = new Random(seed);
    List<String> lines = new ArrayList<>(List.of("shop,x,plan,unused,y"));
    for (int row = 0; row < 800; row++) {
      double x = random.nextGaussian();
      String plan = List.of("1", "2", "free", "gold", "trial").get(row % 5);
      double y =
          10 + 2 * x + (row % 5 == 1 ? 1 : 0) + EFFECTS[row % 8] + NOISE * random.nextGaussian();
      lines.add(String.format(Locale.ROOT, "%s,%.4f,%s,?,%.4f", SHOPS.get(row % 8), x, plan, y));
    }
    lines.add("a,NA,free,?,1");
    return Files.write(folder.resolve(name), lines);
  }

  private static Path file(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text.replace('~', '\n'));
  }

  @BeforeAll
  static void fit() throws IOException {
    model = folder.resolve("model");
    printed =
        Cli.ok(
            "fit --model mixed --formula y~.-unused+(1|shop) --priors x=normal(0,7) --input ? --output ? --summary ? --export ?",
            planted("train.csv", 1),
            model,
            folder.resolve("summary.json"),
            folder.resolve("export"));
  }

  @Test
  void theSummaryHasThePlantedParameters() throws IOException {
    JsonNode summary = Json.MAPPER.readTree(folder.resolve("summary.json").toFile());
    Map<String, Double> planted = Map.of("x", 2.0, "plan2", 1.0, "plangold", 0.0, "sigma", NOISE);

    assertThat(summary.get("parameters"))
        .filteredOn(each -> planted.containsKey(each.get("name").asText()))
        .hasSize(planted.size())
        .allSatisfy(
            each -> {
              double truth = planted.get(each.get("name").asText());
              assertThat(each.get("sd").asDouble()).isLessThan(0.07);
              assertThat(each.get("mean").asDouble())
                  .isCloseTo(truth, within(4 * each.get("sd").asDouble()));
            });
    assertThat(summary.get("rows").asInt()).isEqualTo(800);
    assertThat(summary.get("droppedRows").asInt()).isEqualTo(1);
    assertThat(summary.get("converged").asBoolean()).isTrue();
    assertThat(summary.at("/priors/x").asText()).isEqualTo("normal(0, 7)");
  }

  @Test
  void theTableIsPrintedByTheFitAndAgainLater() {
    assertThat(printed)
        .startsWith("Read 801 rows.\n  number: 'y', 'x'\n  text: 'plan', 'unused'\n  id: 'shop'\n")
        .contains("plangold", Cli.ok("inspect --load ?", model));
  }

  @Test
  void theExportKeepsEachIdApartAndAsText() throws IOException {
    Map<String, Double> effects =
        Files.readAllLines(folder.resolve("export/group-effects.csv")).stream()
            .skip(1)
            .map(line -> line.split(",", -1))
            .collect(Collectors.toMap(cells -> cells[1], cells -> Double.parseDouble(cells[3])));

    assertThat(effects).hasSize(SHOPS.size());
    for (int shop = 0; shop < SHOPS.size(); shop++) {
      assertThat(effects.get(SHOPS.get(shop).replace("=1+1", "\"'=1+1\"")))
          .isCloseTo(EFFECTS[shop], within(0.3));
    }
    assertThat(folder.resolve("export/parameters.csv"))
        .content()
        .startsWith("name,mean,sd,q05,q95\n(Intercept),");
  }

  /** The new plans and shops all look like numbers, and must still be the fit's. */
  @Test
  void eachNewRowGetsALineInOrder() throws IOException {
    Path rows = file("new.csv", "key,plan,x,shop~p,2,1,007~q,1,0,7~r,1,,7~s,1,0,99");
    Path out = folder.resolve("predicted.csv");
    Cli.ok(
        "transform --load ? --input ? --output ? --name-column key --coverage 0.5",
        model,
        rows,
        out);
    List<String> lines = Files.readAllLines(out);

    assertThat(lines).hasSize(5).startsWith("name,prediction,sd,lower,upper,meanLower,meanUpper");
    assertThat(numbers(lines.get(1))[0]).isCloseTo(16, within(0.3));
    double[] known = numbers(lines.get(2));
    assertThat(known[0]).isCloseTo(7, within(0.3));
    assertThat(known[3] - known[2]).isCloseTo(1.349 * NOISE, within(0.12));
    assertThat(lines.get(3)).isEqualTo("r,,,,,,");
    assertThat(numbers(lines.get(4))[0]).isCloseTo(10, within(0.5));
    assertThat(numbers(lines.get(4))[1]).isGreaterThan(1.5);
  }

  @Test
  @Tag("full")
  void manyRowsKeepTheirOrderInBothFormats() throws IOException {
    int size = 60_000;
    String lines =
        IntStream.range(0, size).mapToObj(i -> i + ",1,a~").collect(Collectors.joining());
    Path rows = file("many.csv", "x,plan,shop~" + lines);
    Cli.ok("transform --load ? --input ? --output ?", model, rows, folder.resolve("many-out.csv"));
    Cli.ok("transform --load ? --input ? --output ?", model, rows, folder.resolve("many-out"));

    assertThat(Files.readAllLines(folder.resolve("many-out.csv")).subList(1, size + 1))
        .map(line -> Double.parseDouble(line.substring(0, line.indexOf(','))))
        .isSorted();
    assertThat(LocalSpark.session().read().parquet(folder + "/many-out").count()).isEqualTo(size);
  }

  @Test
  void heldOutRowsAreScored() throws IOException {
    String output = Cli.ok("evaluate --load ? --input ?", model, planted("test.csv", 2));
    JsonNode scores = Json.MAPPER.readTree(output.substring(output.indexOf('{')));

    assertThat(scores.get("rmse").asDouble()).isCloseTo(NOISE, within(0.05));
    assertThat(scores.get("coverage").asDouble()).isCloseTo(0.9, within(0.05));
    assertThat(scores.has("auc")).isFalse();
  }

  @Test
  void inspectShowsEachColumnsType() throws IOException {
    JsonNode read =
        Json.MAPPER.readTree(
            Cli.ok("inspect --formula y~x+(1|shop) --input ?", folder.resolve("train.csv")));

    assertThat(read.at("/columns/x/missing").asInt()).isEqualTo(1);
    assertThat(read.at("/columns/shop/distinct").asInt()).isEqualTo(SHOPS.size());
    assertThat(read.at("/columns/shop/first/0").asText()).isEqualTo("007");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '"',
      value = {
        "FIT # # needs a formula",
        "FIT --formula y~xx # y,x~1,2~3,4 # no column 'xx'. The nearest is 'x'",
        "FIT --formula y~x --weights w # y,x~1,2~3,4 # no column 'w'",
        "FIT --formula y~x --family poisson # y,x~1,2~NA,3~~-3,4~5,1 # line 5, column 1 ('y'): the response 'y' is -3",
        "FIT --formula y~x --family gamma # # --family cannot be gamma",
        "FIT --formula y~x --k 3 # # --k does not apply to --model mixed",
        "FIT --formula y~x --transpose # # --transpose does not apply to a mixed model",
        "FIT --formula y~x --initial-model m # # --initial-model does not apply",
        "FIT --formula y~x --sheet s # # --sheet applies to Excel",
        "fit --model def --input IN --output OUT --formula y~x # # --formula does not apply to --model def",
        "transform NEW --output OUT # x,plan,shop~1,1,a~1,paid,a # line 3, column 2 ('plan'): 'plan' is 'paid'",
        "transform NEW --output OUT # x,plan,shop~one,1,a~two,1,a # line 2, column 1 ('x'): 'one' is not a number",
        "transform NEW --output OUT # x,shop~1,a # no column 'plan'",
        "transform NEW --output OUT --elbo # # --elbo does not apply to a mixed model",
        "evaluate NEW # x,plan,shop~1,1,a # no column 'y'",
        "evaluate NEW --coverage 90 # # --coverage cannot be 90",
        "evaluate NEW --held-out x # # --held-out does not apply",
        "report NEW --output OUT --all # # --all does not apply",
        "report NEW --output OUT # x,plan,shop,y~1,1,a,NA # none can be checked",
        "recommend NEW # # is a mixed model",
        "topics --load MODEL # # is a mixed model",
        "inspect # # Give either --input"
      })
  void aMistakeIsExplainedAndNothingIsWritten(String command, String rows, String message)
      throws IOException {
    Path output = folder.resolve("refused.csv");
    Cli result =
        Cli.run(
            command
                .replace("FIT", "fit --model mixed --input IN --output OUT")
                .replace("NEW", "--load MODEL --input IN")
                .replace("MODEL", model.toString())
                .replace(" IN", " " + file("in.csv", rows == null ? "y,x~1,2~3,4" : rows))
                .replace(" OUT", " " + output));

    assertThat(result.output()).contains(message);
    assertThat(result.status()).isEqualTo(2);
    assertThat(output).doesNotExist();
  }

  private static double[] numbers(String line) {
    return Arrays.stream(line.split(",", -1)).skip(1).mapToDouble(Double::parseDouble).toArray();
  }
}
