package sparksvi.internal.io.table;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.util.SerializableConfiguration;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.io.file.ByteRange;
import sparksvi.internal.io.file.InputFile;
import sparksvi.internal.io.file.Lines;
import sparksvi.internal.io.file.Numbers;
import sparksvi.internal.io.records.FieldProfile;
import sparksvi.internal.io.records.RecordSource;
import sparksvi.internal.io.rows.Head;
import sparksvi.internal.io.rows.ReadContext;
import sparksvi.internal.io.rows.ReadOptions;
import sparksvi.internal.io.rows.RowBuilder;
import sparksvi.internal.io.rows.RowParser;
import sparksvi.internal.io.rows.RowParser.RowMaker;
import sparksvi.internal.io.rows.Scan;
import sparksvi.internal.io.table.RecordLines.TableLayout;
import sparksvi.internal.io.table.TableSample.SampledRecord;

/** A table as records with fields of any kind, for a long table or a column of text. */
public final class TableRecords implements RecordSource {
  private static final int LONGEST_TITLE = 5;

  private final ReadContext source;
  private final List<InputFile> files;
  private final TableSample table;

  /** The records above the data: comments, titles and, last, the header. */
  private final List<String> preamble = new ArrayList<>();

  private final List<String> assumptions = new ArrayList<>();
  private final List<String> names = new ArrayList<>();
  private final List<List<String>> body;

  public TableRecords(ReadContext source, List<InputFile> files) throws IOException {
    this.source = source;
    this.files = files;
    table = TableSample.of(source, Head.of(source, files));
    List<SampledRecord> records = new ArrayList<>(table.records());
    for (int titles = 0; records.size() > 1 && names.isEmpty(); ) {
      SampledRecord first = records.get(0);
      if (!first.isComment() && (!isTitle(first) || ++titles > LONGEST_TITLE)) {
        break;
      }
      preamble.add(records.remove(0).text());
      if (first.cells().size() == width() - 1 && width() > 2 && first.text().startsWith("\"")) {
        // R's write.table has no name for its row names.
        names.add("");
        names.addAll(first.cells());
      } else if (!first.isComment() && !first.text().startsWith("sep=")) {
        assumptions.add(Messages.quote(first.text()) + " was skipped as a title.");
      }
    }
    List<List<String>> rows =
        records.stream()
            .map(SampledRecord::cells)
            .filter(cells -> cells.size() == width())
            .collect(Collectors.toCollection(ArrayList::new));
    if (names.isEmpty()
        && !rows.isEmpty()
        && records.get(0).cells().size() == width()
        && startsWithHeader(rows)) {
      preamble.add(records.get(0).text());
      names.addAll(rows.get(0));
      rows.removeIf(names::equals);
    }
    body = rows;
  }

  /**
   * Whether text that is not named as a table surely is one. Prose has a space after its commas.
   */
  public boolean isUnmistakable() {
    char delimiter = table.delimiter();
    if (!table.isSteady()
        || width() < 2
        || body.size() < 2
        || body.stream().anyMatch(cells -> cells.get(0).isEmpty())) {
      return false;
    }
    if (delimiter == ' ') {
      return body.size() > LONGEST_TITLE
          && IntStream.range(0, width())
              .anyMatch(field -> new FieldProfile(field, "", body).isNumeric());
    }
    return delimiter == '\t'
        || table.records().stream()
            .noneMatch(record -> record.text().startsWith(record.cells().get(0) + delimiter + " "));
  }

  /** Whether there are several records, all of text. */
  public boolean lacksNumbers() {
    return width() > 1
        && body.size() > 2
        && body.stream().flatMap(List::stream).noneMatch(TableRecords::isNumber);
  }

  /** Whether the records have one width, without which their fields mean nothing. */
  public boolean isSteady() {
    return table.isSteady();
  }

  @Override
  public List<String> names() {
    return names;
  }

  @Override
  public int width() {
    return table.width();
  }

  @Override
  public List<List<String>> sample() {
    return body;
  }

  @Override
  public Scan parse(int[] fields, long limit, RowMaker<RecordFields> maker) throws IOException {
    assumptions.forEach(source::note);
    TableLayout layout =
        new TableLayout(source.options, table.delimiter(), width(), names, preamble);
    boolean maySpanLines =
        !Boolean.FALSE.equals(source.options.quotes)
            && (source.options.textColumn != null
                || table.records().stream().anyMatch(record -> record.text().contains("\n")));
    List<ByteRange> splits = maySpanLines ? splitRecords(layout) : source.splitLines(files);
    return source.parseLines(splits, limit, lines -> new FieldParser(layout, fields, maker, lines));
  }

  /** A title has no numbers, so that a first record that is cut short is reported. */
  private boolean isTitle(SampledRecord record) {
    List<String> cells = record.cells();
    boolean isShort =
        cells.size() < width()
            || (width() > 2 && cells.stream().filter(cell -> !cell.isEmpty()).count() == 1);
    return isShort && cells.stream().noneMatch(TableRecords::isNumber);
  }

