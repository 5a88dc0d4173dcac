package sparksvi.internal.io.table;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;
import sparksvi.internal.io.file.ByteRange;
import sparksvi.internal.io.file.Cells;
import sparksvi.internal.io.file.Limits;
import sparksvi.internal.io.file.Lines;
import sparksvi.internal.io.file.Messages;
import sparksvi.internal.io.file.Numbers;
import sparksvi.internal.io.rows.ReadOptions;
import sparksvi.internal.io.rows.RowBuilder;
import sparksvi.internal.io.rows.RowParser;

/** Parses the rows of a table whose layout is known. */
final class DelimitedParser implements RowParser {
  /** A quote that is still open after this many lines was never meant to open. */
  private static final int MOST_LINES_IN_RECORD = 1000;

  /**
   * A table's layout.
   *
   * @param roles for each cell of a row, what {@link CellRoles} made of it
   * @param labels the header's name for each cell of a row
   * @param preamble the records above the data, which each part file may repeat
   * @param hasLineBreaks whether quoted cells span lines, so that the files cannot be split
   */
  @SuppressWarnings("ArrayRecordComponent") // Layouts are never compared.
  record TableLayout(
      ReadOptions options,
      char delimiter,
      int[] roles,
      @Nullable List<String> labels,
      List<String> preamble,
      boolean hasLineBreaks)
      implements RowParser.Factory {
    int columns() {
      return (int) Arrays.stream(roles).filter(role -> role >= 0).count();
    }

    @Nullable List<String> names() {
      if (labels == null) {
        return null;
      }
      return IntStream.range(0, roles.length)
          .filter(cell -> roles[cell] >= 0)
          .mapToObj(labels::get)
          .toList();
    }

    @Override
    public RowParser open(ByteRange split, Configuration hadoop, RowBuilder out)
        throws IOException {
      return new DelimitedParser(
          this, new Lines(split, hadoop, options.encoding, out::note), split.start == 0);
    }
  }

  private final TableLayout layout;
  private final Lines lines;
  private final Cells cells;
  private final Numbers numbers;
  private boolean atStartOfFile;
  private int preambleSeen;
  private boolean notedPoint;

  private DelimitedParser(TableLayout layout, Lines lines, boolean atStartOfFile) {
    this.layout = layout;
    this.lines = lines;
    this.cells = Cells.separatedBy(layout.delimiter());
    this.numbers = layout.options().numbers(layout.delimiter());
    this.atStartOfFile = atStartOfFile;
  }

  @Override
  public boolean parseRow(RowBuilder out) throws IOException {
    for (String record = nextRecord(); record != null; record = nextRecord()) {
      if (!isPreamble(record, out) && !isFiller(record, out)) {
        parseCells(record, out);
        atStartOfFile = false;
        return true;
      }
    }
    return false;
  }

  /** Reads a line, or several if a quoted cell spans them, and splits it. */
  private @Nullable String nextRecord() throws IOException {
    String record = lines.next();
    long firstLine = lines.linesRead();
    while (record != null && !cells.split(record) && !record.startsWith("#")) {
      String more = lines.next();
      if (more == null
          || lines.linesRead() - firstLine > MOST_LINES_IN_RECORD
          || record.length() > Limits.LINE_BYTES) {
        throw lines.faultAt(
            firstLine,
            "",
            more == null && lines.endsEarly()
                ? "a quoted cell runs across the place where this large file is split between"
                    + " tasks. Remove its line break, or gzip the file so that it is read whole."
                : "a quote opens and never closes.");
      }
      record += "\n" + more;
    }
    return record;
  }

  private boolean isPreamble(String record, RowBuilder out) {
    List<String> preamble = layout.preamble();
    int index = preamble.indexOf(record);
    if (index < 0) {
      return false;
    }
    if (atStartOfFile && preambleSeen++ < preamble.size()) {
      return true;
    }
    // Further down, a line that equals a header of numbers may well be data.
    boolean isText =
        IntStream.range(0, cells.size())
            .anyMatch(cell -> cells.number(cell, numbers) == Numbers.NOT_A_NUMBER);
    if (isText) {
      out.note("Lines that repeat the header or title were skipped.");
    }
    return isText;
  }

