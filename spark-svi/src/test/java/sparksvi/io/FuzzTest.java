package sparksvi.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.fail;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import sparksvi.BadInputException;
import sparksvi.internal.io.rows.MatrixRow;

/**
 * Damages sound files at random. The reader must refuse each by name, or return a matrix of counts
 * that agrees with its own summary. {@code -Dfuzz.cases=N} runs more cases.
 */
@Tag("slow")
class FuzzTest extends ReaderTestBase {
  private static final int CASES = Integer.getInteger("fuzz.cases", 150);
  private static final List<String> INSERTS =
      List.of(
          "\"",
          "\\\"",
          ",",
          ";",
          "\t",
          " ",
          "\n",
          "\r",
          ":",
          "#",
          "%",
          "-",
          ".",
          "e",
          "0",
          "\0",
          "NA",
          "\u00ff",
          "99999999999999999999",
          "2147483647",
          "1e999",
          "\n,,,\n",
          "sep=\"\n");

  @Test
  void damagedFilesAreRefusedOrReadConsistently() throws IOException {
    int refused = 0;
    for (int seed = 0; seed < CASES; seed++) {
      MatrixFiles files = new MatrixFiles(seed);
      String path = write("case" + seed, files.maybeGzip(damage(sound(files), new Random(seed))));
      MatrixReader reader = reader().allow(AllowedValues.COUNTS).splitBytes(files.pick(150, 9999));
      try (InputMatrix matrix = reader.read(path)) {
        assertConsistent(matrix, seed);
      } catch (BadInputException e) {
        assertThat(e).as("case %d", seed).hasMessageContaining(path);
        refused++;
      } catch (Exception e) {
        fail("case " + seed, e);
      }
    }
    assertThat(refused).as("cases refused").isBetween(CASES / 2, CASES - 1);
  }

  private static byte[] sound(MatrixFiles files) throws IOException {
    return switch (files.pick("table", "table", "table", "pairs", "uci", "mm", "idx", "png")) {
      case "table" -> files.save(files.delimited(files.pick(true, false), files.pick(true, false)));
      case "pairs" -> files.save(files.pairs(files.pick(true, false)));
      case "uci" -> files.save(files.uci());
      case "mm" -> files.save(files.pick(files.matrixMarket(false), files.matrixMarketArray()));
      case "idx" -> files.maybeGzip(files.idx());
      default -> files.png(0);
    };
  }

  private static byte[] damage(byte[] content, Random random) {
    StringBuilder bytes = new StringBuilder(new String(content, ISO_8859_1));
    for (int edits = 1 + random.nextInt(3); edits > 0 && bytes.length() > 0; edits--) {
      // Headers hold the most logic, so they get half of the edits.
      int at = random.nextInt(random.nextBoolean() ? bytes.length() : Math.min(60, bytes.length()));
      switch (random.nextInt(6)) {
        case 0 -> bytes.setLength(at);
        case 1 -> bytes.delete(at, at + 1 + random.nextInt(8));
        case 2 -> bytes.setCharAt(at, (char) random.nextInt(256));
        default -> bytes.insert(at, INSERTS.get(random.nextInt(INSERTS.size())));
      }
    }
    return bytes.toString().getBytes(ISO_8859_1);
  }

  private static void assertConsistent(InputMatrix matrix, int seed) {
    List<MatrixRow> rows = matrix.rdd().collect();
    double[] entries =
        rows.stream()
            .flatMapToDouble(row -> Arrays.stream(row.features().toSparse().values()))
            .toArray();
    assertThat(rows)
        .as("case %d", seed)
        .hasSize((int) matrix.rows())
        .allMatch(row -> row.features().size() == matrix.columns());
    assertThat(entries).as("case %d", seed).hasSize((int) matrix.nonZeros());
    assertThat(Arrays.stream(entries).filter(value -> value < 1 || value % 1 != 0))
        .as("case %d", seed)
        .isEmpty();
  }
}
