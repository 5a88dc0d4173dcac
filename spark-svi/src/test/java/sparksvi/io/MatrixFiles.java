package sparksvi.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import javax.imageio.ImageIO;

/** Writes a random matrix of counts in each format, spelled in the ways that a seed chooses. */
final class MatrixFiles {
  final double[][] values;
  final List<String> rowNames;
  final List<String> columnNames;
  private final Random random;
  private final int rows;
  private final int columns;

  MatrixFiles(long seed) {
    // Neighbouring seeds would otherwise start with the same draws.
    random = new Random(seed * 0x9e3779b97f4a7c15L);
    rows = 3 + random.nextInt(12);
    columns = 3 + random.nextInt(6);
    values = new double[rows][columns];
    for (double[] row : values) {
      Arrays.setAll(row, column -> random.nextBoolean() ? 0 : random.nextInt(pick(4, 256)));
    }
    // The corners show the formats that have no header where ids start and end.
    values[0][0] = 9;
    values[rows - 1][columns - 1] = 7;
    rowNames = names(rows, pick("doc ", "Zoë, J. ", "say \"hi\"; ", "a:"));
    columnNames = names(columns, pick("word", "café ", "a,b", "x\"y"));
  }

  @SafeVarargs
  final <T> T pick(T... choices) {
    return choices[random.nextInt(choices.length)];
  }

  private static List<String> names(int count, String stem) {
    return IntStream.range(0, count).mapToObj(i -> stem + (char) ('a' + i)).toList();
  }

  List<String> delimited(boolean header, boolean named) {
    String separator = pick(",", ", ", "\t", ";", "|", " ");
    String number = separator.equals(";") ? pick("%.0f", "%.0f,0") : numberFormat();
    boolean quoteAll = pick(true, false, false);
    String end = pick("", "", separator);
    List<String> lines = new ArrayList<>();
    if (header) {
      lines.addAll(pick(List.of(), List.of("Counts of 2024"), List.of("# made by a script")));
      List<String> cells = new ArrayList<>();
      if (named) {
        cells.addAll(pick(List.of("\"\""), List.of("name"), List.of()));
      }
      columnNames.forEach(name -> cells.add(quote(name, quoteAll)));
      lines.add(String.join(separator, cells) + end);
    }
    for (int row = 0; row < rows; row++) {
      String name = named ? quote(rowNames.get(row), quoteAll) + separator : "";
      lines.add(
          Arrays.stream(values[row])
              .mapToObj(value -> spell(number, value))
              .map(cell -> quoteAll ? '"' + cell + '"' : cell)
              .collect(joining(separator, name, end)));
    }
    return lines;
  }

  static String quote(String text, boolean always) {
    return always || text.matches(".*[,;\" ].*") ? '"' + text.replace("\"", "\"\"") + '"' : text;
  }

  /** Returns LIBSVM lines, or LDA-C lines if {@code counted}, with unsorted ids and some zeros. */
  List<String> pairs(boolean counted) {
    int firstId = counted ? 0 : pick(0, 1);
    String number = numberFormat();
    List<String> lines = new ArrayList<>();
    for (double[] row : values) {
      List<String> pairs = new ArrayList<>();
      for (int column = 0; column < columns; column++) {
        if (isListed(row[column])) {
          pairs.add((column + firstId) + ":" + spell(number, row[column]));
        }
      }
      Collections.shuffle(pairs, random);
      pairs.add(0, counted ? "" + pairs.size() : pick("+1", "-1", "0.5", "-1 qid:3"));
      lines.add(String.join(pick(" ", "\t", "  "), pairs));
    }
    return lines;
  }

  List<String> uci() {
    List<String> lines = entries(false);
    lines.addAll(0, List.of(rows + "  ", "" + columns, "" + lines.size()));
    return lines;
  }

  List<String> matrixMarket(boolean transposed) {
    List<String> lines = entries(transposed);
    String size = transposed ? columns + " " + rows : rows + " " + columns;
    lines.addAll(
        0,
        List.of("%%MatrixMarket matrix coordinate real general", "%", size + " " + lines.size()));
    return lines;
  }

