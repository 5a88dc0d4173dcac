package sparksvi.compat;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import sparksvi.LocalSpark;

/** Holds today's code to each release's fixtures, which {@code .ci/compat --record} wrote. */
class ReleasesTest {
  private static final Path RELEASED = Path.of("src/test/resources/released");

  @TempDir Path work;

  static List<String> releases() throws IOException {
    return Svi.fileNames(RELEASED);
  }

  @Test
  void everyPromisedNameStillExists() throws IOException {
    Set<String> today = Names.list(LocalSpark.session(), work);

    assertThat(releases()).isNotEmpty();
    for (String release : releases()) {
      List<String> promised = Files.readAllLines(RELEASED.resolve(release).resolve("names.txt"));
      assertThat(promised.stream().filter(name -> !today.contains(name)).toList())
          .as("Names of %s that no longer exist", release)
          .isEmpty();
    }
  }

  /** Each model, estimator, pipeline and checkpoint, which must also be fit to go on from. */
  @ParameterizedTest
  @MethodSource("releases")
  @Tag("slow")
  void whatAReleaseSavedOpensWhole(String release) throws IOException {
    try (FileSystem zip =
            FileSystems.newFileSystem(RELEASED.resolve(release).resolve("stages.zip"));
        Stream<Path> entries = Files.walk(zip.getPath("/"))) {
      for (Path entry : entries.skip(1).toList()) {
        Files.copy(entry, work.resolve(entry.toString().substring(1)));
      }
    }
    Facts saved = Facts.read(work.resolve("facts.txt"));

    assertThat(saved.size()).isPositive();
    assertThat(new SavedStages(LocalSpark.session(), work).open().differencesFrom(saved)).isEmpty();
  }
}
