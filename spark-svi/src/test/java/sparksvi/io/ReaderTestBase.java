package sparksvi.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.lifecycle.AfterTry;
import net.jqwik.api.lifecycle.BeforeTry;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.io.TempDir;
import sparksvi.BadInputException;
import sparksvi.LocalSpark;
import sparksvi.internal.io.rows.MatrixRow;

/** Writes small files to a temporary folder and reads them back. */
abstract class ReaderTestBase {
  @TempDir Path folder;

  /** jqwik knows nothing of {@link TempDir}. */
  @BeforeTry
  void createFolder() throws IOException {
    folder = Files.createTempDirectory("round-trip");
  }

  @AfterTry
  void deleteFolder() throws IOException {
    FileUtils.deleteDirectory(folder.toFile());
  }

  static Path resource(String name) {
    return Path.of("src/test/resources", name);
  }

  /** Returns each row's non-zero values by the names of their columns, which are in any order. */
  static List<Map<String, Double>> entries(InputMatrix matrix) {
    List<String> names = matrix.columnNames().orElseThrow();
    return Arrays.stream(values(matrix)).map(row -> entries(row, names)).toList();
  }

  static Map<String, Double> entries(double[] row, List<String> names) {
    return IntStream.range(0, row.length)
        .filter(column -> row[column] != 0)
        .boxed()
        .collect(Collectors.toMap(names::get, column -> row[column]));
  }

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
