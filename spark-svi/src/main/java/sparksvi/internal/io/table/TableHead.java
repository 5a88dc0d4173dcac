package sparksvi.internal.io.table;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.Messages;
import sparksvi.internal.io.records.CellRoles;
import sparksvi.internal.io.records.FieldProfile;
import sparksvi.internal.io.rows.ReadOptions;

/**
 * Parts a sample into the body and what stands above it: comments, titles and rows of headings. A
 * heading is known by its words over columns of numbers or dates.
 */
final class TableHead {
  /** A first row that counts up through this many columns is no coincidence. */
  private static final int SURE_RUN = 8;

  final List<TableRow> preamble = new ArrayList<>();
  final List<TableRow> body;
  final List<String> assumptions = new ArrayList<>();
  final @Nullable TableRow header;

  /** The number of cells in a row, leaving out those that a trailing separator makes. */
  final int width;

  /** The header's name for each of them, or none. */
  final List<String> names;

  private final TableSample sample;
  private final ReadOptions options;

  TableHead(TableSample sample, ReadOptions options) {
    this.sample = sample;
    this.options = options;
    body = new ArrayList<>(sample.rows);
    TableRow named = Boolean.FALSE.equals(options.header) ? null : namedHeader();
    while (body.size() > 1
        && (named != null
            ? body.get(0).line() < named.line()
            : isTitle(body.get(0), body.get(1)))) {
      skip("a title");
    }
    boolean hasHeader =
        !body.isEmpty()
            && (options.header != null ? options.header : named != null || startsWithHeader());
    header = hasHeader ? body.remove(0) : null;
    if (header != null) {
      preamble.add(header);
      while (body.size() > 1 && isSubheading(body.get(0), body.get(1))) {
        skip("a further heading or a row of units");
      }
    }
    width = width(named);
    names = header == null ? List.of() : names(header);
    body.removeIf(row -> row.isComment() && row.filled() < width);
  }

  /** Below a row that is as full, a cell that spells a field's name may just be data. */
  private @Nullable TableRow namedHeader() {
    TableRow named = sample.namedHeader;
    boolean isSure =
        named != null
            && (isHeading(named)
                || body.stream()
                    .takeWhile(row -> row.line() < named.line())
                    .allMatch(
                        row ->
                            row.isComment()
                                || row.size() != named.size()
                                || row.nonEmpty() < named.nonEmpty()));
    return isSure ? named : null;
  }

  private void skip(String kind) {
    TableRow row = body.remove(0);
    preamble.add(row);
    if (!row.isComment() && !row.text().matches(TableSample.EXCEL_HINT)) {
      assumptions.add(
          "Line %d, %s, was skipped as %s."
              .formatted(row.line(), Messages.quote(row.text().strip()), kind));
    }
  }

  /** A title stands above a header, or is too short to be one. */
  private boolean isTitle(TableRow row, TableRow next) {
    int usual =
        sample.late.stream()
            .filter(late -> late.size() == sample.size)
            .mapToInt(TableRow::filled)
            .max()
            .orElse(0);
    if (row.isComment()) {
      // With a row's cells, it is NumPy's header, or a record that starts with a hashtag.
      return row.size() != sample.size
          || (row.filled() == 1 && usual > (options.picksFields() ? 2 : 0))
          || (isHeading(row) && (next.isComment() || isHeading(next)));
    }
    boolean isQuoted = row.text().startsWith("\"");
    if (row.nonEmpty() == 1
        && usual > (row.filled() == 1 ? 1 : 2)
        && row.hasWordAt(row.filled() - 1)) {
      boolean namesOneColumn =
          usual == 2 && isQuoted && next.text().startsWith("\"") && !isHeading(next);
      boolean mayLackValues = options.missing || (options.picksFields() && usual == 2);
      return !namesOneColumn && !(mayLackValues && row.size() == sample.size && !isHeading(next));
    }
    return row.filled() != usual
        && row.judged().anyMatch(row::hasWordAt)
        && ((isHeading(next) && (next.nonEmpty() > row.nonEmpty() || row.size() != sample.size))
            || (next.filled() == 1 && usual > 2)
            || (options.picksFields() && row.size() < usual && !row.hasNumber() && !isQuoted));
  }

  /** One word among numbers is likelier a damaged row than a header, and must be reported. */
  private boolean isHeading(TableRow row) {
    long misfits = misfits(row);
    return misfits > 0 && (!fits(row) || (misfits > 1 && !options.picksFields()));
  }

  /** Qualtrics has the questions under their codes, and then this row of JSON. */
  private static boolean isQualtrics(TableRow row) {
    return row.cells().get(0).matches("\\{[\"']ImportId.*");
  }

  private boolean isSubheading(TableRow row, TableRow next) {
    return isQualtrics(row)
        || isQualtrics(next)
        || (!fits(row) && misfits(row) > (options.picksFields() && row.hasWordAt(0) ? 1 : 0));
  }

  /** Counts, up to two, a row's words in columns of numbers or dates. */
  private long misfits(TableRow row) {
    return row.judged()
        .filter(
            cell ->
                row.hasWordAt(cell)
                    && (holdsNumbers(cell) || (!row.hasDateAt(cell) && holdsDates(cell))))
        .limit(2)
        .count();
  }

