package sparksvi.faults;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import sparksvi.LocalSpark;
import sparksvi.Planted;
import sparksvi.cli.Main;

/** A command's status and all that it printed. */
public record Cli(int status, String output) {
  /** Runs a command in this JVM. Each ? among its words stands for the next path. */
  public static Cli run(String line, Object... paths) {
    LocalSpark.session();
    StringWriter text = new StringWriter();
    PrintWriter out = new PrintWriter(text);
    return new Cli(Main.run(words(line, paths), out, out), text.toString());
  }

  public static String ok(String line, Object... paths) {
    Cli result = run(line, paths);
    assertThat(result.status).as(result.output).isZero();
    return result.output;
  }

  static String[] words(String line, Object... paths) {
    Iterator<Object> next = List.of(paths).iterator();
    return Arrays.stream(line.split(" "))
        .map(word -> word.equals("?") ? next.next().toString() : word)
        .toArray(String[]::new);
  }

  /** Writes a small table of zeros and ones. */
  static Path table(Path file) throws IOException {
    return Files.write(
        file,
        Planted.bits(30, 2, 1).stream()
            .map(row -> Arrays.toString(row.toArray()).replaceAll("[\\[\\] ]", ""))
            .toList());
  }
}
