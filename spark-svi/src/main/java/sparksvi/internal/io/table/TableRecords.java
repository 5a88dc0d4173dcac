package sparksvi.internal.io.table;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.util.SerializableConfiguration;
import scala.Tuple2;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.io.file.ByteRange;
import sparksvi.internal.io.file.InputFile;
import sparksvi.internal.io.file.Lines;
import sparksvi.internal.io.records.FieldProfile;
import sparksvi.internal.io.records.RecordSource;
import sparksvi.internal.io.rows.Head;
import sparksvi.internal.io.rows.ReadContext;
import sparksvi.internal.io.rows.ReadOptions;
import sparksvi.internal.io.rows.RowParser.RowMaker;
import sparksvi.internal.io.rows.Scan;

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
    List<TableSample.SampledRecord> records = new ArrayList<>(table.records());
    for (int titles = 0; records.size() > 1 && names.isEmpty(); ) {
      TableSample.SampledRecord first = records.get(0);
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
            .map(TableSample.SampledRecord::cells)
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
    FieldParser.FieldLayout layout =
        new FieldParser.FieldLayout(
            source.options,
            table.delimiter(),
            width(),
            List.copyOf(names),
            List.copyOf(preamble),
            fields,
            maker);
    boolean maySpanLines =
        !Boolean.FALSE.equals(source.options.quotes)
            && (source.options.textColumn != null
                || table.records().stream().anyMatch(record -> record.text().contains("\n")));
    List<ByteRange> splits = maySpanLines ? splitRecords(layout) : source.splitLines(files);
    return source.parseLines(splits, limit, lines -> new FieldParser(layout, lines));
  }

  /** A title has no numbers, so that a first record that is cut short is reported. */
  private boolean isTitle(TableSample.SampledRecord record) {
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
  private List<ByteRange> splitRecords(FieldParser.FieldLayout layout) throws IOException {
    Map<String, long[]> cuts = new HashMap<>();
    List<InputFile> large = new ArrayList<>();
    for (InputFile file : files) {
      if (source.isSplittable(file)) {
        large.add(file);
      }
    }
    if (!large.isEmpty()) {
      Broadcast<SerializableConfiguration> hadoop = source.broadcastHadoop();
      cuts.putAll(
          source
              .context
              .parallelize(large, large.size())
              .mapToPair(
                  file ->
                      new Tuple2<>(file.location, findCuts(file, layout, hadoop.value().value())))
              .collectAsMap());
    }
    return files.stream()
        .flatMap(
            file -> ByteRange.cutAt(file, cuts.getOrDefault(file.location, new long[0])).stream())
        .toList();
  }

  private static long[] findCuts(
      InputFile file, FieldParser.FieldLayout layout, Configuration hadoop) throws IOException {
    LongStream.Builder cuts = LongStream.builder();
    try (Lines lines =
        new Lines(ByteRange.whole(file), hadoop, layout.options().encoding, note -> {})) {
      RecordLines records = layout.records(lines);
      long last = 0;
      while (records.next() != null) {
        if (lines.offset() - last >= layout.options().splitBytes) {
          last = lines.offset();
          cuts.add(last);
        }
      }
      return cuts.build().toArray();
    } catch (BadInputException e) {
      // The last split meets the fault again, and reports it in order with any other.
      return cuts.build().toArray();
    }
  }
}
