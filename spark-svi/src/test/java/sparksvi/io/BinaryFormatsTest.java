package sparksvi.io;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.PropertyDefaults;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import sparksvi.BadInputException;
import sparksvi.faults.FaultyFileSystem;

/**
 * HDF5, NumPy, BIOM and Excel files: random ones, and those that scripts/data/binary_fixtures.py
 * wrote.
 */
@PropertyDefaults(tries = 10, shrinking = ShrinkingMode.OFF)
@Tag("slow")
class BinaryFormatsTest extends ReaderTestBase {
  private static final double[][] COUNTS = {{2, 1, 0}, {0, 300, 0}, {0, 0, 0}, {1, 0, 2}};

  private static String fixture(String name) {
    return resource("binary/" + name).toString();
  }

  static List<String> fixtures() {
    return List.of(
        "csr.h5ad",
        "csc.h5ad",
        "dense.h5ad",
        "antibody.h5ad",
        "early.h5ad",
        "10x-v3.h5",
        "hdf5.biom",
        "json.biom",
        "survey.xlsx",
        "csc.npz",
        "coo.npz",
        "dense.npz",
        "dense.npy");
  }

  @ParameterizedTest
  @MethodSource("fixtures")
  void readsWhatThePythonLibrariesWrite(String name) {
    InputMatrix matrix = reader().allow(AllowedValues.COUNTS).read(fixture(name));
    assertThat(values(matrix)).isDeepEqualTo(COUNTS);
    if (!name.contains(".np")) {
      assertThat(matrix.columnNames()).contains(List.of("ALPHA", "BETA", "GAMMA"));
      assertThat(rowNames(matrix)).containsExactly("c1", "cé2", "c3", "c4");
    }
  }

  @Test
  void normalizedDataPointsToItsRawCounts() {
    String path = fixture("normalized.h5ad");
    assertRefused(
        reader().allow(AllowedValues.COUNTS), path, "X is normalized", "Pass --layer counts.");
    assertNoted(reader().read(path), "--layer counts");
    assertThat(values(reader().layer("counts").read(path))[1]).containsExactly(0, 300);
    assertThat(values(reader().layer("raw").read(path))).isDeepEqualTo(COUNTS);
    assertRefused(reader().layer("spliced"), path, "'X', 'counts', 'raw'");
  }

  @Test
  void aWorkbookIsReadFromAnotherFileSystem() {
    String path = FaultyFileSystem.at(resource("binary/survey.xlsx").toAbsolutePath());

    assertThat(values(reader().read(path))).isDeepEqualTo(COUNTS);
  }

  @Test
  void oneOfSeveralMatricesIsChosenByName() {
    assertRefused(reader(), fixture("10x-v2.h5"), "--layer", "'hg19', 'mm10'");
    assertThat(values(reader().layer("hg19").read(fixture("10x-v2.h5")))).isDeepEqualTo(COUNTS);
    assertThat(
            entries(
                reader().sheet("events").triples("user", "item", "n").read(fixture("survey.xlsx"))))
        .containsExactly(Map.of("a \"b\"", 2.0, "c", 4.0), Map.of("c", 1.0));
    assertRefused(reader().sheet("old"), fixture("survey.xlsx"), "'old' is empty");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "csr.h5ad|row 1, column 1",
        "csc.npz|row 1, column 1",
        "coo.npz|row 1, column 1",
        "survey.xlsx|sheet 'counts', line 5, column 4 ('ALPHA')"
      })
  void aValueThatIsRefusedHasItsPlace(String name, String place) {
    assertRefused(
        reader().allow(AllowedValues.BINARY), fixture(name), name + ", " + place + ": '2'");
  }

  @Property(tries = 40, seed = "1")
  void randomMatricesComeBack(@ForAll long seed) throws IOException {
    MatrixFiles files = new MatrixFiles(seed);
    Path path = folder.resolve("matrix");
    MatrixFormat format =
        files.pick(
            MatrixFormat.H5AD,
            MatrixFormat.H5AD,
            MatrixFormat.TEN_X,
            MatrixFormat.BIOM,
            MatrixFormat.NPZ,
            MatrixFormat.XLSX);
    switch (format) {
      case H5AD -> BinaryFiles.h5ad(path, files, files.pick("csr", "csc", "dense"));
      case TEN_X -> BinaryFiles.tenX(path, files);
      case NPZ -> BinaryFiles.npz(path, files, files.pick("csr", "csc", "coo"));
      case XLSX -> BinaryFiles.xlsx(path, files);
      default -> {
        if (files.pick(true, false)) {
          BinaryFiles.biomJson(path, files);
        } else {
          BinaryFiles.biomHdf5(path, files);
        }
      }
    }
    MatrixReader reader = reader().allow(AllowedValues.COUNTS).splitBytes(files.pick(50, 1 << 20));
    InputMatrix matrix = reader.read(path.toString());
    assertThat(matrix.format()).isEqualTo(format);
    assertThat(values(matrix)).isDeepEqualTo(files.values);
    if (format != MatrixFormat.NPZ) {
      assertThat(matrix.columnNames()).contains(files.columnNames);
      assertThat(rowNames(matrix)).containsExactlyElementsOf(files.rowNames);
    }
    assertThat(values(reader.limit(2).read(path.toString())))
        .isDeepEqualTo(Arrays.copyOf(files.values, 2));
    assertThat(values(reader.transpose(true).read(path.toString()))[1])
        .containsExactly(Arrays.stream(files.values).mapToDouble(row -> row[1]).toArray());
  }

  @ParameterizedTest
  @MethodSource("fixtures")
  void aTruncatedFileIsRefusedByName(String name) throws IOException {
    byte[] whole = Files.readAllBytes(Path.of(fixture(name)));
    for (int length : new int[] {12, 100, whole.length / 2, whole.length - 1}) {
      assertRefused(reader(), write(name, Arrays.copyOf(whole, length)), name, "truncated");
    }
  }

  /** HDF5 and JSON have no checksums, so some damage can only give another matrix. */
  @ParameterizedTest
  @MethodSource("fixtures")
  void aDamagedFileIsRefusedByNameOrRead(String name) throws IOException {
    byte[] whole = Files.readAllBytes(Path.of(fixture(name)));
    int[] used =
        IntStream.range(8, whole.length)
            .filter(at -> whole[at] != 0 || whole[at - 1] != 0)
            .toArray();
    Random random = new Random(1);
    int refused = 0;
    for (int trial = 0; trial < Integer.getInteger("fuzz.cases", 12); trial++) {
      byte[] damaged = whole.clone();
      for (int edits = 1 + whole.length / 2000 * random.nextInt(3); edits > 0; edits--) {
        damaged[used[random.nextInt(used.length)]] = (byte) random.nextInt();
      }
      try (InputMatrix matrix = reader().read(write(name, damaged))) {
        assertThat(values(matrix)).hasNumberOfRows((int) matrix.rows());
        if (name.matches(".*(npz|xlsx)")) {
          assertThat(values(matrix)).as("trial %d", trial).isDeepEqualTo(COUNTS);
        }
      } catch (BadInputException e) {
        assertThat(e).as("trial %d", trial).hasMessageContaining(name);
        refused++;
      }
    }
    assertThat(refused).isPositive();
  }
}
