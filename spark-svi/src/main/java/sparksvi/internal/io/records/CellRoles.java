package sparksvi.internal.io.records;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import sparksvi.internal.Messages;
import sparksvi.internal.io.file.Numbers;
import sparksvi.internal.io.rows.ReadContext;
import sparksvi.internal.io.rows.ReadOptions;

/** Works out what each cell of a table's rows is: a value, the row's name, or to be left out. */
public final class CellRoles {
  public static final Pattern ID_NAME =
      Pattern.compile(
          "(?i)(.*[._ ]|doc|cell|row|user|sample)?id|index|label|class|target|(?-i:.*[a-z]I[dD])");

  // A value's role is its column in the matrix, from 0 up.
  static final int NAME = -1;
  static final int DROPPED = -2;
  static final int VALUELESS = -3;

  private static final Pattern INDEX_NAME = Pattern.compile("(?i)|unnamed: 0|row[._ ]?names?");

  private final ReadContext source;
  private final ReadOptions options;
  private final List<List<String>> body;
  private final List<String> labels;
  private final int[] annotations;
  private final int[] roles;

  CellRoles(ReadContext source, RecordSource records) {
    this.source = source;
    options = source.options;
    body = records.sample();
    labels = records.names();
    annotations = records.annotations().toArray();
    roles = new int[records.width()];
  }

  /** Returns the role of each of a row's cells. */
  int[] assign() {
    int first = 0;
    // A sheet that starts at B1 has a margin.
    while (first < labels.size() - 1 && label(first).isEmpty() && column(first).isEmpty()) {
      roles[first++] = VALUELESS;
    }
    Arrays.stream(annotations).forEach(cell -> roles[cell] = DROPPED);
    for (String dropped : options.droppedColumns) {
      roles[source.findColumn(dropped, "--drop-columns", labels, roles.length)] = DROPPED;
    }
    setAside(
        Bookkeeping.cells(labels).filter(cell -> roles[cell] >= 0 && !isKept(cell)).toArray(),
        DROPPED,
        "Left out as bookkeeping: the columns %s. --keep-bookkeeping keeps those that hold numbers.");
    nameRows(first);
    setAsideText();
    if (body.size() > 1 && !options.missing) {
      setAside(
          values(cell -> body.stream().allMatch(row -> FieldProfile.isMissing(row.get(cell)))),
          VALUELESS,
          "Skipped for having no values: column %s. With --missing such a column is kept, as unknowns.");
    }
    setAside(
        TableTotals.columns(body, values(cell -> true), labels)
            .filter(cell -> !isKept(cell))
            .toArray(),
        DROPPED,
        "The column %s sums the others, and was left out. --keep-bookkeeping keeps it.");
    int[] values = values(cell -> true);
    IntStream.range(0, values.length).forEach(column -> roles[values[column]] = column);
    int last = roles.length - 1;
    if (roles[last] >= 0
        && (ID_NAME.matcher(label(last)).matches() || TableTotals.isNamed(label(last)))) {
      source.note(
          "The last column, %s, was taken for data. If it is not, name it in --drop-columns."
              .formatted(Messages.quote(label(last))));
    }
    return roles;
  }

  private int[] values(IntPredicate test) {
    return IntStream.range(0, roles.length).filter(cell -> roles[cell] >= 0).filter(test).toArray();
  }

  private boolean isKept(int cell) {
    return source.keepsBookkeeping(label(cell));
  }

  private void setAside(int[] cells, int role, String note) {
    Arrays.stream(cells).forEach(cell -> roles[cell] = role);
    if (cells.length > 0) {
      source.note(
          note.formatted(Messages.list(Arrays.stream(cells).mapToObj(this::shown).toList())));
    }
  }

  private String label(int cell) {
    return labels.isEmpty() ? "" : labels.get(cell);
  }

  private String shown(int cell) {
    return label(cell).isEmpty() ? Integer.toString(cell + 1) : label(cell);
  }

  /** Returns the cells of a column that are not empty. */
  private List<String> column(int cell) {
    return body.stream().map(row -> row.get(cell)).filter(text -> !text.isEmpty()).toList();
  }

  private void nameRows(int first) {
    if (options.nameColumn != null) {
      roles[source.findColumn(options.nameColumn, "--name-column", labels, roles.length)] = NAME;
    } else if (options.rowNames != null) {
      roles[first] = options.rowNames ? NAME : roles[first];
    } else if (Bookkeeping.isMothur(labels)) {
      roles[0] = DROPPED;
      roles[1] = NAME;
    } else if (holdsRowNames(first)) {
      roles[first] = NAME;
    } else {
      Arrays.stream(annotations)
          .filter(cell -> !column(cell).isEmpty())
          .limit(1)
          .forEach(cell -> roles[cell] = NAME);
    }
  }

  private boolean holdsRowNames(int cell) {
    if (roles[cell] < 0 || cell == roles.length - 1) {
      return false;
    }
    List<String> column = column(cell);
    if (2 * column.stream().filter(FieldProfile::isWord).count() > column.size()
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
          "The first column rises like an id, but was taken for data. If it is an id, pass --row-names.");
    }
    return false;
  }

  /** Takes the row names from, or leaves out, a few columns that hold nothing but text. */
  private void setAsideText() {
    int[] text =
        values(
            cell ->
                cell > 0
                    && body.stream()
                        .map(row -> row.get(cell))
                        .allMatch(each -> each.isEmpty() || FieldProfile.isWord(each))
                    && column(cell).size() > 1);
    if (text.length == 0 || 2 * text.length >= roles.length) {
      return;
    }
    int names =
        options.rowNames == null && IntStream.of(roles).noneMatch(role -> role == NAME) ? 1 : 0;
    setAside(
        Arrays.copyOf(text, names),
        NAME,
        "The column %s holds text, and was taken for row names. --name-column chooses another.");
    setAside(
        Arrays.copyOfRange(text, names, text.length),
        DROPPED,
        "Columns of text were left out: %s. --text-column counts the words of one.");
  }
}
