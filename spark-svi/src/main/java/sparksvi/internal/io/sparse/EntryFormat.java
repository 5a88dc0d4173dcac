package sparksvi.internal.io.sparse;

import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import sparksvi.internal.Messages;
import sparksvi.internal.data.Schema;
import sparksvi.internal.io.file.ByteRange;
import sparksvi.internal.io.file.Cells;
import sparksvi.internal.io.file.InputFile;
import sparksvi.internal.io.file.InputFiles;
import sparksvi.internal.io.file.Limits;
import sparksvi.internal.io.file.Lines;
import sparksvi.internal.io.file.Numbers;
import sparksvi.internal.io.rows.InputKind;
import sparksvi.internal.io.rows.ParsedMatrix;
import sparksvi.internal.io.rows.ReadContext;
import sparksvi.internal.io.rows.Regrouping;
import sparksvi.internal.io.rows.RowBuilder;
import sparksvi.internal.io.rows.RowParser;
import sparksvi.internal.io.rows.Scan;
import sparksvi.internal.io.rows.Vocabulary;

/** A file that lists entries in any order, UCI or Matrix Market, whose header has been read. */
public final class EntryFormat implements Serializable {
  private static final long serialVersionUID = 1L;

  /** What a line of the body holds. */
  private enum Body {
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

  private final InputFile file;
  private final int firstId;
  private final Numbers numbers;

  /** Whether the file's columns become rows. */
  private final boolean swap;

  // What the header claims, and how many lines it takes up.
  private final Body body;
  private final boolean symmetric;
  private final int rows;
  private final int columns;
  private final long entries;
  private final long headerLines;

  /** Reads the header, and refuses sizes that the file cannot back up. */
  EntryFormat(ReadContext source, InputFile file, InputKind format, boolean swap)
      throws IOException {
    this.file = file;
    this.swap = swap;
    firstId = Objects.requireNonNullElse(source.options.firstId, 1);
    numbers = source.options.numbers(' ');
    try (Lines lines = source.lines(file)) {
      if (format == InputKind.UCI) {
        body = Body.TRIPLETS;
        symmetric = false;
        rows = dimension(sizes(lines, 1, "the number of documents")[0], lines);
        columns = dimension(sizes(lines, 1, "the number of words")[0], lines);
        entries = sizes(lines, 1, "the number of entries")[0];
      } else {
        List<String> banner = banner(lines);
        boolean array = banner.contains("array");
        body = array ? Body.ARRAY : banner.contains("pattern") ? Body.PATTERN : Body.TRIPLETS;
        symmetric = banner.contains("symmetric");
        long[] sizes =
            array
                ? sizes(lines, 2, "the numbers of rows and columns")
                : sizes(lines, 3, "the numbers of rows, columns and entries");
        rows = dimension(sizes[0], lines);
        columns = dimension(sizes[1], lines);
        if (symmetric && rows != columns) {
          throw lines.fault("a symmetric matrix must be square.");
        }
        long cells = symmetric ? rows * (rows + 1L) / 2 : (long) rows * columns;
        entries = array ? cells : sizes[2];
      }
      headerLines = lines.linesRead();
      if (2.0 * body.fields * entries > file.mostBytes(source.hadoop)) {
        throw lines.fault(
            "the header claims %s, more than the file can hold. It is truncated or damaged."
                .formatted(Messages.count(entries, "value")));
      }
    }
    Limits.rows(height(), entries, file + ", line " + headerLines);
    Limits.columns(width(), file + ", line " + headerLines);
  }

  public static ParsedMatrix read(ReadContext source, InputFile file, InputKind format)
      throws IOException {
    boolean swap = source.options.transpose;
    if (!swap && SingleCellFolder.isTenX(InputFiles.beside(file, source.hadoop))) {
      source.note(
          "This looks like a part of a 10x folder, whose rows are genes. Give the folder as"
              + " --input to make cells the rows.");
    }
    EntryFormat list = new EntryFormat(source, file, format, swap);
    ParsedMatrix matrix = list.parse(source, List.of(), List.of(), source.options.limit);
    return Vocabulary.attachFromBeside(source, file, matrix);
  }

  /** The number of the matrix's rows, after any swap. */
  int height() {
    return swap ? columns : rows;
  }

  int width() {
    return swap ? rows : columns;
  }

