package sparksvi.internal.io.table;

import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.io.file.Cells;
import sparksvi.internal.io.file.Limits;
import sparksvi.internal.io.file.Lines;
import sparksvi.internal.io.file.Numbers;
import sparksvi.internal.io.records.RecordSource.RecordFields;
import sparksvi.internal.io.rows.ReadOptions;
import sparksvi.internal.io.rows.RowBuilder;
import sparksvi.internal.io.rows.RowParser;

/** Hands each record of a table to a maker of rows, and skips what stands around them. */
final class TableParser implements RowParser, RecordFields {
  /**
   * What is known of a table.
   *
   * @param names the header's name for each of a row's cells, or none
   * @param preamble the records above the data, which each part file may repeat
   */
  record TableLayout(
      ReadOptions options, char delimiter, int width, List<String> names, List<String> preamble)
      implements Serializable {
    RecordLines records(Lines lines) {
      return new RecordLines(lines, options, delimiter, options.textColumn != null);
    }
  }

  static final String TOO_WIDE =
      "it has more than the limit, %s. Save so wide a matrix as LIBSVM, Parquet or AnnData."
          .formatted(Messages.count(Limits.CELLS, "cell"));

  private static final int MOST_FOOTNOTES = 100;

  private final TableLayout layout;
  private final int[] fields;
  private final RowMaker<RecordFields> maker;
  private final Lines lines;
  private final RecordLines records;
  private final Numbers numbers;

  /** The records that were read ahead, to see whether they are footnotes. */
  private final Deque<TableRow> ahead = new ArrayDeque<>();

  private TableRow row = new TableRow(0, "", Cells.words());
  private boolean atStartOfFile;
  private boolean followsBlank;
  private int preambleSeen;
  private boolean doubtsPoints;

  TableParser(TableLayout layout, int[] fields, RowMaker<RecordFields> maker, Lines lines) {
    this.layout = layout;
    this.fields = fields;
    this.maker = maker;
    this.lines = lines;
    records = layout.records(lines);
    numbers = layout.options.numbers(layout.delimiter);
    atStartOfFile = lines.startsFile();
    doubtsPoints =
        numbers == Numbers.LIKELY_POINT
            && layout.delimiter != ','
            && layout.options.textColumn == null;
  }

  @Override
  public boolean parseRow(RowBuilder out) throws IOException {
    TableRow next = ahead.isEmpty() ? records.next() : ahead.remove();
    if (next == null) {
      return false;
    }
    row = next;
    int filled = row.filled();
    if (areFootnotes()) {
      out.note(
          "From %s on, the last lines were skipped as footnotes."
              .formatted(Messages.quote(row.text().strip())));
      return false;
    }
    if (!isPreamble(out) && !isFiller(filled, out)) {
      requireWidth(filled);
      maker.make(this, out);
      noteDoubtfulPoint(out);
      atStartOfFile = false;
    }
    followsBlank = filled == 0;
    return true;
  }

  private void noteDoubtfulPoint(RowBuilder out) {
    if (doubtsPoints
        && row.text().indexOf('.') >= 0
        && Arrays.stream(fields)
            .skip(layout.options.triples.isEmpty() ? 0 : 2)
            .mapToObj(row.cells()::get)
            .anyMatch(Numbers::isAmbiguous)) {
      out.note("In numbers like 1.000 the point is decimal. If it groups, pass --decimal ','.");
      doubtsPoints = false;
    }
  }

  private boolean isPreamble(RowBuilder out) {
    if (!layout.preamble.contains(row.text())) {
      return atStartOfFile && isRespelledHeader();
    }
    if (atStartOfFile && preambleSeen++ < layout.preamble.size()) {
      return true;
    }
    // Further down, a line that equals a header of numbers may well be data.
    boolean isText = row.judged().anyMatch(row::hasWordAt);
    if (isText) {
      out.note("Lines that repeat the header or title were skipped.");
    }
    return isText;
  }

  /** Another file may quote its header otherwise, but must not order its columns otherwise. */
  private boolean isRespelledHeader() {
    List<String> names = layout.names;
    if (names.isEmpty()
        || preambleSeen >= layout.preamble.size()
        || row.judged().noneMatch(row::hasWordAt)) {
      return false;
    }
    List<String> cells =
        row.cells().subList(0, Math.min(row.size(), Math.max(row.filled(), names.size())));
    Set<String> spelled = new HashSet<>(cells);
    long shared = Arrays.stream(fields).mapToObj(names::get).filter(spelled::contains).count();
    if (2 * shared <= fields.length) {
      return false;
    }
    if (!cells.equals(names)) {
      throw fault(
          "the header %s differs from the first file's. Give every file the same columns."
              .formatted(Messages.quote(row.text())));
    }
    return true;
  }

