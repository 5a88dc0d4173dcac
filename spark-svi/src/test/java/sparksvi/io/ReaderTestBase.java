package sparksvi.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import sparksvi.BadInputException;
import sparksvi.LocalSpark;
import sparksvi.internal.io.rows.MatrixRow;

/** Writes small files to a temporary folder and reads them back. */
abstract class ReaderTestBase {
  @TempDir Path folder;

  static MatrixReader reader() {
    return new MatrixReader(LocalSpark.session());
  }

  static double[][] values(InputMatrix matrix) {
    return matrix.rdd().collect().stream()
        .map(row -> row.features().toArray())
        .toArray(double[][]::new);
  }

  static String[] rowNames(InputMatrix matrix) {
    return matrix.rdd().collect().stream().map(MatrixRow::name).toArray(String[]::new);
  }

  static void assertRefused(MatrixReader reader, String path, String... parts) {
    assertThatThrownBy(() -> reader.read(path))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll(parts);
  }

  static void assertNoted(InputMatrix matrix, String... parts) {
    assertThat(String.join("\n", matrix.notes())).contains(parts);
  }

  String write(String name, String text) throws IOException {
    return write(name, text.getBytes(StandardCharsets.UTF_8));
  }

  String write(String name, byte[] content) throws IOException {
    Path file = folder.resolve(name);
    Files.createDirectories(file.getParent());
    return Files.write(file, content).toString();
  }
}
