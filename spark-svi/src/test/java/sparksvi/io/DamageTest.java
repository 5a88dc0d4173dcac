package sparksvi.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.zip.CRC32;
import org.apache.commons.compress.compressors.CompressorStreamFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import sparksvi.LocalSpark;

/** Truncated, damaged and oversized input. */
class DamageTest extends ReaderTestBase {
  private static final String BANNER = "%%MatrixMarket matrix coordinate integer general\n";

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          0 1:1/0 1:1/0 2:              | line 3: '2:' is not an id:value pair
          0 1:1/0 2:1 1:1 2:3           | line 2: id 2 appears twice
          0 1:1/0 3:0.5                 | line 2, id 3: '0.5' is not a whole number
          0 1:1/0 99999999999:1         | line 2: id 99999999999 is past the limit
          3 0:1 1:1 2:1/1 0:1/1 1:1/2 0:1 | line 4: it starts with '2' but has 1 pair
          2/2/2/1 1 1/3 1 1             | line 5: the row is '3', but by the header
          2/2/2/1 1 1/2 0 1             | --first-id 0
          2/2/2/1 1 1/2 1               | line 5: expected 3 numbers
          2/2/1/1 1 1/2 1 1             | line 3 claims 1 value, but the file has 2
          @2 2 3/1 1 1/2 2 1            | line 2 claims 3 values, but the file has 2
          @2 2 2/1 1 1/1 1 4            | two entries belong in row 1, column 1
          @2 2 99999999999/1 1 1        | more than the file can hold
          @2000000000 2 1/1 1 1         | line 2: the header claims 2,000,000,000 rows
          @2 2000000000 1/1 1 1         | 2,000,000,000 columns
          @2 99999999999 1/1 1 1        | line 2: the header claims a size of 99999999999
          @% nothing more               | the file ends before
          [[1, 2],/ [3, 4]]             | JSON
          """)
  void sparseTextIsRefusedAtItsLine(String text, String message) throws IOException {
    String path = write("m.dat", text.replace("@", BANNER).replace('/', '\n'));
    assertRefused(reader().allow(AllowedValues.COUNTS), path, "m.dat", message);
  }

  @Test
  void theFirstFaultWinsAndHasItsLineInAnySplit() throws IOException {
    String path = write("m.csv", "1,2\r\n".repeat(70) + "1,x\r\n" + "1,y\r\n".repeat(20));
    assertRefused(reader().splitBytes(49), path, "line 71, column 2: 'x'");
    assertThat(reader().splitBytes(49).limit(70).read(path).total()).isEqualTo(210);
  }

  @Test
  void gzipThatIsCutShortOrAlteredIsRefused() throws IOException {
    byte[] whole = MatrixFiles.gzip("1,2\n".repeat(50_000));
    String cut = write("cut.gz", Arrays.copyOf(whole, whole.length / 2));
    assertRefused(reader(), cut, "cut.gz, line ", "truncated or damaged");
    whole[whole.length - 6] ^= 1;
    assertRefused(reader(), write("altered.gz", whole), "altered.gz, line ", "damaged");
  }

  @ParameterizedTest
  @ValueSource(strings = {"bzip2", "zstd"})
  void otherCompressionIsReadOnlyIfWhole(String name) throws Exception {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out =
        new CompressorStreamFactory().createCompressorOutputStream(name, bytes)) {
      out.write("1,2\n".repeat(100).getBytes(StandardCharsets.UTF_8));
    }
    assertThat(reader().read(write("whole", bytes.toByteArray())).total()).isEqualTo(300);
    assertRefused(
        reader(), write("cut", Arrays.copyOf(bytes.toByteArray(), bytes.size() - 3)), "truncated");
  }

  @Test
  void aLinePastTheLimitIsRefused() throws IOException {
    byte[] mebibyte = MatrixFiles.gzip("1".repeat(1 << 20));
    ByteBuffer members = ByteBuffer.allocate(65 * mebibyte.length);
    while (members.hasRemaining()) {
      members.put(mebibyte);
    }
    assertRefused(reader(), write("long.gz", members.array()), "line 1", "32 MiB");
  }

  @Test
  void idxIsHeldToItsHeader() throws IOException {
    assertRefused(reader(), write("a", idx(2_000_000_000, 4)), "more than the file can hold");
    assertRefused(reader(), write("b", idx(1, 2_000_000_000)), "2,000,000,000 columns");
    assertRefused(reader(), write("c", MatrixFiles.gzip(idx(3, 4))), "c, row 3: the file ends");
    assertRefused(reader(), write("d", idx(1, 4)), "goes on past the 1 row");
    assertRefused(
        reader().allow(AllowedValues.BINARY),
        write("e", idx(2, 4)),
        "row 2, column 4: '2'",
        "--binarize");
  }

  /** Returns eight values, the last a 2, under a header that may claim otherwise. */
  private static byte[] idx(int rows, int columns) {
    return ByteBuffer.allocate(20).putInt(0x0802).putInt(rows).putInt(columns).putLong(2).array();
  }

  @Test
  void imagesMustBeWholeAndOfOneSize() throws IOException {
    byte[] jpeg = MatrixFiles.encode(new BufferedImage(64, 64, BufferedImage.TYPE_INT_RGB), "jpeg");
    byte[] png = MatrixFiles.encode(new BufferedImage(3, 2, BufferedImage.TYPE_INT_RGB), "png");
    assertThat(reader().read(write("mixed/a.jpg", jpeg)).columns()).isEqualTo(64 * 64);
    write("mixed/b.png", png);
    assertRefused(reader(), folder + "/mixed", "b.png: it is 3 x 2 pixels, but a.jpg is 64 x 64");
    assertRefused(reader(), write("cut.jpg", Arrays.copyOf(jpeg, jpeg.length - 30)), "truncated");
    assertRefused(reader(), write("cut.png", Arrays.copyOf(png, png.length - 5)), "truncated");

    ByteBuffer header = ByteBuffer.wrap(png).putInt(16, 40_000).putInt(20, 40_000);
    CRC32 crc = new CRC32();
    crc.update(png, 12, 17);
    header.putInt(29, (int) crc.getValue());
    assertRefused(reader(), write("huge.png", png), "1,600,000,000 columns");
  }

  @Test
  void tenXFilesMustBelongTogether() throws IOException {
    write("matrix.mtx", BANNER + "2 1 1\n1 1 1\n");
    write("barcodes.tsv", "AAAC-1\n");
    assertRefused(reader(), folder.toString(), "needs features.tsv or genes.tsv");
    write("genes.tsv", "ENSG1\tCD4\n");
    assertRefused(reader(), folder.toString(), "genes.tsv: it has 1 line", "2 genes");
  }

  @Test
  void parquetFaultsNameTheFileAndRow() throws IOException {
    LocalSpark.session()
        .sql("select * from values (array(1, 2)), (array(3, null)) as t(counts)")
        .coalesce(1)
        .write()
        .parquet(folder + "/nulls");
    assertRefused(reader(), folder + "/nulls", ".parquet, row 2, column 2", "--missing");
    Path part =
        folder
            .resolve("nulls")
            .toFile()
            .listFiles((in, name) -> name.startsWith("part"))[0]
            .toPath();
    byte[] whole = Files.readAllBytes(part);
    assertRefused(reader(), write("cut.parquet", Arrays.copyOf(whole, 60)), "truncated");
    Arrays.fill(whole, whole.length - 200, whole.length - 8, (byte) 0xff);
    assertRefused(reader(), write("bad.parquet", whole), "bad.parquet", "damaged");
  }

  @Test
  void whatIsNotAMatrixIsNamed() throws IOException {
    assertRefused(reader(), folder + "/absent", "no such file");
    assertRefused(reader(), folder.toString(), "holds no files");
    assertRefused(
        reader(), write("book.xls", "\u00d0\u00cf\21\u00e0".getBytes(ISO_8859_1)), "Excel", "CSV");
  }
}
