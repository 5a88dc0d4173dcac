package sparksvi.internal.io.table;

import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.lang3.SerializationUtils;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;
import sparksvi.internal.io.file.Cells;
import sparksvi.internal.io.file.InputFile;
import sparksvi.internal.io.file.Lines;
import sparksvi.internal.io.rows.Head;
import sparksvi.internal.io.rows.ReadContext;
import sparksvi.internal.io.rows.ReadOptions;
import sparksvi.internal.io.table.RecordLines.TableLayout;

/**
 * The first records of a table that need not hold numbers, under the delimiter that gives them one
 * width.
 *
 * @param share the part of the records that have that width
 */
record TableSample(char delimiter, List<SampledRecord> records, int width, double share) {
  /**
   * A record's text and its cells.
   *
   * @param cutsQuotes whether a cell has half of a pair of quotes, as under a wrong delimiter
   */
  record SampledRecord(String text, List<String> cells, boolean cutsQuotes) {
    static SampledRecord of(String text, Cells cells) {
      boolean cutsQuotes =
          IntStream.range(0, cells.size())
              .anyMatch(
                  cell ->
                      !cells.isQuoted(cell)
                          && StringUtils.countMatches(cells.get(cell), '"') % 2 == 1);
      return new SampledRecord(text, List.copyOf(cells), cutsQuotes);
    }

    boolean isComment() {
      return text.startsWith("# ")
          || text.startsWith("% ")
          || (text.startsWith("#") && cells.size() == 1);
    }
  }

  private static final char[] DELIMITERS = {'\t', Cells.TWO_COLONS, ';', ',', '|', ' '};
  private static final int MOST_RECORDS = 300;
  private static final int FEWEST_RECORDS = 8;
  private static final int ENOUGH_CHARACTERS = 1 << 17;
  private static final int MOST_CHARACTERS = 1 << 23;

  /** A wider record is a row of a matrix, or a document cut at its spaces. It has no fields. */
  private static final int MOST_FIELDS = 1 << 16;

  private static final double STEADY = 0.9;

  static TableSample of(ReadContext source, Head head) throws IOException {
    if (source.options.delimiter != null) {
      return read(source, head.file(), source.options.delimiter);
    }
    TableSample best = null;
    for (char delimiter : DELIMITERS) {
      String mark = delimiter == Cells.TWO_COLONS ? "::" : String.valueOf(delimiter);
      if (head.lines().stream().noneMatch(line -> line.text().contains(mark))) {
        continue;
      }
      TableSample sample = read(source, head.file(), delimiter);
      if (sample.width > 1 && !sample.cutsQuotes(source.options) && sample.beats(best)) {
        best = sample;
      }
    }
    return best != null ? best : read(source, head.file(), ',');
  }

  boolean isSteady() {
    return share >= STEADY;
  }

  private boolean cutsQuotes(ReadOptions options) {
    return delimiter != '\t'
        && options.quotes == null
        && 2 * records.stream().filter(SampledRecord::cutsQuotes).count() > records.size();
  }

  /**
   * Cells may all hold a comma or a space, but hardly a tab, and seldom more than there are cells.
   */
  private boolean beats(@Nullable TableSample earlier) {
    if (delimiter == ' ') {
      return earlier == null ? share > 0.5 : isSteady() && earlier.share <= 0.5;
    }
    if (earlier == null || !earlier.isSteady()) {
      return earlier == null || share > earlier.share;
    }
    return isSteady() && width > earlier.width && earlier.delimiter != '\t';
  }

  private static TableSample read(ReadContext source, InputFile file, char delimiter)
      throws IOException {
    List<SampledRecord> records = new ArrayList<>();
    if (!fill(records, source, file, source.options, delimiter)) {
      // The parser will report the quote, in order with any other fault.
      ReadOptions unquoted = SerializationUtils.clone(source.options);
      unquoted.quotes = false;
      List<SampledRecord> plain = new ArrayList<>();
      fill(plain, source, file, unquoted, delimiter);
      records = records.size() < FEWEST_RECORDS ? plain : records;
    }
    List<SampledRecord> data = records.stream().filter(record -> !record.isComment()).toList();
    // The first may be a title.
    List<SampledRecord> late =
        data.subList(
            data.size() < FEWEST_RECORDS ? Math.min(1, data.size() / 2) : data.size() / 4,
            data.size());
    Map<Integer, Long> widths =
        late.stream()
            .collect(
                Collectors.groupingBy(
                    record -> record.cells.size(), LinkedHashMap::new, Collectors.counting()));
    Map.Entry<Integer, Long> usual =
        widths.entrySet().stream().max(Map.Entry.comparingByValue()).orElse(Map.entry(1, 0L));
    return new TableSample(
        delimiter, records, usual.getKey(), (double) usual.getValue() / Math.max(1, late.size()));
  }

  /** Returns false if it stopped at a fault. */
  private static boolean fill(
      List<SampledRecord> records,
      ReadContext source,
      InputFile file,
      ReadOptions options,
      char delimiter)
      throws IOException {
    long characters = 0;
    try (Lines content = source.lines(file)) {
      TableLayout unknown = new TableLayout(options, delimiter, 0, List.of(), List.of());
      RecordLines lines = new RecordLines(unknown, content, true);
      while (records.size() < (characters < ENOUGH_CHARACTERS ? MOST_RECORDS : FEWEST_RECORDS)) {
        String text = lines.next();
        if (text == null
            || lines.cells.size() > MOST_FIELDS
            || (characters > MOST_CHARACTERS && records.size() > 2)) {
          break;
        }
        if (lines.cells.filledSize() > 0) {
          records.add(SampledRecord.of(text, lines.cells));
          characters += text.length();
        }
      }
      return true;
    } catch (BadInputException e) {
      // Under a header that names the text, the delimiter is right and the fault is real.
      if (records.size() < FEWEST_RECORDS
          && !records.isEmpty()
          && records.get(0).cells().stream()
              .anyMatch(name -> name.equalsIgnoreCase(options.textColumn))) {
        throw e;
      }
      return false;
    }
  }
}