  List<String> matrixMarketArray() {
    List<String> lines = new ArrayList<>();
    lines.add("%%MatrixMarket matrix array integer general");
    lines.add(rows + " " + columns);
    for (int i = 0; i < rows * columns; i++) {
      lines.add(spell("%.0f", values[i % rows][i / rows]));
    }
    return lines;
  }

  private List<String> entries(boolean transposed) {
    String format = (transposed ? "%2$d %1$d " : "%d %d ") + numberFormat().replace("%", "%3$");
    List<String> lines = new ArrayList<>();
    for (int row = 0; row < rows; row++) {
      for (int column = 0; column < columns; column++) {
        if (isListed(values[row][column])) {
          lines.add(String.format(Locale.ROOT, format, row + 1, column + 1, values[row][column]));
        }
      }
    }
    if (random.nextBoolean()) {
      Collections.shuffle(lines, random);
    }
    return lines;
  }

  byte[] idx() {
    int type = pick(0x08, 0x0b, 0x0c, 0x0d, 0x0e);
    ByteBuffer bytes = ByteBuffer.allocate(12 + 8 * rows * columns);
    bytes.putInt(type << 8 | 2).putInt(rows).putInt(columns);
    for (double value : Arrays.stream(values).flatMapToDouble(Arrays::stream).toArray()) {
      switch (type) {
        case 0x08 -> bytes.put((byte) (int) value);
        case 0x0b -> bytes.putShort((short) value);
        case 0x0c -> bytes.putInt((int) value);
        case 0x0d -> bytes.putFloat((float) value);
        default -> bytes.putDouble(value);
      }
    }
    return Arrays.copyOf(bytes.array(), bytes.position());
  }

  /** Returns a row as an image one pixel high. */
  byte[] png(int row) throws IOException {
    int type =
        pick(
            BufferedImage.TYPE_BYTE_GRAY,
            BufferedImage.TYPE_USHORT_GRAY,
            BufferedImage.TYPE_INT_RGB);
    BufferedImage image = new BufferedImage(columns, 1, type);
    double scale = type == BufferedImage.TYPE_USHORT_GRAY ? 257 : 1;
    for (int x = 0; x < columns; x++) {
      double level = scale * values[row][x];
      image.getRaster().setPixel(x, 0, new double[] {level, level, level});
    }
    return encode(image, "png");
  }

  static byte[] encode(BufferedImage image, String format) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    ImageIO.write(image, format, bytes);
    return bytes.toByteArray();
  }

  /** Saves lines as some editor might: in its encoding, with its line ends and blank lines. */
  byte[] save(List<String> lines) throws IOException {
    String lineEnd = pick("\n", "\r\n", "\r");
    String encoding = pick("UTF-8", "UTF-8", "UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE");
    String mark = encoding.equals("UTF-8") ? pick("", "\ufeff") : "\ufeff";
    String text =
        lines.stream()
            .map(line -> random.nextInt(10) == 0 ? lineEnd + line : line)
            .collect(joining(lineEnd, mark, pick("", lineEnd, lineEnd + lineEnd)));
    return maybeGzip(text.getBytes(Charset.forName(encoding)));
  }

  byte[] maybeGzip(byte[] content) throws IOException {
    return random.nextInt(4) == 0 ? gzip(content) : content;
  }

  static byte[] gzip(String text) throws IOException {
    return gzip(text.getBytes(UTF_8));
  }

  static byte[] gzip(byte[] content) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(bytes)) {
      out.write(content);
    }
    return bytes.toByteArray();
  }

  private boolean isListed(double value) {
    return value != 0 || random.nextInt(5) == 0;
  }

  private String numberFormat() {
    return pick("%.0f", "%.0f", "%.1f", "%.18e", "%.2E");
  }

  private static String spell(String format, double value) {
    return String.format(Locale.ROOT, format, value);
  }
}