  /** Recognizes blank lines, comments and a spreadsheet's empty rows. */
  private boolean isFiller(int filled, RowBuilder out) {
    int width = layout.width;
    boolean isMatrix = !layout.options.picksFields();
    if (row.text().startsWith("#") || row.text().startsWith("```")) {
      // It may also be a row named after a hashtag, or one that starts with Excel's #N/A.
      return row.size() < width
          || (isMatrix
              && !row.hasNumber()
              && (row.hasWordAt(width - 1) || row.text().startsWith("# ")));
    }
    if (!isMatrix || row.size() < Math.max(2, width)) {
      if (filled == 0 && row.size() > 1 && layout.options.named != null && !atStartOfFile) {
        out.note("Rows in which every cell is empty were skipped.");
      }
      return filled == 0;
    }
    if (layout.options.missing) {
      return filled == 0 && atStartOfFile && preambleSeen < layout.preamble.size();
    }
    boolean hasNoValues =
        filled == 0 || (width > 2 && row.hasWordAt(filled - 1) && row.nonEmpty() == 1);
    if (hasNoValues) {
      out.note(
          "Rows with no values, such as headings and notes, were skipped. With --missing they are rows of unknowns.");
    }
    return hasNoValues;
  }

  /**
   * Whether only notes are left in the file. A blank line tells them from a row that is cut short.
   */
  private boolean areFootnotes() throws IOException {
    if (!ahead.isEmpty() || atStartOfFile || !followsBlank || !isNote(row)) {
      return false;
    }
    row = row.copy();
    for (TableRow next = records.next(); next != null; next = records.next()) {
      ahead.add(next.copy());
      if (ahead.size() > MOST_FOOTNOTES || (next.filled() > 0 && !isNote(next))) {
        return false;
      }
    }
    return !lines.endsEarly();
  }

  private boolean isNote(TableRow line) {
    return line.looksLikeNote(layout.width)
        && (!layout.options.picksFields() || line.nonEmpty() == 1)
        && (layout.options.textColumn == null
            || line.size() < layout.width
            || !line.hasWordAt(fields[0]));
  }

  /** Throws unless the record has a row's cells, and after them only empty ones. */
  private void requireWidth(int filled) {
    if (row.size() > Limits.CELLS) {
      throw fault(TOO_WIDE);
    }
    if (row.size() < layout.width || filled > layout.width) {
      String advice =
          row.cells().stream().anyMatch(cell -> cell.startsWith("'"))
              ? "If single quotes enclose its cells, pass --quote \"'\"."
              : layout.options.picksFields()
                  ? "A cell that holds the separator needs quotes."
                  : "If each line lists items, pass --format baskets.";
      throw fault(
          "%s has %s, but the other rows have %d. It is cut short, or a separator is astray. Mend or remove it. %s"
              .formatted(
                  Messages.quote(row.text()),
                  Messages.count(filled > layout.width ? filled : row.size(), "cell"),
                  layout.width,
                  advice));
    }
  }

  @Override
  public String text(int field) {
    return row.cells().get(fields[field]);
  }

  @Override
  public double number(int field) {
    double value = row.cells().number(fields[field], numbers);
    if (value == Numbers.NOT_A_NUMBER && Numbers.isAmbiguous(text(field))) {
      throw fault(
          field,
          Messages.quote(text(field))
              + " may have a decimal mark or a thousands separator. Pass --decimal '.' or --decimal ',' to say which the decimal mark is.");
    }
    return value;
  }

  @Override
  public String file() {
    return lines.file().location;
  }

  @Override
  public BadInputException fault(int field, String problem) {
    int cell = fields[field];
    String name = layout.names.isEmpty() ? "" : " (" + Messages.quote(layout.names.get(cell)) + ")";
    return lines.faultAt(row.line(), ", column " + (cell + 1) + name, problem);
  }

  private BadInputException fault(String problem) {
    return lines.faultAt(row.line(), "", problem);
  }
}