  private boolean fits(TableRow row) {
    return row.judged()
        .anyMatch(
            cell ->
                row.hasNumberAt(cell)
                    ? holdsNumbers(cell)
                    : row.hasDateAt(cell) && holdsDates(cell));
  }

  private boolean holdsNumbers(int cell) {
    double numbers = sample.share(row -> row.hasNumberAt(cell));
    return numbers > 0 && numbers >= sample.share(row -> row.hasWordAt(cell));
  }

  private boolean holdsDates(int cell) {
    return 2 * sample.share(row -> row.hasDateAt(cell)) > sample.share(row -> row.hasWordAt(cell));
  }

  private boolean startsWithHeader() {
    TableRow first = body.get(0);
    if (body.size() == 1) {
      return !first.hasNumber() && !options.picksFields();
    }
    if (isHeading(first) || (body.size() > 2 && isQualtrics(body.get(2)))) {
      return true;
    }
    TableRow second = body.get(1);
    if (fits(first)) {
      return !options.picksFields() && isNumberedHeader(first, second);
    }
    // Nothing has a type, so only the words themselves can tell.
    List<List<String>> below = rows(sample.late, first.size());
    boolean isHeader =
        first
            .judged()
            .anyMatch(
                cell -> new FieldProfile(cell, first.cells().get(cell), below).isNamedAptly());
    assumptions.add(
        isHeader
            ? "The first record was taken for a header. If it is data, pass --no-header."
            : "The first record was taken for data. If it names the columns, pass --header.");
    return isHeader;
  }

  /** Judges a first row of numbers: years, or what pandas writes for columns with no names. */
  private boolean isNumberedHeader(TableRow first, TableRow second) {
    String corner = first.cells().get(0);
    String below = second.cells().get(0);
    boolean isQuoted =
        first.text().matches("(?s).*\"[\\s,;|]*") && !second.text().matches("(?s).*\"[\\s,;|]*");
    if ((isQuoted && first.holdsOnlyValues())
        || (corner.isEmpty() && first.countsUpFrom(0) && below.equals("0") && !options.missing)) {
      return true;
    }
    boolean named = second.hasWordAt(0);
    boolean countsUp = first.countsUpFrom(0) || first.countsUpFrom(1);
    boolean isRun =
        (corner.equals("0") && first.countsUpFrom(1))
            || (corner.equals("1") && first.countsUpFrom(2));
    boolean isHeader =
        (isRun && first.filled() >= SURE_RUN)
            || (corner.isEmpty() && (named || (countsUp && !below.isEmpty())))
            || CellRoles.ID_NAME.matcher(corner).matches()
            || (first.hasWordAt(0) && listsYears(first) && !listsYears(second));
    if (isHeader) {
      assumptions.add(
          "Line %d was taken for a header, though it holds numbers. If it is data, pass --no-header."
              .formatted(first.line()));
    } else if ((named && first.hasWordAt(0)) || (isRun && first.filled() > 2)) {
      assumptions.add(
          "Line %d was taken for data. If it names the columns, pass --header."
              .formatted(first.line()));
    }
    return isHeader;
  }

  private static boolean listsYears(TableRow row) {
    List<String> numbers =
        row.judged().filter(row::hasNumberAt).mapToObj(row.cells()::get).toList();
    return numbers.size() > 1
        && numbers.stream().allMatch(text -> text.matches("(1[89]|20)\\d\\d"));
  }

  private int width(@Nullable TableRow named) {
    if (named != null
        && named.size() != sample.size
        && (named.size() != sample.size - 1 || !sample.isSteady())) {
      return named.filled();
    }
    int filled =
        body.stream()
            .filter(row -> row.size() == sample.size)
            .mapToInt(TableRow::filled)
            .max()
            .orElse(sample.size);
    if (header != null) {
      return Math.max(filled, Math.min(sample.size, header.filled()));
    }
    if (filled < sample.size && !options.picksFields()) {
      assumptions.add("The empty cells that end every line were taken for trailing separators.");
      return filled;
    }
    return sample.size;
  }

  /** The result has the wrong size if the header does not fit the rows. */
  private List<String> names(TableRow row) {
    List<String> names = new ArrayList<>(row.cells().subList(0, row.filled()));
    if (row.text().startsWith("# ")) {
      // NumPy writes its header as a comment.
      names.set(0, names.get(0).substring(1).strip());
    }
    if (names.size() == width - 1 && row.size() == sample.size - 1) {
      // R's write.table has no name for its row names.
      names.add(0, "");
      if (options.named == null
          && body.stream()
              .noneMatch(below -> below.hasWordAt(0) || below.text().startsWith("\""))) {
        assumptions.add(
            "The header is one name short, so the first column was taken for row names. If it is data, pass --no-row-names.");
      }
    } else if (names.size() < width && row.size() >= width) {
      names.addAll(Collections.nCopies(width - names.size(), ""));
    }
    return names;
  }

  /** Returns the cells of the rows that have so many, and after them only empty ones. */
  static List<List<String>> rows(List<TableRow> rows, int width) {
    return rows.stream()
        .filter(row -> row.size() >= width && row.filled() <= width)
        .map(row -> row.cells().subList(0, width))
        .toList();
  }
}
