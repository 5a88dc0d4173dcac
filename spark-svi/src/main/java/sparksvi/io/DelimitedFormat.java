package sparksvi.io;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToIntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Works out a table's layout from its head: delimiter, title, header, row names and width. */
final class DelimitedFormat {
  private static final Pattern INDEX_NAME = Pattern.compile("(?i)|unnamed: 0|row[._ ]?names?");
  private static final Pattern ID_NAME =
      Pattern.compile("(?i)(.*[._ ]|doc|cell|row|user|sample)?id|index|label|class|target");
  private static final Pattern EXCEL_HINT = Pattern.compile("\"?sep=(.)\"?");

  /** A first row that counts up through this many columns is no coincidence. */
  private static final int SURE_RUN = 8;

  private final Source source;
  private final ReadOptions options;
  private final Head head;
  private final char delimiter;

  /** The records above the data: comments, titles and, last, the header. */
  private final List<SampleRow> preamble = new ArrayList<>();

  private final List<SampleRow> body;
  private @Nullable SampleRow header;

  private DelimitedFormat(Source source, Head head) {
    this.source = source;
    this.options = source.options;
    this.head = head;
    Matcher hint = EXCEL_HINT.matcher(head.lines().get(0).text());
    if (options.delimiter != null) {
      delimiter = options.delimiter;
    } else {
      delimiter = hint.matches() ? hint.group(1).charAt(0) : SampleRow.likeliestDelimiter(head);
    }
    body = SampleRow.split(head, delimiter);
  }

  static Table read(Source source, List<InputFile> files) throws IOException {
    DelimitedParser.Layout layout = layout(source, Head.of(source, files));
    List<Split> splits =
        layout.hasLineBreaks()
            ? files.stream().map(Split::whole).toList()
            : source.splitLines(files);
    Scan scan = source.parse(splits, layout, source.options.rowsToParse());
    return Regrouping.transposeIfAsked(source, Table.of(scan, layout.columns(), layout.names()));
  }

  static DelimitedParser.Layout layout(Source source, Head head) {
    DelimitedFormat table = new DelimitedFormat(source, head);
    table.separatePreamble();
    return table.layOutColumns();
  }

  private void separatePreamble() {
    int width = body.isEmpty() ? 0 : usual(SampleRow::filled);
    while (body.size() > 1 && isTitle(body.get(0), body.get(1), width)) {
      SampleRow title = body.remove(0);
      preamble.add(title);
      if (!title.text().startsWith("#") && !EXCEL_HINT.matcher(title.text()).matches()) {
        source.note(
            "Line %d, %s, was skipped as a title."
                .formatted(title.line(), Messages.quote(title.text())));
      }
    }
    if (!body.isEmpty() && (options.header != null ? options.header : startsWithHeader())) {
      header = body.remove(0);
      preamble.add(header);
    }
    body.removeIf(row -> row.text().startsWith("#") && row.filled() < width);
    if (body.isEmpty()) {
      throw source.fault("there are no rows" + (header == null ? "." : " below the header."));
    }
  }

  /** A title is text that stands above a header, or is too short to be one. */
  private boolean isTitle(SampleRow row, SampleRow next, int width) {
    if (row.text().startsWith("#")) {
      return row.filled() != width || next.text().startsWith("#") || isMostlyWords(next);
    }
    if (!row.startsWithWord()) {
      return row.filled() < width && !row.hasNumber() && row.words() == 1 && isMostlyWords(next);
    }
    if (row.filled() == 1 && width > 1) {
      // Unless it is R's header for one column beside row names, or a row of missing values.
      boolean namesOneColumn = width == 2 && row.cells().isQuoted(0) && next.words() == 0;
      boolean isEmptyRow = options.missing && row.cells().size() == width && next.words() == 0;
      return !(namesOneColumn && next.cells().isQuoted(0)) && !isEmptyRow;
    }
    return row.filled() < width
        && (isMostlyWords(next) || next.filled() == 1)
        && next.words() != usual(SampleRow::words) + (next.filled() == 1 ? 1 : 0);
  }

