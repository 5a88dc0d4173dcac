package sparksvi.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import sparksvi.FreshJvm;
import sparksvi.LocalSpark;
import sparksvi.faults.Cli;

/** Small files that claim or unpack to gigabytes are refused within a heap of 512 MB. */
@Tag("full")
class AbsurdSizeTest extends ReaderTestBase {
  private static final String SHEET = "xl/worksheets/sheet1.xml";
  private static final int MEBIBYTE = 1 << 20;

  /** Each file's name, and a part of the message that must refuse it. */
  private final Map<String, String> refusals = new LinkedHashMap<>();

  /** Inspects each path in a JVM of its own, and prints a line for each. */
  public static void main(String[] paths) {
    for (String path : paths) {
      Cli result = Cli.run("inspect --input ?", path);
      System.out.println(result.status() + " " + result.output().strip());
    }
    LocalSpark.session().stop();
  }

  @Test
  void eachIsRefusedByName() throws Exception {
    writeNumpy();
    writeWorkbooks();
    for (String[] refusal :
        new String[][] {
          {"unwritten.h5ad", "claim to unpack"},
          {"shape.h5ad", "do not fit"},
          {"chunk.h5ad", "claim to unpack"},
          {"swelling.h5ad", "does not unpack to its size"}
        }) {
      Files.copy(resource("binary/absurd/" + refusal[0]), file(refusal[0], refusal[1]));
    }
    Files.writeString(
        file("shape.biom", "it names 0 rows"),
        "{\"shape\": [2000000000, 2000000000], \"matrix_type\": \"sparse\", \"data\": []}");

    String output =
        FreshJvm.run(
                List.of("-Xmx512m", "-XX:TieredStopAtLevel=1", "-XX:+ExitOnOutOfMemoryError"),
                getClass(),
                refusals.keySet().stream().map(name -> folder + "/" + name).toArray(String[]::new))
            .succeeded();
    refusals.forEach(
        (name, message) ->
            assertThat(output.lines())
                .as(name)
                .anyMatch(
                    line ->
                        line.startsWith("2 svi: " + folder + "/" + name)
                            && line.contains(message)));
  }

  private Path file(String name, String refusal) {
    refusals.put(name, refusal);
    return folder.resolve(name);
  }

  private void writeNumpy() throws IOException {
    Files.write(
        file("claim.npy", "more than the file can hold"),
        BinaryFiles.npyHeader("<f8", "2000000000, 1000"));
    for (String format : List.of("csr", "csc", "coo")) {
      Map<String, byte[]> arrays = BinaryFiles.sparseHeader(format, 2_000_000_000, 1);
      Stream.of("data", "indices", "row", "col")
          .forEach(name -> arrays.put(name + ".npy", BinaryFiles.npy("<i4", 0)));
      arrays.put("indptr.npy", BinaryFiles.npy("<i4", 0, 1));
      BinaryFiles.zip(
          file(format + ".npz", format.equals("csr") ? "do not fit" : "2,000,000,000"), arrays);
    }
    swell(
        file("zeros.npz", "claim to unpack"),
        Map.of(),
        "zeros.npy",
        BinaryFiles.npyHeader("|u1", "1024, " + MEBIBYTE));
  }

  private void writeWorkbooks() throws IOException {
    Map<String, byte[]> parts = BinaryFiles.unzip(resource("cases/counts.xlsx"));
    String sheet = new String(parts.remove(SHEET), UTF_8);
    Path swollen = file("swollen.xlsx", "claim to unpack");
    swell(swollen, parts, SHEET, sheet.getBytes(UTF_8));

    // The last entry's record in the zip's directory has its unpacked size at 24.
    byte[] bytes = Files.readAllBytes(swollen);
    ByteBuffer.wrap(bytes)
        .order(ByteOrder.LITTLE_ENDIAN)
        .putInt(new String(bytes, ISO_8859_1).lastIndexOf("PK\1\2") + 24, 5000);
    Files.write(file("lying.xlsx", "does not match its size"), bytes);

    parts.put(SHEET, sheet.replace("<row r=\"5\"", "<row r=\"2000000000\"").getBytes(UTF_8));
    BinaryFiles.zip(file("far.xlsx", "past the largest sheet"), parts);

    String rows = "<row><c r=\"XFD1\"><v>1</v></c></row>".repeat(100_000);
    parts.put(SHEET, sheet.replace("</sheetData>", rows + "</sheetData>").getBytes(UTF_8));
    BinaryFiles.zip(file("wide.xlsx", "claim to unpack"), parts);
  }

  /** Writes an archive whose last entry goes on with a gibibyte of zeros. */
  private static void swell(Path path, Map<String, byte[]> others, String name, byte[] start)
      throws IOException {
    try (ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(path))) {
      for (Map.Entry<String, byte[]> entry : others.entrySet()) {
        out.putNextEntry(new ZipEntry(entry.getKey()));
        out.write(entry.getValue());
      }
      out.putNextEntry(new ZipEntry(name));
      out.write(start);
      byte[] zeros = new byte[MEBIBYTE];
      for (int i = 0; i < 1024; i++) {
        out.write(zeros);
      }
    }
  }
}