  /** Returns the first {@code limit} rows. */
  ParsedMatrix parse(ReadContext source, List<String> rowNames, List<String> names, long limit)
      throws IOException {
    // An array's values are placed by counting from its start.
    List<ByteRange> splits =
        body == Body.ARRAY ? List.of(ByteRange.whole(file)) : source.splitLines(List.of(file));
    Scan parts = source.parseLines(splits, Long.MAX_VALUE, EntryParser::new);
    long listed = parts.findings().listedEntries;
    if (listed != entries) {
      throw file.fault(
          "line %d claims %s, but the file has %d. It is truncated or damaged."
              .formatted(headerLines, Messages.count(entries, "value"), listed));
    }
    Scan joined = Regrouping.joinParts(source, parts, Schema.of(height(), rowNames), limit);
    return new ParsedMatrix(joined, Schema.of(width(), names));
  }

  /** Returns the words of Matrix Market's first line. */
  private static List<String> banner(Lines lines) throws IOException {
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
    return words;
  }

  private static boolean isFiller(String line) {
    String text = line.stripLeading();
    return text.isEmpty() || text.startsWith("%") || text.startsWith("#");
  }

  private static long[] sizes(Lines lines, int count, String meaning) throws IOException {
    String line = lines.nextUnless(EntryFormat::isFiller);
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

  /** Each run of entries in one row becomes a part of that row. */
  private final class EntryParser implements RowParser {
    private final Lines lines;
    private final Cells words = Cells.words();

    // The entry that has been read but not yet added, in the file's own rows and columns.
    private boolean waiting;
    private int row;
    private int column;
    private double value;
    private boolean mirrorIsDue;

    // Where an array's next value belongs.
    private int arrayRow;
    private int arrayColumn;

    EntryParser(Lines lines) throws IOException {
      this.lines = lines;
      for (long line = 0; lines.startsFile() && line < headerLines; line++) {
        lines.next();
      }
    }

    @Override
    public boolean parseRow(RowBuilder out) throws IOException {
      if (!waiting && !readEntry(out)) {
        return false;
      }
      int key = key();
      do {
        if (!out.add(swap ? row : column, value)) {
          throw lines.fault(out.objection(words.get(words.size() - 1), value));
        }
        waiting = readEntry(out);
      } while (waiting && key() == key && !out.isFull());
      out.endKeyedRow(null, key);
      return true;
    }

    private int key() {
      return swap ? column : row;
    }

    private boolean readEntry(RowBuilder out) throws IOException {
      if (mirrorIsDue) {
        int oldRow = row;
        row = column;
        column = oldRow;
        mirrorIsDue = false;
        return true;
      }
      String line = lines.nextUnless(EntryFormat::isFiller);
      if (line == null) {
        return false;
      }
      parse(line);
      out.countListedEntry();
      mirrorIsDue = symmetric && row != column;
      return true;
    }

    private void parse(String line) {
      words.split(line);
      if (words.size() != body.fields) {
        throw lines.fault(
            "expected %s, not %s. The file is truncated or damaged."
                .formatted(Messages.count(body.fields, "number"), Messages.quote(line)));
      }
      if (body == Body.ARRAY) {
        stepThroughArray();
      } else {
        row = index(0, rows, "row");
        column = index(1, columns, "column");
      }
      value = body == Body.PATTERN ? 1 : words.number(body.fields - 1, numbers);
      if (value == Numbers.NOT_A_NUMBER) {
        throw lines.fault(Messages.quote(words.get(body.fields - 1)) + " is not a number.");
      }
    }

    private void stepThroughArray() {
      if (arrayColumn == columns) {
        throw lines.fault("there are more values than the header claims.");
      }
      row = arrayRow++;
      column = arrayColumn;
      if (arrayRow == rows) {
        arrayColumn++;
        arrayRow = symmetric ? arrayColumn : 0;
      }
    }

    private int index(int word, int size, String meaning) {
      long id = words.id(word);
      if (id < firstId || id - firstId >= size) {
        throw lines.fault(
            "the %s is %s, but by the header it must be from %d to %d.%s"
                .formatted(
                    meaning,
                    Messages.quote(words.get(word)),
                    firstId,
                    size - 1 + firstId,
                    id == 0 ? " If ids count from 0, pass --first-id 0." : ""));
      }
      return (int) id - firstId;
    }
  }
}
