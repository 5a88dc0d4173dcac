package sparksvi.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.spark.SparkConf;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;
import sparksvi.BadInputException;
import sparksvi.LocalSpark;

/** What all commands share, seen through {@code svi inspect}. */
class ShellTest {
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

  @BeforeAll
  static void startSpark() {
    LocalSpark.session();
  }

  private int run(String... args) {
    return Main.run(args, new PrintWriter(out), new PrintWriter(err));
  }

  @Test
  void resultsGoToStandardOutputAndNotesToStandardError(@TempDir Path folder) throws IOException {
    Path file = Files.writeString(folder.resolve("m [1].csv"), "id,a,b\n7,1,9\n8,0,3\n9,5,5\n");
    assertThat(run("inspect", "--input", file.toString(), "--limit", "2", "--binarize", "1"))
        .isZero();
    JsonNode expected =
        new ObjectMapper()
            .readTree(
                """
                {"format": "delimited", "rows": 2, "columns": 2, "nonZeros": 2, "total": 2,
                 "firstColumnNames": ["a", "b"], "firstRowNames": ["7", "8"]}
                """);
    assertThat(new ObjectMapper().readTree(out.toString())).isEqualTo(expected);
    assertThat(err.toString()).startsWith("note: ").contains("--no-row-names");

    assertThat(run("inspect", "--input", file.toString(), "--no-row-names")).isZero();
    assertThat(out.toString()).contains("\"columns\" : 3");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          inpsect                             | Did you mean 'inspect'?
          inspect --imput m.csv               | Did you mean '--input'?
          inspect --input m.csv --binarise=3  | Did you mean '--binarize'?
          inspect --input m.csv --vocab v     | Did you mean '--vocabulary'?
          inspect --input a.csv b.csv         | Quote a glob
          inspect                             | --input
          inspect --input m.csv --limit 0     | --limit must be at least 1, not 0
          inspect --input m.csv --limit many  | 'many'
          inspect --input m.csv --format xls  | libsvm
          inspect --input absent.csv          | absent.csv: there is no such file
          """)
  void aMistakeGetsStatusTwoAndNoStackTrace(String line, String message) {
    assertThat(run(line.split(" "))).isEqualTo(2);
    assertThat(out.toString()).isEmpty();
    assertThat(err.toString()).startsWith("svi: ").contains(message).doesNotContain("Exception");
  }

  @Test
  void helpListsTheCommandsAndTheirFlags() {
    assertThat(run("--help")).isZero();
    assertThat(run("inspect", "--help")).isZero();
    assertThat(out.toString()).contains("inspect", "--[no-]header", "--master", "Exit status");
  }

  @Test
  void onlyALocalMasterIsBoundToLoopbackWithoutAUi() {
    SparkConf local = conf();
    assertThat(local.get("spark.master")).isEqualTo("local[*]");
    assertThat(local.get("spark.driver.bindAddress")).isEqualTo("127.0.0.1");
    assertThat(local.get("spark.ui.enabled")).isEqualTo("false");
    assertThat(conf("--conf", "spark.ui.enabled=true").get("spark.ui.enabled")).isEqualTo("true");
    assertThat(conf("--master", "yarn").contains("spark.driver.bindAddress")).isFalse();
    assertThatThrownBy(() -> conf("--master", "locale")).isInstanceOf(BadInputException.class);
  }

  private static SparkConf conf(String... args) {
    return CommandLine.populateCommand(new SparkOptions(), args).conf();
  }
}