  /** Recognizes blank lines, comments and a spreadsheet's empty rows. */
  private boolean isFiller(String record, RowBuilder out) {
    int width = layout.roles().length;
    if (record.startsWith("#")) {
      // It may also be a row named after a hashtag, or one that starts with Excel's #N/A.
      return cells.size() < width
          || (cells.number(width - 1, numbers) == Numbers.NOT_A_NUMBER
              && layout.roles()[width - 1] >= 0)
          || (record.startsWith("# ") && layout.roles()[0] != CellRoles.NAME);
    }
    if (cells.filledSize() > 0) {
      return false;
    }
    if (cells.size() < Math.max(2, width)) {
      return true;
    }
    if (!layout.options().missing) {
      out.note("Rows of empty cells were skipped. With --missing they are rows of unknowns.");
    }
    return !layout.options().missing || (atStartOfFile && preambleSeen < layout.preamble().size());
  }

  private void parseCells(String record, RowBuilder out) {
    int[] roles = layout.roles();
    if (cells.size() < roles.length || cells.filledSize() > roles.length) {
      int found = cells.size() < roles.length ? cells.size() : cells.filledSize();
      throw lines.fault(
          "%s has %s, but the other rows have %d. It is cut short, or a separator is astray."
              .formatted(Messages.quote(record), Messages.count(found, "cell"), roles.length));
    }
    String name = null;
    for (int cell = 0; cell < roles.length; cell++) {
      if (roles[cell] >= 0) {
        double value = cells.number(cell, numbers);
        if (value != 0) {
          add(cell, value, out);
        }
      } else if (roles[cell] == CellRoles.NAME) {
        name = cells.get(cell);
      } else if (roles[cell] == CellRoles.EMPTY && !cells.get(cell).isEmpty()) {
        throw fault(cell, Messages.quote(cells.get(cell)) + " stands in an empty margin.");
      }
    }
    if (name != null && (name.equalsIgnoreCase("total") || name.equalsIgnoreCase("sum"))) {
      out.note(
          "The row %s was taken for data. If it sums the others, delete it or use --limit."
              .formatted(Messages.quote(name)));
    }
    out.endRow(name);
  }

  private void add(int cell, double value, RowBuilder out) {
    if (value == Numbers.NOT_A_NUMBER) {
      throw fault(cell, whyNotANumber(cell));
    }
    if (!out.add(layout.roles()[cell], value)) {
      throw fault(cell, out.objection(cells.get(cell), value));
    }
    if (!notedPoint
        && cells.end(cell) - cells.start(cell) >= "1.000".length()
        && value < 1000
        && numbers == Numbers.LIKELY_POINT
        && layout.delimiter() != ','
        && Numbers.isAmbiguous(cells.get(cell))) {
      out.note("In numbers like 1.000 the point is decimal. If it groups, pass --decimal ','.");
      notedPoint = true;
    }
  }

  private String whyNotANumber(int cell) {
    String text = cells.get(cell);
    String shown = Messages.quote(text);
    if (Numbers.isAmbiguous(text)) {
      return shown
          + " may have a decimal mark or a thousands separator. Pass --decimal '.' or"
          + " --decimal ',' to say which the decimal mark is.";
    }
    if (atStartOfFile && layout.labels() == null) {
      return shown
          + " is not a number. Pass --header if this line names the columns, or --drop-columns "
          + (cell + 1)
          + " if the column is not data.";
    }
    if (atStartOfFile && preambleSeen == 0) {
      return shown + " is not a number. If this is a header, it differs from the first file's.";
    }
    return shown
        + " is not a number. Correct it or, if the column is not data, pass "
        + (cell == 0 ? "--row-names." : "--drop-columns " + (cell + 1) + ".");
  }

  private BadInputException fault(int cell, String problem) {
    List<String> labels = layout.labels();
    String label = labels == null ? "" : " (" + Messages.quote(labels.get(cell)) + ")";
    return lines.fault("column " + (cell + 1) + label, problem);
  }

  @Override
  public void close() throws IOException {
    lines.close();
  }
}
