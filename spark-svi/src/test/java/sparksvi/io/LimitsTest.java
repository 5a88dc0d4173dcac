package sparksvi.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.apache.commons.compress.compressors.zstandard.ZstdCompressorOutputStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import sparksvi.FreshJvm;
import sparksvi.LocalSpark;
import sparksvi.faults.Cli;

/**
 * Input past a limit of docs/input.md is refused by that limit, and input just under it is read.
 */
class LimitsTest extends ReaderTestBase {
  private static final int LINE = 32 << 20;
  private static final int CELLS = 1 << 22;
  private static final int COLUMNS = 1 << 24;
  private static final int NESTING = 500;
  private static final int FREE_ROWS = 1 << 20;
  private static final String WORDS = "harbor ferry boat apple pear ";

  /** Each command, and a part of what it must print. */
  private final Map<String, String> expected = new LinkedHashMap<>();

  /** Inspects each input in a JVM of its own, and prints a line for each. */
  public static void main(String[] inputs) {
    for (String input : inputs) {
      Cli result = Cli.run("inspect --input " + input);
      System.out.println(input + " gives " + result.output().replaceAll("\\s+", " "));
    }
    LocalSpark.session().stop();
  }

  @Test
  void nesting() throws IOException {
    MatrixReader reader = reader().textColumn("text");

    assertThat(reader.read(write("under.jsonl", nested(NESTING))).total()).isEqualTo(1);
    assertRefused(
        reader, write("over.jsonl", nested(NESTING + 1)), "line 1", "the limit, 500 levels");
    assertRefused(reader(), write("over.biom", nested(2000)), "the limit, 500 levels");
  }

  @Test
  void rowsThatAFewBytesExpandTo() throws IOException {
    byte[] idx =
        ByteBuffer.allocate(12 + 3 * FREE_ROWS)
            .putInt(0x802)
            .putInt(3 * FREE_ROWS)
            .putInt(1)
            .array();
    LocalSpark.session()
        .range(0, 3 * FREE_ROWS, 1, 1)
        .selectExpr("'ann' as user", "'tea' as item")
        .write()
        .parquet(folder + "/log");

    assertRefused(
        reader(),
        gzip("rows.gz", "1,2\n".repeat(3 * FREE_ROWS).getBytes(UTF_8)),
        "1,048,576 rows plus 10 for each");
    assertRefused(reader(), gzip("pixels.gz", idx), "1,048,576 rows plus 10 for each");
    assertRefused(
        reader().triples("user", "item"), folder + "/log", "1,048,576 rows plus 10 for each");
  }