  private boolean startsWithHeader(List<List<String>> rows) {
    ReadOptions options = source.options;
    if (options.header != null) {
      return options.header;
    }
    List<String> first = rows.get(0);
    if (Stream.concat(options.triples.stream(), Stream.of(options.textColumn, options.nameColumn))
        .filter(field -> field != null && !isNumber(field))
        .anyMatch(field -> first.stream().anyMatch(cell -> cell.equalsIgnoreCase(field)))) {
      return true;
    }
    List<List<String>> below = rows.stream().filter(row -> !row.equals(first)).toList();
    int[] numeric =
        IntStream.range(0, width())
            .filter(field -> new FieldProfile(field, "", below).isNumeric())
            .toArray();
    if (numeric.length > 0) {
      return Arrays.stream(numeric).noneMatch(field -> isNumber(first.get(field)));
    }
    boolean isHeader =
        first.stream().anyMatch(FieldProfile::isCommonName)
            || IntStream.range(0, width())
                .anyMatch(
                    field ->
                        first.get(field).matches("\\w{1,20}")
                            && new FieldProfile(field, "", below).meanWords() > 3);
    assumptions.add(
        isHeader
            ? "The first record was taken for a header. If it is data, pass --no-header."
            : "The first record was taken for data. If it names the columns, pass --header.");
    return isHeader;
  }

  private static boolean isNumber(String cell) {
    return !Double.isNaN(FieldProfile.number(cell));
  }

  /**
   * Cuts large files between records. Only a pass from a file's start can tell which line breaks
   * are quoted, but it takes a small part of the time that counting the words does.
   */
  private List<ByteRange> splitRecords(TableLayout layout) throws IOException {
    List<ByteRange> splits = new ArrayList<>();
    List<InputFile> large = new ArrayList<>();
    for (InputFile file : files) {
      if (source.isSplittable(file)) {
        large.add(file);
      } else {
        splits.add(ByteRange.whole(file));
      }
    }
    if (!large.isEmpty()) {
      Broadcast<SerializableConfiguration> hadoop = source.broadcastHadoop();
      JavaRDD<InputFile> tasks = source.context.parallelize(large, large.size());
      splits.addAll(tasks.flatMap(file -> cut(file, layout, hadoop.value().value())).collect());
      splits.sort(Comparator.comparing(split -> split.file.location));
    }
    return splits;
  }

  private static Iterator<ByteRange> cut(InputFile file, TableLayout layout, Configuration hadoop)
      throws IOException {
    LongStream.Builder cuts = LongStream.builder();
    try (Lines lines =
        new Lines(ByteRange.whole(file), hadoop, layout.options().encoding, note -> {})) {
      RecordLines records = new RecordLines(layout, lines, layout.options().textColumn != null);
      long last = 0;
      while (records.next() != null) {
        if (lines.offset() - last >= layout.options().splitBytes) {
          last = lines.offset();
          cuts.add(last);
        }
      }
    } catch (BadInputException ignored) {
      // The last split meets the fault again, and reports it in order with any other.
    }
    return ByteRange.cutAt(file, cuts.build().toArray()).iterator();
  }

  /** Picks the fields at these indexes out of each record. */
  private static final class FieldParser extends RecordLines implements RowParser, RecordFields {
    private final int[] fields;
    private final RowMaker<RecordFields> maker;

    FieldParser(TableLayout layout, int[] fields, RowMaker<RecordFields> maker, Lines lines) {
      super(layout, lines, layout.options().textColumn != null);
      this.fields = fields;
      this.maker = maker;
    }

    @Override
    public boolean parseRow(RowBuilder out) throws IOException {
      for (String record = next(); record != null; record = next()) {
        if (layout.preamble().contains(record)) {
          if (!atStartOfFile) {
            out.note(REPEATS);
          }
        } else if (cells.filledSize() > 0
            && !(record.startsWith("#") && cells.size() < layout.width())
            && !(atStartOfFile && isRespelledHeader(record))) {
          atStartOfFile = false;
          requireWidth(record, " A cell that holds the separator needs quotes.");
          maker.make(this, out);
          return true;
        }
      }
      return false;
    }

    /** Another file may quote its header otherwise, but must not order its columns otherwise. */
    private boolean isRespelledHeader(String record) {
      List<String> names = layout.names();
      if (names.isEmpty()
          || !Arrays.stream(fields).mapToObj(names::get).allMatch(cells::contains)) {
        return false;
      }
      if (!cells.equals(names)) {
        throw fault(
            "the header %s differs from the first file's. Give every file the same columns."
                .formatted(Messages.quote(record)));
      }
      return true;
    }

    @Override
    public String text(int field) {
      return cells.get(fields[field]);
    }

    @Override
    public double number(int field) {
      double value = cells.number(fields[field], numbers);
      if (value == Numbers.NOT_A_NUMBER && Numbers.isAmbiguous(text(field))) {
        throw fault(
            field,
            Messages.quote(text(field))
                + " may have a decimal mark or a thousands separator. Say which with --decimal.");
      }
      return value;
    }

    @Override
    public BadInputException fault(int field, String problem) {
      return faultAt(fields[field], problem);
    }
  }
}
