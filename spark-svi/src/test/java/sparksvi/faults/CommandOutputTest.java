package sparksvi.faults;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.commons.io.output.BrokenWriter;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import sparksvi.LocalSpark;
import sparksvi.cli.Main;
import sparksvi.io.MatrixReader;

/** What the commands print and export is whole, harmless and says what it is. */
class CommandOutputTest {
  private static final String ESCAPES =
      "user,item,n\nann\u001b[31m,tea,2\nbob,jam\u001b]0;T\u0007,3\nbob,tea,1\ncy,rye\u009b31m,1\n";
  private static final String STEERING = "[\u001b\u0007\u009b]";

  @TempDir static Path folder;
  private static Path table;

  @BeforeAll
  static void fit() throws IOException {
    table = Cli.table(folder.resolve("rows.csv"));
    Cli.ok(
        "fit --model def --k 2 --max-iter 2 --input ? --output ?", table, folder.resolve("model"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "recommend --load @/model --input @/rows.csv",
        "evaluate --load @/model --input @/rows.csv",
        "topics --load @/model",
        "inspect --input @/rows.csv",
        "--help"
      })
  void aFailedWriteToStandardOutputFailsTheCommand(String line) {
    assertFailsOnAFullDisk(line);
  }

  @Test
  void aFitStillWritesItsFilesThen() {
    assertFailsOnAFullDisk(
        "fit --model def --k 2 --max-iter 2 --input @/rows.csv --output @/kept --summary @/kept.json");

    assertThat(folder.resolve("kept.json")).content().contains("elbo");
  }

  @Test
  void namesCannotSteerTheTerminalAndAFileKeepsThem() throws IOException {
    Path log = Files.writeString(folder.resolve("log\u001b[2J.csv"), ESCAPES);
    Path model = folder.resolve("model\u001b[2J");
    String events = " --triples user,item,n --input ?";
    String printed =
        Cli.ok("fit --model def --k 2 --max-iter 2 --output ?" + events, model, log)
            + Cli.ok("recommend --load ?" + events, model, log)
            + Cli.ok("inspect" + events, log)
            + Cli.ok("topics --load ?", model)
            + Cli.run("inspect --input ?", folder.resolve("absent\u001b[2J")).output()
            + Cli.run("inspect --input ? --\u001b[2J", log).output();
    Cli.ok("recommend --load ? --output ?" + events, model, folder.resolve("picks.csv"), log);

    assertThat(printed)
        .doesNotContainPattern(STEERING)
        .contains("ann?[31m", "absent?[2J", "--output keeps them");
    assertThat(folder.resolve("picks.csv"))
        .content(UTF_8)
        .contains("ann\u001b[31m", "rye\u009b31m");
    assertThatThrownBy(
            () -> new MatrixReader(LocalSpark.session()).read(folder + "/absent\u001b[2J"))
        .hasMessageContaining("absent?[2J");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "user,item,stars|ann,tea,5|ann,jam,1|bob,rye,4|bob,jam,5; --triples user,item,stars --binarize 3",
        "user,item,stars|ann,tea,1|ann,jam,0|bob,rye,1|bob,jam,1; --triples user,item,stars",
        "user,tea,jam,rye|ann,5,-1,0|bob,0,5,4; --binarize 3"
      })
  void nothingThatARowHasARecordOfIsRecommended(String lines, String flags) throws IOException {
    Path ratings = Files.writeString(folder.resolve("ratings.csv"), lines.replace('|', '\n'));
    Path model = folder.resolve("liked");
    Cli.ok(
        "fit --model beta-gamma --k 1 --max-iter 1 --overwrite --input ? --output ? " + flags,
        ratings,
        model);

    assertThat(
            Cli.ok("recommend --input ? --load ? " + flags, ratings, model)
                .lines()
                .filter(line -> line.matches("(ann|bob),.*")))
        .map(line -> line.replaceFirst(",[^,]*$", ""))
        .containsExactly("ann,1,rye", "bob,1,tea");
  }

  @ParameterizedTest
  @CsvSource({
    "def, pathwise, gamma, gamma",
    "def, advi, log-normal, log-normal",
    "beta-gamma, pathwise, gamma, beta",
    "beta-gamma, advi, log-normal, logit-normal"
  })
  void anExportNamesItsFamilies(String model, String estimator, String weights, String latents)
      throws IOException {
    Path export = folder.resolve("export");
    Cli.ok(
        "fit --model ? --estimator ? --k 2 --max-iter 1 --input ? --output ? --export ? --overwrite",
        model,
        estimator,
        table,
        folder.resolve("exported"),
        export);

    JsonNode families = new ObjectMapper().readTree(export.resolve("families.json").toFile());
    assertThat(families.get("w0").asText()).isEqualTo(weights);
    assertThat(families.get("z0").asText()).isEqualTo(latents);
  }

  private static void assertFailsOnAFullDisk(String line) {
    StringWriter err = new StringWriter();
    PrintWriter full = new PrintWriter(new BrokenWriter());

    assertThat(
            Main.run(line.replace("@", folder.toString()).split(" "), full, new PrintWriter(err)))
        .isEqualTo(1);
    assertThat(err.toString()).contains("Standard output could not be written");
  }
}
