package sparksvi.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.commons.text.StringTokenizer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import sparksvi.faults.Cli;

/** Runs the commands of docs/mixed.md. */
@Tag("slow")
@Tag("full")
class MixedManualTest {
  @Test
  void thePagePrintsWhatItsCommandsDo(@TempDir Path folder)
      throws IOException, InterruptedException {
    String page = Files.readString(Path.of("../docs/mixed.md"));
    List<String> blocks =
        Pattern.compile("(?s)```sh\n(.*?)```")
            .matcher(page)
            .results()
            .map(each -> each.group(1))
            .toList();
    Process making =
        new ProcessBuilder("sh", "-c", blocks.get(0)).directory(folder.toFile()).start();
    assertThat(making.waitFor()).isZero();

    List<String> printed = new ArrayList<>();
    for (String line :
        String.join("", blocks.subList(1, blocks.size())).replace("\\\n", "").lines().toList()) {
      Object[] words =
          new StringTokenizer(line, ' ', '\'')
              .getTokenList().stream()
                  .skip(1)
                  .map(
                      word ->
                          word.matches("visits.*|.*\\.(csv|html|json)")
                              ? folder.resolve(word)
                              : word)
                  .toArray();
      printed.add(Cli.ok(" ?".repeat(words.length).strip(), words));
    }

    assertThat(printed).noneMatch(output -> output.contains("warning"));
    String table = page.substring(page.indexOf("```text\n") + "```text\n".length());
    assertThat(shape(printed.get(0))).contains(shape(table.substring(0, table.indexOf("```"))));
  }

  /** Another awk draws other rows, so only the words are the same. */
  private static String shape(String text) {
    return text.replaceAll("[^\\p{L}]+", " ").strip();
  }
}