  @Test
  @Tag("full")
  void bothSidesOfEachLimitInAHeapOfOneGigabyte() throws Exception {
    String tooLong = "longer than the limit, 32 MiB";
    String text = WORDS.repeat((LINE - 20) / WORDS.length());
    expect(write("under.txt", (text + "\n").repeat(4)), "\"rows\" : 4");
    expect(write("over.txt", text + WORDS + WORDS + "\n"), tooLong);
    expect(
        write("under.jsonl", "{\"text\": \"" + text + "\"}\n") + " --text-column text",
        "\"columns\" : 5");
    expect(
        write("under.csv", ("1234567,".repeat(CELLS - 2) + "1\n").repeat(4)),
        "\"columns\" : 4194303");
    expect(write("over.csv", "1234567,".repeat(2 * CELLS) + "1\n"), tooLong);
    expect(write("wide.csv", ("1,".repeat(CELLS) + "1\n").repeat(3)), "the limit, 4,194,304 cells");
    expect(
        write("wider.csv", ("1,".repeat(LINE / 2 - 2) + "1\n").repeat(3)),
        "the limit, 4,194,304 cells");

    String lines = text.replace("pear ", "pear\n");
    expect(
        write("record.csv", "id,text\n1,\"" + lines + "\"\n2,boat\n") + " --text-column text",
        "\"rows\" : 2");
    expect(
        write("long.csv", "id,text\n1,\"" + lines + WORDS + WORDS + "\"\n2,boat\n")
            + " --text-column text",
        tooLong);
    expect(write("under/book.txt", lines + lines) + " --no-document-per-line", "\"rows\" : 1");
    expect(
        write("over/book.txt", lines.repeat(3)) + " --no-document-per-line", "the limit, 64 MiB");

    expect(
        gzip("under.gz", "1,2,3,4,5,6\n".repeat(FREE_ROWS).getBytes(UTF_8)), "\"rows\" : 1048576");
    expect(
        gzip("over.gz", "1,2,3\n".repeat(33_000_000).getBytes(UTF_8)),
        "1,048,576 rows plus 10 for each");
    expect(zeros("under.zst", 160), "\"rows\" : 160");
    expect(zeros("over.zst", 5000), "32 MiB plus 5,000 bytes for each");

    String wide = write("wide.svm", "1 1:2 " + COLUMNS + ":3\n0 2:1\n");
    expect(wide + " --vocabulary " + names("under.names", COLUMNS), "\"w4\"");
    expect(
        wide + " --vocabulary " + names("over.names", COLUMNS + 1), "the limit, 16,777,216 names");
    expect(write("wider.svm", "1 1:2 " + (COLUMNS + 1) + ":3\n"), "limit of 16,777,216 columns");
    expect(write("under.uci", FREE_ROWS + 100 + "\n3\n1\n1 1 1\n"), "\"rows\" : 1048676");
    expect(
        write("over.uci", FREE_ROWS + 101 + "\n3\n1\n1 1 1\n"), "1,048,576 rows plus 100 for each");

    expect(workbook("under.xlsx", 255), "\"total\" : 306");
    expect(workbook("over.xlsx", 256), "the limit for a workbook is 256 MiB");

    String output =
        FreshJvm.run(
                List.of("-Xmx1g", "-XX:+ExitOnOutOfMemoryError"),
                getClass(),
                expected.keySet().toArray(String[]::new))
            .succeeded();

    expected.forEach(
        (input, part) ->
            assertThat(output.lines().filter(line -> line.startsWith(input + " gives ")))
                .singleElement()
                .asString()
                .contains(part));
  }

  private void expect(String input, String part) {
    expected.put(input, part);
  }

  private String names(String name, int count) throws IOException {
    Iterable<String> names = IntStream.range(0, count).mapToObj(word -> "w" + word)::iterator;
    return Files.write(folder.resolve(name), names).toString();
  }

  /** Writes a small sheet beside pictures of so many MiB. */
  private String workbook(String name, int size) throws IOException {
    Map<String, byte[]> parts = BinaryFiles.unzip(resource("binary/survey.xlsx"));
    byte[] noise = new byte[1 << 20];
    new Random(1).nextBytes(noise);
    IntStream.range(0, size).forEach(part -> parts.put("xl/media/" + part + ".png", noise));
    BinaryFiles.zip(folder.resolve(name), parts);
    return folder.resolve(name).toString();
  }

  /** The record itself is the first level. */
  private static String nested(int levels) {
    return "{\"text\": " + "[".repeat(levels - 1) + "\"ferry\"" + "]".repeat(levels - 1) + "}\n";
  }

  private String gzip(String name, byte[] content) throws IOException {
    try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(folder.resolve(name)))) {
      out.write(content);
    }
    return folder.resolve(name).toString();
  }

  /** Writes rows of 200 kB each, which shrink to almost nothing. */
  private String zeros(String name, int rows) throws IOException {
    byte[] row = ("0,".repeat(99_999) + "0\n").getBytes(UTF_8);
    try (OutputStream out =
        new ZstdCompressorOutputStream(Files.newOutputStream(folder.resolve(name)))) {
      for (int written = 0; written < rows; written++) {
        out.write(row);
      }
    }
    return folder.resolve(name).toString();
  }
}