  private static boolean isMostlyWords(SampleRow row) {
    return row.words() > 0 && row.words() >= row.numbers();
  }

  private boolean startsWithHeader() {
    SampleRow first = body.get(0);
    if (body.size() == 1) {
      return !first.hasNumber() && (first.words() > 0 || first.startsWithWord());
    }
    SampleRow second = body.get(1);
    boolean named = second.startsWithWord();
    // One word among numbers is likelier a damaged row than a header, and must be reported.
    int extraWords = first.words() - usual(SampleRow::words);
    int allExtra = extraWords + (first.startsWithWord() && !named ? 1 : 0);
    if (allExtra > 1 || (allExtra == 1 && first.numbers() == 0 && !isNumberFirst(first))) {
      return true;
    }
    int last = first.filled() - 1;
    if (first.cells().isQuoted(last) && !second.cells().isQuoted(second.filled() - 1)) {
      return extraWords >= 0;
    }
    return extraWords == 0 && startsWithNumberedHeader(first, named);
  }

  private static boolean isNumberFirst(SampleRow row) {
    return row.hasNumber() && row.numbers() == 0;
  }

  /** Judges a first row of numbers, which pandas writes for columns that have no names. */
  private boolean startsWithNumberedHeader(SampleRow first, boolean named) {
    String corner = first.cells().get(0);
    boolean countsUp = first.countsUpFrom(0) || first.countsUpFrom(1);
    if (corner.isEmpty() && countsUp && !body.get(1).cells().get(0).isEmpty()) {
      return true;
    }
    boolean isRun =
        (corner.equals("0") && first.countsUpFrom(1))
            || (corner.equals("1") && first.countsUpFrom(2));
    boolean isHeader =
        (isRun && first.filled() >= SURE_RUN)
            || (corner.isEmpty() && named)
            || (ID_NAME.matcher(corner).matches() && first.numbers() > 0);
    if (isHeader) {
      source.note(
          "Line %d was taken for a header, though it holds numbers. If it is data, pass --no-header."
              .formatted(first.line()));
    } else if ((named && first.startsWithWord()) || (isRun && first.filled() > 2)) {
      source.note(
          "Line %d was taken for data. If it names the columns, pass --header."
              .formatted(first.line()));
    }
    return isHeader;
  }

  private DelimitedParser.Layout layOutColumns() {
    int width = width();
    int margin = margin(width);
    List<String> labels = labels(width);
    int[] targets = new int[width];
    IntStream.range(0, margin).forEach(cell -> targets[cell] = DelimitedParser.EMPTY);
    for (String dropped : options.droppedColumns) {
      targets[find(dropped, labels, width)] = DelimitedParser.DROPPED;
    }
    if (options.rowNames != null
        ? options.rowNames
        : targets[margin] == 0 && width > margin + 1 && hasRowNames(margin, labels)) {
      targets[margin] = DelimitedParser.NAME;
    }
    int columns = 0;
    for (int cell = 0; cell < width; cell++) {
      targets[cell] = targets[cell] < 0 ? targets[cell] : columns++;
    }
    Limits.columns(columns, head.file().toString());
    if (labels != null
        && targets[width - 1] >= 0
        && ID_NAME.matcher(labels.get(width - 1)).matches()) {
      source.note(
          "The last column, %s, was taken for data. If it is not, name it in --drop-columns."
              .formatted(Messages.quote(labels.get(width - 1))));
    }
    return new DelimitedParser.Layout(
        options,
        delimiter,
        targets,
        labels,
        preamble.stream().map(SampleRow::text).toList(),
        body.stream().anyMatch(row -> row.text().contains("\n"))
            || preamble.stream().anyMatch(row -> row.text().contains("\n")));
  }

