package sparksvi.internal.io.records;

import static java.util.stream.Collectors.toCollection;

import java.io.IOException;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.TaskContext;
import sparksvi.internal.Messages;
import sparksvi.internal.formula.RegressionFormula;
import sparksvi.internal.io.file.Limits;
import sparksvi.internal.io.file.Numbers;
import sparksvi.internal.io.records.RecordSource.RecordFields;
import sparksvi.internal.io.rows.ReadContext;
import sparksvi.internal.io.rows.RowBuilder;
import sparksvi.internal.io.rows.RowCursor;
import sparksvi.internal.io.rows.RowParser.RowMaker;
import sparksvi.internal.io.rows.Scan;

/**
 * Reads the columns that a formula names. A row is kept as a matrix's is: its numbers are entries,
 * and its texts are joined into its name.
 */
public final class TypedRecords {
  static final char BETWEEN_TEXTS = '\0';

  /** So many different cells of a partition settle a column's type. */
  private static final int CELLS_JUDGED = 2000;

  private static final Pattern UNSEEN = Pattern.compile("[\\s\\p{Cf}]++|\\.$");

  private final ReadContext source;
  private final RecordSource records;
  private final List<String> names;
  private final List<CellType> asked;
  private final int[] fields;

  /** Picks the columns to read from the names in the header. */
  public interface ColumnChoice {
    Map<String, CellType> among(List<String> header);
  }

  public TypedRecords(ReadContext source, RecordSource records, ColumnChoice choice) {
    this.source = source;
    this.records = records;
    if (records.names().isEmpty()) {
      throw source.fault(
          "it has no header, and a formula knows columns by their names. Put those on its first line.");
    }
    Map<String, CellType> columns = choice.among(header());
    names = List.copyOf(columns.keySet());
    fields = names.stream().mapToInt(this::find).toArray();
    asked = new ArrayList<>(columns.values());
    for (int column = 0; column < fields.length; column++) {
      if (asked.get(column).isOpen() && records.isDeclaredText(fields[column])) {
        asked.set(column, CellType.TEXT);
      }
    }
  }

  /** Returns the decimal mark that the first records show beyond doubt, or else a space. */
  public char decimalMark() {
    List<CellType> types = firstTypes();
    List<String> cells =
        IntStream.range(0, fields.length)
            .filter(column -> types.get(column) == CellType.NUMBER)
            .boxed()
            .flatMap(this::firstCells)
            .filter(cell -> !Numbers.isAmbiguous(cell))
            .toList();
    boolean hasCommas = cells.stream().anyMatch(cell -> cell.matches("-?[\\d.]++,\\d++"));
    boolean hasPoints = cells.stream().anyMatch(cell -> cell.matches("-?[\\d,]*+\\.\\d++"));
    return hasCommas == hasPoints ? ' ' : hasCommas ? ',' : '.';
  }

  /**
   * The first records settle that a column has numbers, so that a stray cell is refused with its
   * line. Only all of them settle that it has none, and then the input may be parsed again.
   */
  public TypedTable read() throws IOException {
    List<CellType> types = firstTypes();
    Scan scan = parse(types);
    int[] texts = IntStream.range(0, fields.length).filter(c -> types.get(c).isText()).toArray();
    List<CellType> settled = new ArrayList<>(types);
    int count = texts.length;
    List<List<Set<String>>> seen =
        count == 0 ? List.of() : scan.mapRows(rows -> distinctTexts(rows, count)).collect();
    for (int text = 0; text < count; text++) {
      int column = texts[text];
      Set<String> cells = new LinkedHashSet<>();
      for (List<Set<String>> partition : seen) {
        cells.addAll(partition.get(text));
      }
      if (asked.get(column).isOpen()) {
        settled.set(column, asked.get(column).judge(cells));
      }
      if (settled.get(column).isText()) {
        noteSlips(names.get(column), cells);
      }
    }
    if (!settled.equals(types)) {
      source.release();
      scan = parse(settled);
    }
    return new TypedTable(source, this, scan, names, List.copyOf(settled));
  }

  /** Parses a row again, and throws an error with its place in the file. */
  void refuseRow(Scan scan, long row, int column, String problem) throws IOException {
    long[] before = scan.firstRows();
    int partition =
        IntStream.range(0, scan.blocks().getNumPartitions())
            .filter(each -> before[each] <= row)
            .max()
            .orElseThrow();
    long place = row - before[partition];
    records.parse(
        fields,
        row + 1,
        (record, out) -> {
          if (TaskContext.getPartitionId() == partition && out.allRows() == place) {
            throw record.fault(column, problem);
          }
          out.endRow(null);
        });
  }

  /** R and pandas give their index no name. */
  private List<String> header() {
    return records.names().stream().filter(name -> !name.isEmpty()).toList();
  }

