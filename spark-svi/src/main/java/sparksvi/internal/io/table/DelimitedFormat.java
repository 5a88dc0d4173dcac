package sparksvi.internal.io.table;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToIntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.Messages;
import sparksvi.internal.data.Schema;
import sparksvi.internal.io.file.ByteRange;
import sparksvi.internal.io.file.InputFile;
import sparksvi.internal.io.file.Limits;
import sparksvi.internal.io.rows.Head;
import sparksvi.internal.io.rows.ParsedMatrix;
import sparksvi.internal.io.rows.ReadContext;
import sparksvi.internal.io.rows.ReadOptions;
import sparksvi.internal.io.rows.Scan;
import sparksvi.internal.io.table.RecordLines.TableLayout;

/** Works out a table's layout from its head: delimiter, title, header, row names and width. */
public final class DelimitedFormat {
  private static final Pattern EXCEL_HINT = Pattern.compile("\"?sep=(.)\"?");

  /** A first row that counts up through this many columns is no coincidence. */
  private static final int SURE_RUN = 8;

  private final ReadContext source;
  private final ReadOptions options;
  private final Head head;
  private final char delimiter;

  /** The records above the data: comments, titles and, last, the header. */
  private final List<SampleRow> preamble = new ArrayList<>();

  private final List<SampleRow> body;
  private @Nullable SampleRow header;

  private DelimitedFormat(ReadContext source, Head head) {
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
    for (SampleRow row : body) {
      if (row.cells().size() > Limits.CELLS) {
        throw head.fault(row.line(), RecordLines.TOO_WIDE);
      }
    }
  }

  /** A file named as a table is one, however damaged: counting its words would hide the damage. */
  public static boolean matches(Head head) {
    if (Bookkeeping.isFeatureCounts(head)
        || head.file().plainName().matches(".*\\.(csv|tsv|tab)")) {
      return true;
    }
    List<SampleRow> late = SampleRow.late(head, SampleRow.likeliestDelimiter(head));
    long numeric =
        late.stream().filter(row -> row.hasNumber() && row.numbers() >= row.words()).count();
    return 2 * numeric >= late.size();
  }

  public static ParsedMatrix read(ReadContext source, List<InputFile> files) throws IOException {
    DelimitedFormat table = new DelimitedFormat(source, Head.of(source, files));
    table.separatePreamble();
    return table.parse(files);
  }

  private void separatePreamble() {
    int width = body.isEmpty() ? 0 : usual(SampleRow::filled);
    while (body.size() > 1 && isTitle(body.get(0), body.get(1), width)) {
      SampleRow title = skip();
      if (!title.isComment() && !EXCEL_HINT.matcher(title.text()).matches()) {
        noteSkipped(title, "a title");
      }
    }
    if (!body.isEmpty() && (options.header != null ? options.header : startsWithHeader())) {
      header = skip();
      skipUnits();
    }
    body.removeIf(row -> row.isComment() && row.filled() < width);
    if (body.isEmpty()) {
      throw source.fault("there are no rows" + (header == null ? "." : " below the header."));
    }
  }

  /** Skips a row under the header that has words where the rows below it have numbers. */
  private void skipUnits() {
    if (body.size() > 1
        && !body.get(0).hasNumber()
        && body.get(1).hasNumber()
        && body.get(0).words() > usual(SampleRow::words)) {
      noteSkipped(skip(), "a row of units");
    }
  }

  private SampleRow skip() {
    preamble.add(body.get(0));
    return body.remove(0);
  }

  private void noteSkipped(SampleRow row, String kind) {
    source.note(
        "Line %d, %s, was skipped as %s.".formatted(row.line(), Messages.quote(row.text()), kind));
  }

  /** A title is text that stands above a header, or is too short to be one. */
  private boolean isTitle(SampleRow row, SampleRow next, int width) {
    if (row.isComment()) {
      return row.filled() != width || next.isComment() || isMostlyWords(next);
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
    // A title may hold separators, and then is known by the header or further title below it.
    boolean nextIsHeader = isMostlyWords(next) && next.words() != usual(SampleRow::words);
    return row.filled() < width && (nextIsHeader || (next.filled() == 1 && row.words() > 0));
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
    if (allExtra > 1 || (allExtra == 1 && !first.hasNumber())) {
      return true;
    }
    int last = first.filled() - 1;
    if (first.cells().isQuoted(last) && !second.cells().isQuoted(second.filled() - 1)) {
      return extraWords >= 0;
    }
    return extraWords == 0 && startsWithNumberedHeader(first, named);
  }

  /** Judges a first row of numbers, which pandas writes for columns that have no names. */
  private boolean startsWithNumberedHeader(SampleRow first, boolean named) {
    String corner = first.cells().get(0);
    boolean countsUp = first.countsUpFrom(0) || first.countsUpFrom(1);
    String below = body.get(1).cells().get(0);
    if (corner.isEmpty() && first.countsUpFrom(0) && below.equals("0") && !options.missing) {
      return true;
    }
    boolean isRun =
        (corner.equals("0") && first.countsUpFrom(1))
            || (corner.equals("1") && first.countsUpFrom(2));
    boolean isHeader =
        (isRun && first.filled() >= SURE_RUN)
            || (corner.isEmpty() && (named || (countsUp && !below.isEmpty())))
            || (CellRoles.ID_NAME.matcher(corner).matches() && first.numbers() > 0);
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

  private ParsedMatrix parse(List<InputFile> files) throws IOException {
    int width = width();
    List<String> labels = labels(width);
    int[] roles = new CellRoles(source, body, labels, width).assign();
    int[] values = IntStream.range(0, width).filter(cell -> roles[cell] >= 0).toArray();
    int columns = Limits.columns(values.length, head.file().toString());
    if (Bookkeeping.isFeatureCounts(head) && !options.transpose) {
      source.note("The rows are genes. --transpose makes the samples the rows.");
    }
    // Where quoted cells span lines, the files cannot be split.
    boolean hasLineBreaks =
        Stream.concat(preamble.stream(), body.stream()).anyMatch(row -> row.text().contains("\n"));
    List<ByteRange> splits =
        hasLineBreaks ? files.stream().map(ByteRange::whole).toList() : source.splitLines(files);
    List<String> above = preamble.stream().map(SampleRow::text).toList();
    TableLayout layout = new TableLayout(options, delimiter, width, labels, above);
    Scan scan =
        source.parseLines(
            splits, options.rowsToParse(), lines -> new DelimitedParser(layout, roles, lines));
    List<String> names =
        labels.isEmpty() ? labels : Arrays.stream(values).mapToObj(labels::get).toList();
    return new ParsedMatrix(scan, Schema.of(columns, names));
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
    if (filled < cells) {
      source.note("The empty cells that end every line were taken for trailing separators.");
    }
    return filled;
  }

  /** Returns the header's name for each cell of a row. R's write.table has none for row names. */
  private List<String> labels(int width) {
    if (header == null) {
      return List.of();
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

  /** Returns a measure's commonest value in the body. A tie goes to the row that comes first. */
  private int usual(ToIntFunction<SampleRow> measure) {
    List<SampleRow> rows =
        body.stream().filter(row -> row.hasNumber() && !row.isComment()).toList();
    Map<Integer, Long> counts =
        (rows.isEmpty() ? body : rows)
            .stream().collect(groupingBy(measure::applyAsInt, LinkedHashMap::new, counting()));
    return Collections.max(counts.entrySet(), Map.Entry.comparingByValue()).getKey();
  }
}
