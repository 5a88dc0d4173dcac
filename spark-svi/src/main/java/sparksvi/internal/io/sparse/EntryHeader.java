package sparksvi.internal.io.sparse;

import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import java.util.Locale;
import sparksvi.internal.Messages;
import sparksvi.internal.io.file.Cells;
import sparksvi.internal.io.file.InputFile;
import sparksvi.internal.io.file.Limits;
import sparksvi.internal.io.file.Lines;
import sparksvi.internal.io.rows.InputKind;
import sparksvi.internal.io.rows.ReadContext;

/**
 * The header of a UCI or Matrix Market file.
 *
 * @param lines how many lines it takes up
 * @param entries how many lines of entries follow it
 */
record EntryHeader(long lines, int rows, int columns, long entries, Body body, boolean symmetric)
    implements Serializable {
  /** What a line of the body holds. */
  enum Body {
    /** A row, a column and a value. */
    TRIPLETS(3),
    /** A row and a column, where the value is 1. */
    PATTERN(2),
    /** A value. The matrix is listed column by column. */
    ARRAY(1);

    final int fields;

    Body(int fields) {
      this.fields = fields;
    }
  }

  /** Reads the header, and refuses sizes that the file cannot back up. */
  static EntryHeader of(ReadContext source, InputFile file, InputKind format, boolean swap)
      throws IOException {
    try (Lines lines = source.lines(file)) {
      EntryHeader header = format == InputKind.UCI ? uci(lines) : matrixMarket(lines);
      if (2.0 * header.body.fields * header.entries > file.mostBytes(source.hadoop)) {
        throw lines.fault(
            "the header claims %s, more than the file can hold. It is truncated or damaged."
                .formatted(Messages.count(header.entries, "value")));
      }
      String place = file + ", line " + header.lines;
      Limits.rows(swap ? header.columns : header.rows, header.entries, place);
      Limits.columns(swap ? header.rows : header.columns, place);
      return header;
    }
  }

  private static EntryHeader uci(Lines lines) throws IOException {
    int rows = dimension(sizes(lines, 1, "the number of documents")[0], lines);
    int columns = dimension(sizes(lines, 1, "the number of words")[0], lines);
    long entries = sizes(lines, 1, "the number of entries")[0];
    return new EntryHeader(lines.linesRead(), rows, columns, entries, Body.TRIPLETS, false);
  }

  private static EntryHeader matrixMarket(Lines lines) throws IOException {
    String banner = lines.nextUnless(String::isBlank);
    List<String> words =
        List.of(String.valueOf(banner).strip().toLowerCase(Locale.ROOT).split("\\h+"));
    if (!String.join(" ", words)
        .matches(
            "%+matrixmarket matrix (coordinate pattern|(coordinate|array)"
                + " (real|double|(unsigned-)?integer)) (general|symmetric)")) {
      throw lines.fault(
          "expected a banner such as '%%MatrixMarket matrix coordinate integer general'. The"
              + " matrix may be an array, real, a pattern or symmetric, but not complex or skew.");
    }
    boolean array = words.contains("array");
    boolean symmetric = words.contains("symmetric");
    long[] sizes =
        array
            ? sizes(lines, 2, "the numbers of rows and columns")
            : sizes(lines, 3, "the numbers of rows, columns and entries");
    int rows = dimension(sizes[0], lines);
    int columns = dimension(sizes[1], lines);
    if (symmetric && rows != columns) {
      throw lines.fault("a symmetric matrix must be square.");
    }
    if (array) {
      long entries = symmetric ? rows * (rows + 1L) / 2 : (long) rows * columns;
      return new EntryHeader(lines.linesRead(), rows, columns, entries, Body.ARRAY, symmetric);
    }
    Body body = words.contains("pattern") ? Body.PATTERN : Body.TRIPLETS;
    return new EntryHeader(lines.linesRead(), rows, columns, sizes[2], body, symmetric);
  }

  static boolean isFiller(String line) {
    String text = line.stripLeading();
    return text.isEmpty() || text.startsWith("%") || text.startsWith("#");
  }

  private static long[] sizes(Lines lines, int count, String meaning) throws IOException {
    String line = lines.nextUnless(EntryHeader::isFiller);
    if (line == null) {
      throw lines.fault("the file ends before it gives " + meaning + ".");
    }
    Cells words = Cells.words();
    words.split(line);
    long[] sizes = new long[count];
    for (int i = 0; i < count; i++) {
      sizes[i] = words.size() == count ? words.id(i) : -1;
      if (sizes[i] < 0) {
        throw lines.fault("expected " + meaning + ", not " + Messages.quote(line) + ".");
      }
    }
    return sizes;
  }

  private static int dimension(long size, Lines lines) {
    if (size < 1 || size > Limits.DECLARED_ROWS) {
      throw lines.fault(
          "the header claims a size of %d, but sizes run from 1 to %d."
              .formatted(size, Limits.DECLARED_ROWS));
    }
    return (int) size;
  }
}
