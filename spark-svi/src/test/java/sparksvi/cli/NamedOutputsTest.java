package sparksvi.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import sparksvi.LocalSpark;
import sparksvi.faults.Cli;
import sparksvi.internal.Json;

/** What comes out of a fit to a long table goes by the ids that went in. */
@Tag("slow")
class NamedOutputsTest {
  private static final int USERS = 60;
  private static final int ITEMS_IN_GROUP = 6;

  @TempDir static Path folder;
  private static Path log;
  private static String fitOutput;

  /** Each user has all the items of one of three groups, but for one. */
  private static String item(int user, int place) {
    return "g" + user % 3 + "-" + (user / 3 + place) % ITEMS_IN_GROUP;
  }

  @BeforeAll
  static void fit() throws IOException {
    List<String> lines = new ArrayList<>(List.of("user,item"));
    for (int place = 1; place < ITEMS_IN_GROUP; place++) {
      for (int user = 0; user < USERS; user++) {
        lines.add("u" + user + "," + item(user, place));
      }
    }
    log = Files.write(folder.resolve("log.csv"), lines);
    fitOutput =
        Cli.ok(
            "fit --model def --layers 5 --triples user,item --input ? --output ? --export ?",
            log,
            folder.resolve("def"),
            folder.resolve("export"));
    Cli.ok(
        "fit --model beta-gamma --k 3 --intercept --triples user,item --input ? --output ?",
        log,
        folder.resolve("beta-gamma"));
  }

  @Test
  void theFitStartsByShowingWhatItRead() {
    assertThat(fitOutput)
        .startsWith(
            "Read 60 rows x 18 columns, with 300 non-zero values.\n  rows: 'u0', 'u1', 'u2', 'u3', ...\n  columns: 'g0-");
  }

  @Test
  void exportedNamesLineUpWithTheMatrices() throws IOException {
    List<String> users = Files.readAllLines(folder.resolve("export/row-names.txt"));
    List<String> items = Files.readAllLines(folder.resolve("export/column-names.txt"));
    List<String> latents = Files.readAllLines(folder.resolve("export/z0.mean.csv"));
    List<String> weights = Files.readAllLines(folder.resolve("export/w0.mean.csv"));
    assertThat(users).hasSize(USERS);
    for (int row = 0; row < USERS; row++) {
      String favourite = items.get(largest(weights.get(largest(latents.get(row)))));
      assertThat(favourite).startsWith("g" + Integer.parseInt(users.get(row).substring(1)) % 3);
    }
  }

  private static int largest(String line) {
    List<Double> values = Arrays.stream(line.split(",")).map(Double::valueOf).toList();
    return values.indexOf(Collections.max(values));
  }

  @Test
  void aRowThatTheFitSkipsHasNoName() throws IOException {
    Path table =
        Files.writeString(folder.resolve("table.csv"), "name,a,b\nr,1,2\ns,0.5,1\nt,3,0\n");
    Cli.ok(
        "fit --model def --layers 2 --max-iter 2 --handle-invalid skip --input ? --output ? --export ?",
        table,
        folder.resolve("skips"),
        folder.resolve("skipped"));
    assertThat(folder.resolve("skipped/row-names.txt")).hasContent("r\nt");
  }

  @ParameterizedTest
  @ValueSource(strings = {"def", "beta-gamma"})
  void theItemThatAUserLacksIsRecommendedFirst(String model) {
    List<String[]> lines =
        Cli.ok(
                "recommend --top 2 --triples user,item --load ? --input ?",
                folder.resolve(model),
                log)
            .lines()
            .map(line -> line.split(","))
            .toList();
    assertThat(lines)
        .hasSize(1 + 2 * USERS)
        .first()
        .isEqualTo(new String[] {"row", "rank", "column", "score"});
    for (int user = 0; user < USERS; user++) {
      String[] first = lines.get(1 + 2 * user);
      String[] second = lines.get(2 + 2 * user);
      assertThat(first).startsWith("u" + user, "1", item(user, 0));
      assertThat(second[2]).doesNotStartWith("g" + user % 3);
      assertThat(Double.parseDouble(second[3])).isLessThan(Double.parseDouble(first[3]));
    }
  }

  @Test
  void aRowGetsNoMoreThanItLacksAndGoesByItsIndexWithoutAName() throws IOException {
    Path baskets = Files.writeString(folder.resolve("baskets.txt"), "g1-0 g1-1 unknown\n");
    Cli.ok(
        "recommend --top 99 --format baskets --load ? --input ? --output ?",
        folder.resolve("def"),
        baskets,
        folder.resolve("picks"));
    List<Row> picks =
        LocalSpark.session().read().parquet(folder + "/picks").sort("rank").collectAsList();
    assertThat(picks).hasSize(16).allMatch(pick -> pick.getString(0).equals("0"));
    assertThat(picks.subList(0, 4))
        .extracting(pick -> pick.getString(2))
        .containsExactlyInAnyOrder("g1-2", "g1-3", "g1-4", "g1-5");
  }

  @Test
  void heldOutEventsArePairedByTheirIds() throws IOException {
    Path held =
        Files.writeString(
            folder.resolve("held.csv"),
            "user,item\nu5," + item(5, 0) + "\nstranger,g0-0\nu1," + item(1, 0) + "\n");
    String output =
        Cli.ok(
            "evaluate --triples user,item --load ? --input ? --held-out ?",
            folder.resolve("def"),
            log,
            held);
    JsonNode scores = Json.MAPPER.readTree(output.substring(output.indexOf('{')));
    assertThat(output).contains("lacks their ids: 1 row");
    assertThat(scores.get("heldOutSize").asDouble()).isEqualTo(2);
    // A uniform guess has 18, and the right group 6.
    assertThat(scores.get("perplexity").asDouble()).isLessThan(10);
  }
}