  /** Returns the number of cells in a row, leaving out those that a trailing separator makes. */
  private int width() {
    int cells = usual(row -> row.cells().size());
    int filled =
        body.stream()
            .filter(row -> row.cells().size() == cells)
            .mapToInt(SampleRow::filled)
            .max()
            .orElse(cells);
    if (header != null) {
      return Math.max(filled, Math.min(cells, header.filled()));
    }
    if (filled < cells && options.missing) {
      source.note("The empty cells that end every line were taken for trailing separators.");
    }
    return filled;
  }

  /** Returns the number of empty columns at the left, as a sheet has that starts at B1. */
  private int margin(int width) {
    int margin = 0;
    while (margin < width - 1 && header != null && isEmptyColumn(margin, header)) {
      margin++;
    }
    return margin;
  }

  private boolean isEmptyColumn(int cell, SampleRow names) {
    return cell < names.filled()
        && names.cells().get(cell).isEmpty()
        && body.stream().allMatch(row -> cell >= row.filled() || row.cells().get(cell).isEmpty());
  }

  /** Returns the header's name for each cell of a row. R's write.table has none for row names. */
  private @Nullable List<String> labels(int width) {
    if (header == null) {
      return null;
    }
    List<String> labels = new ArrayList<>(header.cells().subList(0, header.filled()));
    if (header.text().startsWith("# ")) {
      // NumPy writes its header as a comment.
      labels.set(0, labels.get(0).substring(1).strip());
    }
    boolean isShortByOne = header.cells().size() == usual(row -> row.cells().size()) - 1;
    if (labels.size() == width - 1 && isShortByOne) {
      labels.add(0, "");
      if (body.stream().noneMatch(row -> row.startsWithWord() || row.cells().isQuoted(0))) {
        source.note(
            "The header is one name short, so the first column was taken for row names."
                + " If it is data, pass --no-row-names.");
      }
    } else if (labels.size() > width || header.cells().size() < width) {
      throw head.fault(
          header.line(),
          "the header has %s, but the rows have %s. Mend it, or set --delimiter."
              .formatted(Messages.count(labels.size(), "name"), Messages.count(width, "cell")));
    }
    labels.addAll(Collections.nCopies(width - labels.size(), ""));
    return labels;
  }

  private boolean hasRowNames(int cell, @Nullable List<String> labels) {
    List<String> column =
        body.stream().filter(row -> cell < row.filled()).map(row -> row.cells().get(cell)).toList();
    long words =
        column.stream()
            .filter(text -> Numbers.POINT.parse(text) == Numbers.NOT_A_NUMBER)
            .filter(text -> Numbers.COMMA.parse(text) == Numbers.NOT_A_NUMBER)
            .count();
    if (2 * words > column.size()
        || (labels != null && INDEX_NAME.matcher(labels.get(cell)).matches())) {
      return true;
    }
    if (labels != null && ID_NAME.matcher(labels.get(cell)).matches()) {
      source.note(
          "The first column, %s, was taken for row names. If it is data, pass --no-row-names."
              .formatted(Messages.quote(labels.get(cell))));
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

  private int find(String column, @Nullable List<String> labels, int width) {
    if (labels != null && labels.contains(column)) {
      return labels.indexOf(column);
    }
    long position = Numbers.parseId(column, 0, column.length());
    if (position < 1 || position > width) {
      throw source.fault(
          "--drop-columns has %s, which is neither a column's name nor a position from 1 to %d."
              .formatted(Messages.quote(column), width));
    }
    return (int) position - 1;
  }

  /** Returns a measure's commonest value in the body. A tie goes to the row that comes first. */
  private int usual(ToIntFunction<SampleRow> measure) {
    List<SampleRow> rows =
        body.stream().filter(row -> row.hasNumber() && !row.text().startsWith("#")).toList();
    Map<Integer, Long> counts =
        (rows.isEmpty() ? body : rows)
            .stream().collect(groupingBy(measure::applyAsInt, LinkedHashMap::new, counting()));
    return Collections.max(counts.entrySet(), Map.Entry.comparingByValue()).getKey();
  }
}
