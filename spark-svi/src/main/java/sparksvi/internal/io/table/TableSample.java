package sparksvi.internal.io.table;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.apache.commons.lang3.SerializationUtils;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;
import sparksvi.internal.io.file.Cells;
import sparksvi.internal.io.file.InputFile;
import sparksvi.internal.io.file.Lines;
import sparksvi.internal.io.rows.Head;
import sparksvi.internal.io.rows.ReadContext;
import sparksvi.internal.io.rows.ReadOptions;

/** The first records of a table that are not empty, under the delimiter that suits them best. */
final class TableSample {
  static final String EXCEL_HINT = "\"?sep=(.)\"?";

  private static final char[] DELIMITERS = {'\t', Cells.TWO_COLONS, ';', ',', '|', ' '};
  private static final int MOST_RECORDS = 300;
  private static final int FEWEST_RECORDS = 12;
  private static final int ENOUGH_CHARACTERS = 1 << 17;
  private static final int MOST_CHARACTERS = 1 << 23;
  private static final double MOST = 0.9;

  final char delimiter;
  final List<TableRow> rows = new ArrayList<>();

  /** The second half of the rows, which is past any title and header, without the footnotes. */
  final List<TableRow> late;

  /** The header, if the flags name a field and so give it away. */
  final @Nullable TableRow namedHeader;

  /** The usual number of cells, and the share of the late rows that have it. */
  final int size;

  private final double steadiness;

  private TableSample(ReadContext source, ReadOptions options, InputFile file, char delimiter)
      throws IOException {
    this.delimiter = delimiter;
    if (!fill(source, file, options) && rows.size() < FEWEST_RECORDS) {
      // The parser will report the quote, in order with any other fault.
      ReadOptions unquoted = SerializationUtils.clone(options);
      unquoted.quote = Cells.NO_QUOTE;
      rows.clear();
      fill(source, file, unquoted);
    }
    List<TableRow> data = new ArrayList<>(rows);
    data.removeIf(TableRow::isComment);
    int end = data.size();
    while (end > 0 && data.get(end - 1).looksLikeNote(Integer.MAX_VALUE)) {
      end--;
    }
    boolean hasNotes = end > 1 && data.get(end - 1).holdsOnlyValues();
    data = data.isEmpty() ? rows : hasNotes ? data.subList(0, end) : data;
    late = data.subList(data.size() / 2, data.size());
    size = usualSize();
    steadiness = share(row -> row.size() == size);
    namedHeader =
        rows.stream()
            .limit(FEWEST_RECORDS)
            .filter(row -> options.isHeader(row.cells()) && (row.size() > 1 || size == 1))
            .findFirst()
            .orElse(null);
  }

  static TableSample of(ReadContext source, ReadOptions options, Head head) throws IOException {
    String first = head.lines().get(0).text();
    if (options.delimiter != null) {
      return new TableSample(source, options, head.file(), options.delimiter);
    }
    if (first.matches(EXCEL_HINT)) {
      return new TableSample(source, options, head.file(), first.charAt(first.indexOf('=') + 1));
    }
    TableSample best = null;
    for (char delimiter : DELIMITERS) {

      if (head.lines().stream().anyMatch(line -> line.text().contains(mark(delimiter)))) {
        TableSample sample = new TableSample(source, options, head.file(), delimiter);
        if (sample.namedHeader != null
            && (sample.isSteady()
                || (delimiter != ' ' && sample.namedHeader.line() == sample.rows.get(0).line()))) {
          return sample;
        }
        if (sample.late.stream().anyMatch(row -> row.filled() > 1)
            && sample.size > 1
            && sample.beats(best, options)) {
          best = sample;
        }
        if (best != null && best.isMatrix()) {
          break;
        }
      }
    }
    return best != null ? best : new TableSample(source, options, head.file(), ',');
  }

  /** Cells may all hold a comma or a space, but hardly a tab, and seldom more than there are. */
  private boolean beats(@Nullable TableSample earlier, ReadOptions options) {
    if (earlier == null) {
      return delimiter != ' ' || steadiness > 0.5 || share(TableRow::holdsOnlyValues) > 0.5;
    }
    if (delimiter == ' ' && size > 2 && isMatrix() && !options.picksFields()) {
      return true;
    }
    if (!earlier.isSteady()) {
      return delimiter == ' '
          ? isSteady() && earlier.steadiness <= 0.5
          : steadiness > earlier.steadiness;
    }
    int byQuotes = Double.compare(quoted(options), earlier.quoted(options));
    return isSteady()
        && earlier.delimiter != '\t'
        && (byQuotes != 0 ? byQuotes > 0 : delimiter != ' ' && size > earlier.size);
  }

  /** Under a wrong delimiter, no quote stands at the start of a later cell. */
  private double quoted(ReadOptions options) {
    return share(row -> row.text().contains(mark(delimiter) + options.quote()));
  }

  private static String mark(char delimiter) {
    return delimiter == Cells.TWO_COLONS ? "::" : String.valueOf(delimiter);
  }

  /** Whether the records have one width, without which their fields mean nothing. */
  boolean isSteady() {
    return steadiness >= MOST;
  }

  private boolean isMatrix() {
    return steadiness > 0.5 && share(TableRow::holdsOnlyValues) >= MOST;
  }

  double share(Predicate<TableRow> test) {
    return (double) late.stream().filter(test).count() / Math.max(1, late.size());
  }

  /** A tie goes to the row that comes first. */
  private int usualSize() {
    Map<Integer, Long> counts =
        late.stream().collect(groupingBy(TableRow::size, LinkedHashMap::new, counting()));
    return counts.entrySet().stream()
        .max(Map.Entry.comparingByValue())
        .map(Map.Entry::getKey)
        .orElse(0);
  }

  /** Returns false if it stopped at a fault. A long block of comments does not use it up. */
  private boolean fill(ReadContext source, InputFile file, ReadOptions options) throws IOException {
    long characters = 0;
    int counted = 0;
    try (Lines content = source.lines(file)) {
      RecordLines records = new RecordLines(content, options, delimiter, true);
      for (TableRow row = records.next(); row != null; row = records.next()) {
        if (row.filled() > 0) {
          rows.add(row.copy());
          characters += row.text().length();
          counted += row.isComment() && characters < ENOUGH_CHARACTERS ? 0 : 1;
        }
        if (counted >= (characters < ENOUGH_CHARACTERS ? MOST_RECORDS : FEWEST_RECORDS)
            || (counted > 2 && characters > MOST_CHARACTERS)) {
          break;
        }
      }
      return true;
    } catch (BadInputException e) {
      return false;
    }
  }
}
