package sparksvi.internal.io.table;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.commons.lang3.SerializationUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.util.SerializableConfiguration;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.io.file.ByteRange;
import sparksvi.internal.io.file.Cells;
import sparksvi.internal.io.file.InputFile;
import sparksvi.internal.io.file.Limits;
import sparksvi.internal.io.file.Lines;
import sparksvi.internal.io.records.Bookkeeping;
import sparksvi.internal.io.records.FieldProfile;
import sparksvi.internal.io.records.RecordSource;
import sparksvi.internal.io.rows.Head;
import sparksvi.internal.io.rows.ReadContext;
import sparksvi.internal.io.rows.ReadOptions;
import sparksvi.internal.io.rows.RowParser.RowMaker;
import sparksvi.internal.io.rows.Scan;
import sparksvi.internal.io.table.TableParser.TableLayout;

/** Delimited text, or a sheet, as records. */
public final class TableRecords implements RecordSource {
  /** So many lines of words with a number in one place are no prose. */
  private static final int SURE_RECORDS = 6;

  private final ReadContext source;
  private final List<InputFile> files;
  private final InputFile file;

  /** The settings, with what the first lines show of the quotes. */
  private final ReadOptions options;

  private final TableSample table;
  private final TableHead head;

  public TableRecords(ReadContext source, List<InputFile> files) throws IOException {
    this.source = source;
    this.files = files;
    Head lines = Head.of(source, files);
    file = lines.file();
    options = SerializationUtils.clone(source.options);
    if (options.quote == null && lines.lines().get(0).text().startsWith("PT\tAU\t")) {
      // Web of Science quotes no cell, and a title may well start with a quote.
      options.quote = Cells.NO_QUOTE;
    }
    options.hasBackslashEscapes =
        lines.uncommented().stream().anyMatch(Cells::showsBackslashEscape);
    table = TableSample.of(source, options, lines);
    head = new TableHead(table, options);
  }

  /** A file named as a table is one, however damaged: counting its words would hide the damage. */
  public boolean looksLikeMatrix() {
    return file.plainName().matches(".*\\.(csv|tsv|tab)")
        || Bookkeeping.isFeatureCounts(names())
        || table.share(TableRow::isMostlyNumbers) >= 0.5;
  }

  /** Whether text that is not named as a table surely is one. Prose has a space after a comma. */
  public boolean isUnmistakable() {
    List<List<String>> body = sample();
    if (!isSteady()
        || width() < 2
        || body.size() < 2
        || table.share(row -> row.cells().get(0).isEmpty()) > 0) {
      return false;
    }
    if (table.delimiter == ' ') {
      return body.size() >= SURE_RECORDS
          && IntStream.range(0, width())
              .anyMatch(field -> new FieldProfile(field, "", body).isNumeric());
    }
    return table.delimiter == '\t'
        || table.rows.stream()
            .noneMatch(row -> row.text().startsWith(row.cells().get(0) + table.delimiter + " "));
  }

  /** Whether the records have one width, without which their fields mean nothing. */
  public boolean isSteady() {
    return table.isSteady() && fitsHeader();
  }

  private boolean fitsHeader() {
    return head.header == null || head.names.size() == head.width;
  }

  @Override
  public List<String> names() {
    return fitsHeader() ? head.names : List.of();
  }

  @Override
  public int width() {
    return head.width;
  }

  @Override
  public List<List<String>> sample() {
    return TableHead.rows(head.body, width());
  }

  /** Refuses what is no table, and notes what was assumed of one. */
  public void check() {
    for (TableRow row : table.rows) {
      if (row.size() > Limits.CELLS) {
        throw file.fault(row.line(), TableParser.TOO_WIDE);
      }
    }
    if (head.body.isEmpty()) {
      throw source.fault(
          head.header == null || options.named != null
              ? Limits.NO_ROWS
              : "there are no rows below the header. If that line is data, pass --no-header.");
    }
    if (head.header != null && !fitsHeader()) {
      throw file.fault(
          head.header.line(),
          "the header has %s, but the rows have %s. Mend it, or set --delimiter."
              .formatted(
                  Messages.count(head.names.size(), "name"), Messages.count(width(), "cell")));
    }
    head.assumptions.forEach(source::note);
  }

  @Override
  public Scan parse(int[] fields, long limit, RowMaker<RecordFields> maker) throws IOException {
    List<String> preamble = head.preamble.stream().map(TableRow::text).toList();
    TableLayout layout = new TableLayout(options, table.delimiter, width(), names(), preamble);
    boolean maySpanLines =
        options.quote() != Cells.NO_QUOTE
            && (options.textColumn != null
                || table.rows.stream().anyMatch(row -> row.text().contains("\n")));
    List<ByteRange> splits = maySpanLines ? splitRecords(layout) : source.splitLines(files);
    return source.parseLines(splits, limit, text -> new TableParser(layout, fields, maker, text));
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
    try (Lines lines = new Lines(ByteRange.whole(file), hadoop, layout.options().encoding)) {
      RecordLines records = layout.records(lines);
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
}
