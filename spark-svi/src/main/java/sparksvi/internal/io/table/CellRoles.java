package sparksvi.internal.io.table;

import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import sparksvi.internal.Messages;
import sparksvi.internal.io.file.Numbers;
import sparksvi.internal.io.rows.ReadContext;
import sparksvi.internal.io.rows.ReadOptions;

/** Works out what each cell of a table's rows is: a value, the row's name, or to be left out. */
final class CellRoles {
  // A value's role is its column in the matrix, from 0 up.
  static final int NAME = -1;
  static final int DROPPED = -2;
  static final int EMPTY = -3;
  static final int VALUELESS = -4;

  static final Pattern ID_NAME =
      Pattern.compile("(?i)(.*[._ ]|doc|cell|row|user|sample)?id|index|label|class|target");
  private static final Pattern INDEX_NAME = Pattern.compile("(?i)|unnamed: 0|row[._ ]?names?");

  private final ReadContext source;
  private final List<SampleRow> body;
  private final List<String> labels;
  private final int[] roles;

  /** Takes the header's name for each cell of a row, or none. */
  CellRoles(ReadContext source, List<SampleRow> body, List<String> labels, int width) {
    this.source = source;
    this.body = body;
    this.labels = labels;
    this.roles = new int[width];
  }

  /** Returns the role of each of a row's cells. */
  int[] assign() {
    ReadOptions options = source.options;
    int first = 0;
    // A sheet that starts at B1 has a margin.
    while (first < labels.size() - 1 && label(first).isEmpty() && column(first).isEmpty()) {
      roles[first++] = EMPTY;
    }
    for (String dropped : options.droppedColumns) {
      roles[source.findColumn(dropped, "--drop-columns", labels, roles.length)] = DROPPED;
    }
    setAsideBookkeeping();
    if (options.nameColumn != null) {
      roles[source.findColumn(options.nameColumn, "--name-column", labels, roles.length)] = NAME;
    } else if (options.rowNames != null ? options.rowNames : holdsRowNames(first)) {
      roles[first] = NAME;
    }
    setAsideText();
    setAsideValueless();
    int columns = 0;
    for (int cell = 0; cell < roles.length; cell++) {
      roles[cell] = roles[cell] < 0 ? roles[cell] : columns++;
    }
    int last = roles.length - 1;
    if (roles[last] >= 0 && ID_NAME.matcher(label(last)).matches()) {
      source.note(
          "The last column, %s, was taken for data. If it is not, name it in --drop-columns."
              .formatted(Messages.quote(label(last))));
    }
    return roles;
  }

  private void setAsideBookkeeping() {
    int[] cells =
        Bookkeeping.cells(labels)
            .filter(cell -> roles[cell] >= 0 && !source.keepsBookkeeping(labels.get(cell)))
            .toArray();
    if (cells.length == 0) {
      return;
    }
    Arrays.stream(cells).forEach(cell -> roles[cell] = DROPPED);
    source.note(
        "Left out as bookkeeping: the columns %s. --keep-bookkeeping keeps those that hold numbers."
            .formatted(Messages.list(Arrays.stream(cells).mapToObj(labels::get).toList())));
    if (Bookkeeping.isMothur(labels)
        && source.options.nameColumn == null
        && source.options.rowNames == null) {
      roles[1] = NAME;
    }
  }

  /** With --missing they are columns of unknowns, and stay. */
  private void setAsideValueless() {
    int[] cells =
        IntStream.range(0, roles.length)
            .filter(
                cell -> roles[cell] >= 0 && body.stream().allMatch(row -> row.lacksValueAt(cell)))
            .toArray();
    if (cells.length == 0 || body.size() < 2 || source.options.missing) {
      return;
    }
    Arrays.stream(cells).forEach(cell -> roles[cell] = VALUELESS);
    source.note(
        "Skipped for having no values: column %s. With --missing such a column is kept, as unknowns."
            .formatted(
                Messages.list(
                    Arrays.stream(cells)
                        .mapToObj(
                            cell ->
                                label(cell).isEmpty() ? Integer.toString(cell + 1) : label(cell))
                        .toList())));
  }

  private String label(int cell) {
    return labels.isEmpty() ? "" : labels.get(cell);
  }

  private List<String> column(int cell) {
    return body.stream()
        .filter(row -> cell < row.filled())
        .map(row -> row.cells().get(cell))
        .filter(text -> !text.isEmpty())
        .toList();
  }

  private long words(int cell) {
    return body.stream().filter(row -> row.hasWordAt(cell)).count();
  }

  private boolean holdsRowNames(int cell) {
    if (roles[cell] < 0 || cell == roles.length - 1) {
      return false;
    }
    List<String> column = column(cell);
    if (2 * words(cell) > column.size()
        || (!labels.isEmpty() && INDEX_NAME.matcher(label(cell)).matches())) {
      return true;
    }
    if (ID_NAME.matcher(label(cell)).matches()) {
      source.note(
          "The first column, %s, was taken for row names. If it is data, pass --no-row-names."
              .formatted(Messages.quote(label(cell))));
      return true;
    }
    boolean rises =
        IntStream.range(1, column.size())
            .allMatch(
                i -> Numbers.PLAIN.parse(column.get(i)) > Numbers.PLAIN.parse(column.get(i - 1)));
    if (rises && column.size() > 3) {
      source.note(
          "The first column rises like an id, but was taken for data. If it is an id, pass"
              + " --row-names.");
    }
    return false;
  }

  /** Takes the row names from, or leaves out, a few columns that hold nothing but text. */
  private void setAsideText() {
    int[] text =
        IntStream.range(1, roles.length)
            .filter(cell -> roles[cell] >= 0 && body.get(0).hasWordAt(cell))
            .filter(cell -> words(cell) > 1 && words(cell) == column(cell).size())
            .toArray();
    if (2 * text.length >= roles.length) {
      return;
    }
    boolean wantsNames =
        source.options.rowNames == null && IntStream.of(roles).noneMatch(role -> role == NAME);
    for (int cell : text) {
      roles[cell] = wantsNames ? NAME : DROPPED;
      source.note(
          "Column %d%s holds text, and was %s. See --name-column, --drop-columns and --text-column."
              .formatted(
                  cell + 1,
                  labels.isEmpty() ? "" : ", " + Messages.quote(label(cell)) + ",",
                  wantsNames ? "taken for row names" : "left out"));
      wantsNames = false;
    }
  }
}
