package sparksvi.compat;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import sparksvi.LocalSpark;

class ReleasedNamesTest {
  /** A file for each release. {@code .ci/compat} holds each to what that release's jar lists. */
  private static final Path LISTS = Path.of("src/test/resources/released-names");

  @Test
  void everyReleasedNameStillExists(@TempDir Path work) throws IOException {
    Set<String> today = Names.list(LocalSpark.session(), work);
    List<String> releases = Svi.fileNames(LISTS);
    assertThat(releases).isNotEmpty();
    for (String release : releases) {
      List<String> released = Files.readAllLines(LISTS.resolve(release));
      assertThat(released.stream().filter(name -> !today.contains(name)).toList())
          .as("Names in %s that no longer exist", release)
          .isEmpty();
    }
  }
}