  private int find(String name) {
    List<String> header = records.names();
    int count = Collections.frequency(header, name);
    if (count > 1) {
      throw source.fault(
          "it has %d columns named %s. Rename or remove all but one."
              .formatted(count, Messages.quote(name)));
    }
    if (count == 0) {
      throw source.fault(
          "it has no column %s. %s Correct the name, or add the column."
              .formatted(Messages.quote(name), RegressionFormula.advice(name, header())));
    }
    return header.indexOf(name);
  }

  private Stream<String> firstCells(int column) {
    return records.sample().stream().map(record -> record.get(fields[column]));
  }

  private List<CellType> firstTypes() {
    List<CellType> types = new ArrayList<>(asked);
    for (int column = 0; column < fields.length; column++) {
      if (asked.get(column) == CellType.ANY) {
        types.set(column, CellType.ANY.judge(firstCells(column).toList()));
      } else if (asked.get(column) == CellType.LEVELS) {
        types.set(column, CellType.TEXT);
      }
    }
    return types;
  }

  private Scan parse(List<CellType> types) throws IOException {
    Scan scan = records.parse(fields, source.options.limit, new TypedCells(asked, types));
    if (scan.findings().rows == 0) {
      throw source.fault(Limits.NO_ROWS);
    }
    return scan;
  }

  /** Notes a total, and labels that look like one but would be fitted as two. */
  private void noteSlips(String column, Set<String> cells) {
    cells.stream()
        .filter(cell -> TableTotals.isNamed(cell) && !cell.equalsIgnoreCase("all"))
        .findFirst()
        .ifPresent(
            cell ->
                source.note(
                    "The column %s has %s, which was read as data. If its row sums others, remove it."
                        .formatted(Messages.quote(column), Messages.quote(cell))));
    Map<String, String> byLook = new HashMap<>();
    for (String cell : cells) {
      String look = Normalizer.normalize(cell, Normalizer.Form.NFKC).toLowerCase(Locale.ROOT);
      String alike = byLook.put(UNSEEN.matcher(look).replaceAll(""), cell);
      if (alike != null) {
        source.note(
            "The column %s has both %s and %s, which were kept apart. If they are one, spell them alike."
                .formatted(Messages.quote(column), Messages.quote(alike), Messages.quote(cell)));
        return;
      }
    }
  }

  private static Iterator<List<Set<String>>> distinctTexts(RowCursor rows, int count) {
    List<Set<String>> seen =
        Stream.<Set<String>>generate(LinkedHashSet::new)
            .limit(count)
            .collect(toCollection(ArrayList::new));
    int full = 0;
    while (full < count && rows.advance()) {
      String[] texts = TypedTable.texts(rows);
      for (int text = 0; text < count; text++) {
        Set<String> own = seen.get(text);
        if (own.size() < CELLS_JUDGED && own.add(texts[text]) && own.size() == CELLS_JUDGED) {
          full++;
        }
      }
    }
    return List.of(seen).iterator();
  }

  private record TypedCells(List<CellType> asked, List<CellType> types)
      implements RowMaker<RecordFields> {
    @Override
    public void make(RecordFields record, RowBuilder out) {
      StringJoiner texts = new StringJoiner(String.valueOf(BETWEEN_TEXTS));
      for (int column = 0; column < types.size(); column++) {
        if (types.get(column).isText()) {
          texts.add(text(record, column));
        } else {
          out.addUnchecked(column, number(record, column));
        }
      }
      out.endRow(texts.toString());
    }

    private String text(RecordFields record, int column) {
      String text = record.text(column);
      if (text.indexOf(BETWEEN_TEXTS) >= 0) {
        throw record.fault(column, "it holds a zero character, which is no text. Remove it.");
      }
      if (CellType.isMissingText(text)) {
        return "";
      }
      return types.get(column) == CellType.ID ? Numbers.asWhole(text) : text;
    }

    private double number(RecordFields record, int column) {
      double value = record.number(column);
      boolean isLogical = types.get(column) == CellType.LOGICAL;
      boolean fits = isLogical ? value == 0 || value == 1 : Math.abs(value) < -Numbers.NOT_A_NUMBER;
      if (fits || Double.isNaN(value)) {
        return value;
      }
      throw record.fault(
          column,
          "%s is not %s. Correct it, or leave it empty if it is unknown.%s"
              .formatted(
                  Messages.quote(record.text(column)),
                  isLogical ? "TRUE or FALSE" : Double.isInfinite(value) ? "finite" : "a number",
                  asked.get(column) == CellType.ANY && !Double.isInfinite(value)
                      ? " If the column holds categories, put it in factor()."
                      : ""));
    }
  }
}
