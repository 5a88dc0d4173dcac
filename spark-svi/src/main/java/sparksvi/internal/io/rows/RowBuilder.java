package sparksvi.internal.io.rows;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.data.NameOverlap;
import sparksvi.internal.io.file.Lines;

/** Takes a parser's entries, holds each to the rule for values, and packs them into blocks. */
public final class RowBuilder {
  private static final int BLOCK_ROWS = 1 << 12;
  private static final int BLOCK_ENTRIES = 1 << 18;

  private final ValueRule rule;
  private int[] starts = new int[1 << 6];
  private long[] keys = new long[1 << 6];
  private final List<@Nullable String> names = new ArrayList<>();
  private int[] columns = new int[1 << 10];
  private double[] values = new double[1 << 10];
  private final BitSet unknown = new BitSet();
  private final Map<String, Label> labels = new LinkedHashMap<>();
  private boolean hasKeys;
  private int rows;
  private long allRows;
  private int entries;
  private double droppedFromRow;
  private int lastColumn = -1;
  private boolean ascending = true;
  private Findings findings = new Findings();

  /** A labelled block's column, and the last entry that it had. */
  private static final class Label {
    final int column;
    int entry = -1;

    Label(int column) {
      this.column = column;
    }
  }

  RowBuilder(ValueRule rule) {
    this.rule = rule;
  }

  /** Adds an entry to the open row, or returns false if its value is not allowed. */
  public boolean add(int column, double value) {
    if (!rule.accepts(value)) {
      return false;
    }
    addUnchecked(column, rule.apply(value));
    return true;
  }

  /** Adds an entry whose value has passed its rule, or will meet it in {@link #addUpRow}. */
  public void addUnchecked(int column, double value) {
    ascending &= column > lastColumn;
    lastColumn = column;
    append(column, value);
  }

  /**
   * Adds up the open row's entries where they repeat a column, and holds the sums to the rule.
   *
   * @param place names a column's entry, should its value be refused
   */
  public void addUpRow(IntFunction<String> place) {
    sortRow();
    int next = starts[rows];
    int end = entries;
    // The sums overwrite the entries, and never get ahead of them.
    entries = next;
    lastColumn = -1;
    while (next < end) {
      int column = columns[next];
      double sum = 0;
      while (next < end && columns[next] == column) {
        sum += values[next++];
      }
      if (!add(column, sum)) {
        throw new BadInputException(
            place.apply(column) + ": " + objection(Messages.number(sum), sum));
      }
    }
  }

  /** Counts a value of the open row whose column is left out. */
  void drop(double value) {
    droppedFromRow += Double.isNaN(value) ? 0 : Math.abs(rule.apply(value));
  }

  /** Adds to the open row's entry for a label. The rule for values applies later, to the sum. */
  public void addUp(String name, double value) {
    Label label = labels.get(name);
    if (label == null) {
      label = new Label(labels.size());
      labels.put(name, label);
    }
    if (label.entry >= starts[rows]) {
      values[label.entry] += value;
    } else {
      label.entry = entries;
      append(label.column, value);
    }
  }

  private void append(int column, double value) {
    if (entries == columns.length) {
      columns = Arrays.copyOf(columns, 2 * entries);
      values = Arrays.copyOf(values, 2 * entries);
    }
    columns[entries] = column;
    values[entries++] = value;
  }

  boolean needsCounts() {
    return rule.needsCounts();
  }

  /** Says why {@link #add} refused a value. */
  public String objection(String text, double value) {
    return rule.objection(text, value);
  }

  /** Sorts the open row, and returns a column that it has twice, or -1. */
  public int sortRow() {
    if (ascending) {
      return -1;
    }
    int start = starts[rows];
    double[] unsorted = Arrays.copyOfRange(values, start, entries);
    long[] order = new long[unsorted.length];
    Arrays.setAll(order, i -> (long) columns[start + i] << 32 | i);
    Arrays.sort(order);
    int repeated = -1;
    for (int i = 0; i < order.length; i++) {
      columns[start + i] = (int) (order[i] >> 32);
      values[start + i] = unsorted[(int) order[i]];
      if (i > 0 && columns[start + i] == columns[start + i - 1]) {
        repeated = columns[start + i];
      }
    }
    ascending = true;
    return repeated;
  }

  /** Ends a row that belongs at place {@code key} of the matrix, as a whole or as a part. */
  public void endKeyedRow(@Nullable String name, long key) {
    keys[rows] = key;
    hasKeys = true;
    endRow(name);
  }

  public void endRow(@Nullable String name) {
    if (labels.isEmpty()) {
      settleRow();
    } else {
      findings.nonZeros += entries - starts[rows];
    }
    findings.rows++;
    findings.named |= name != null;
    names.add(name);
    allRows++;
    if (++rows == starts.length) {
      starts = Arrays.copyOf(starts, 2 * rows);
      keys = Arrays.copyOf(keys, 2 * rows);
    }
    starts[rows] = entries;
  }

  /** Sorts the open row, tallies it and drops its zeros. */
  private void settleRow() {
    sortRow();
    int start = starts[rows];
    if (entries > start) {
      findings.smallestId = Math.min(findings.smallestId, columns[start]);
      findings.largestId = Math.max(findings.largestId, columns[entries - 1]);
    }
    int kept = start;
    double size = 0;
    for (int i = start; i < entries; i++) {
      if (values[i] != 0) {
        tally(values[i]);
        size += Double.isNaN(values[i]) ? 0 : Math.abs(values[i]);
        columns[kept] = columns[i];
        values[kept++] = values[i];
      }
    }
    entries = kept;
    lastColumn = -1;
    unknown.set(rows, NameOverlap.Loss.isUnknown(size, droppedFromRow));
    findings.kept += size;
    findings.dropped += droppedFromRow;
    droppedFromRow = 0;
  }

  private void tally(double value) {
    if (Double.isNaN(value)) {
      findings.missing++;
    } else {
      findings.nonZeros++;
      findings.total += value;
      findings.onlyCounts &= value > 0 && value == Math.rint(value);
    }
  }

  public void countListedEntry() {
    findings.listedEntries++;
  }

  public void note(String assumption) {
    findings.notes.add(assumption);
  }

  /** Returns the next line that is a row, for a format in which lines may have no names. */
  public @Nullable String nextLine(Lines lines) throws IOException {
    long before = lines.linesRead();
    String line = lines.nextUnless(Lines::isFiller);
    if (line != null && lines.linesRead() > before + 1) {
      note("Blank lines or comments were skipped, so row numbers differ from line numbers.");
    }
    return line;
  }

  void fail(String fault) {
    findings.fault = fault;
  }

  /** Returns how many rows the task has ended. */
  public long allRows() {
    return allRows;
  }

  public boolean isFull() {
    return rows >= BLOCK_ROWS || entries >= BLOCK_ENTRIES;
  }

  /** Returns the rows that have ended, and starts afresh. */
  ParsedBlock build() {
    findings.unknownRows = unknown.cardinality();
    ParsedBlock block =
        new ParsedBlock(
            Arrays.copyOf(starts, rows + 1),
            Arrays.copyOf(columns, starts[rows]),
            values,
            PackedNames.of(names),
            PackedNames.of(List.copyOf(labels.keySet())),
            Arrays.copyOf(keys, hasKeys ? rows : 0),
            unknown.stream().toArray(),
            findings);
    unknown.clear();
    names.clear();
    rows = 0;
    entries = 0;
    labels.clear();
    findings = new Findings();
    return block;
  }
}
