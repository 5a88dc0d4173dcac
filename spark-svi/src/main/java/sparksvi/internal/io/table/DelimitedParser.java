package sparksvi.internal.io.table;

import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import sparksvi.internal.Messages;
import sparksvi.internal.io.file.Lines;
import sparksvi.internal.io.file.Numbers;
import sparksvi.internal.io.rows.RowBuilder;
import sparksvi.internal.io.rows.RowParser;

/** Parses the rows of a table whose layout is known. */
final class DelimitedParser extends RecordLines implements RowParser {
  /** For each cell of a row, what {@link CellRoles} made of it. */
  private final int[] roles;

  private int preambleSeen;
  private boolean notedPoint;

  DelimitedParser(TableLayout layout, int[] roles, Lines lines) {
    super(layout, lines, false);
    this.roles = roles;
  }

  @Override
  public boolean parseRow(RowBuilder out) throws IOException {
    for (String record = next(); record != null; record = next()) {
      if (!isPreamble(record, out) && !isFiller(record, out) && !isSummary(out)) {
        parseCells(record, out);
        atStartOfFile = false;
        return true;
      }
    }
    return false;
  }

  private boolean isSummary(RowBuilder out) {
    if (roles[0] != CellRoles.NAME
        || layout.options().keepBookkeeping
        || !Bookkeeping.isSummary(cells.get(0))) {
      return false;
    }
    out.note(
        "Left out as bookkeeping: rows such as __no_feature and N_unmapped, which count the reads of no gene. --keep-bookkeeping keeps them.");
    return true;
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
      out.note(REPEATS);
    }
    return isText;
  }

  /** Recognizes blank lines, comments and a spreadsheet's empty rows. */
  private boolean isFiller(String record, RowBuilder out) {
    int width = roles.length;
    if (record.startsWith("#")) {
      // It may also be a row named after a hashtag, or one that starts with Excel's #N/A.
      return cells.size() < width
          || (cells.number(width - 1, numbers) == Numbers.NOT_A_NUMBER && roles[width - 1] >= 0)
          || (record.startsWith("# ") && roles[0] != CellRoles.NAME);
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
    requireWidth(record, " If each line lists items, pass --format baskets.");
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
        throw faultAt(cell, Messages.quote(cells.get(cell)) + " stands in an empty margin.");
      } else if (roles[cell] == CellRoles.VALUELESS && !Double.isNaN(cells.number(cell, numbers))) {
        throw faultAt(
            cell,
            "%s stands in a column that has no values in the first lines. Pass --missing if those are unknown, write 0 if they mean none, or pass --drop-columns %d."
                .formatted(Messages.quote(cells.get(cell)), cell + 1));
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
      throw faultAt(cell, whyNotANumber(cell));
    }
    if (!out.add(roles[cell], value)) {
      throw faultAt(cell, out.objection(cells.get(cell), value));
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
    if (atStartOfFile && layout.names().isEmpty()) {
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
}
