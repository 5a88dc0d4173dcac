package sparksvi.internal.io.file;

import java.util.AbstractList;
import java.util.Arrays;

/**
 * The cells of one record of delimited text, kept as ranges of it so that a row of thousands of
 * counts makes no strings, which takes half the time of univocity. A space as the delimiter stands
 * for any run of spaces and tabs.
 */
public final class Cells extends AbstractList<String> {
  /** The delimiter that stands for two colons, which MovieLens puts between its cells. */
  public static final char TWO_COLONS = '\u2237';

  private final char delimiter;
  private final int mostCells;
  private final boolean readsQuotes;
  private String record = "";

  /** Cell i lies from {@code bounds[2 * i]} up to {@code bounds[2 * i + 1]}, with its quotes. */
  private int[] bounds = new int[64];

  private int size;

  private Cells(char delimiter, boolean readsQuotes, int mostCells) {
    this.mostCells = mostCells;
    this.delimiter = delimiter;
    this.readsQuotes = readsQuotes;
  }

  public static Cells separatedBy(char delimiter, boolean readsQuotes) {
    return new Cells(delimiter, readsQuotes, Integer.MAX_VALUE);
  }

  /** Returns a splitter that stops one cell past a table's limit, which is enough to refuse it. */
  public Cells forTable() {
    return new Cells(delimiter, readsQuotes, Limits.CELLS + 1);
  }

  /** Returns a splitter for the sparse formats, in which a quote means nothing. */
  public static Cells words() {
    return separatedBy(' ', false);
  }

  /** Splits a record, and returns false if it ends inside quotes. */
  public boolean split(String line) {
    String text = delimiter == TWO_COLONS ? line.replace("::", String.valueOf(TWO_COLONS)) : line;
    record = text;
    size = 0;
    int length = text.length();
    int next = 0;
    while (size < mostCells) {
      while (next < length && isPadding(text.charAt(next))) {
        next++;
      }
      if (next >= length && delimiter == ' ') {
        break;
      }
      int start = next;
      if (readsQuotes && next < length && text.charAt(next) == '"') {
        next = afterClosingQuote(next);
        if (next < 0) {
          append(start, length);
          return false;
        }
      }
      while (next < length && !endsCell(text.charAt(next))) {
        next++;
      }
      append(start, next);
      if (next++ == length) {
        break;
      }
    }
    return true;
  }

  private boolean isPadding(char c) {
    return c == ' ' || (c == '\t' && delimiter != '\t');
  }

  private boolean endsCell(char c) {
    return c == delimiter || (c == '\t' && delimiter == ' ');
  }

  private int afterClosingQuote(int opening) {
    int quote = record.indexOf('"', opening + 1);
    while (quote >= 0 && (record.startsWith("\"", quote + 1) || isEscaped(quote))) {
      quote = record.indexOf('"', quote + (isEscaped(quote) ? 1 : 2));
    }
    return quote < 0 ? -1 : quote + 1;
  }

  /** R's write.table escapes a quote with a backslash. Elsewhere a cell may just end with one. */
  private boolean isEscaped(int quote) {
    if (record.charAt(quote - 1) != '\\' || quote + 1 == record.length()) {
      return false;
    }
    int run = quote;
    while (run < record.length() && record.charAt(run) == '"') {
      run++;
    }
    boolean cellEnds = run == record.length() || endsCell(record.charAt(run));
    return (run - quote) % 2 == 1 ? !cellEnds || delimiter == ' ' : cellEnds;
  }

  private void append(int start, int end) {
    if (2 * size == bounds.length) {
      bounds = Arrays.copyOf(bounds, 4 * size);
    }
    int trimmed = end;
    while (trimmed > start && isPadding(record.charAt(trimmed - 1))) {
      trimmed--;
    }
    bounds[2 * size] = start;
    bounds[2 * size + 1] = trimmed;
    size++;
  }

  @Override
  public int size() {
    return size;
  }

  /** Returns the number of cells up to the last that is not empty. */
  public int filledSize() {
    int filled = size;
    while (filled > 0 && get(filled - 1).isEmpty()) {
      filled--;
    }
    return filled;
  }

  public int start(int cell) {
    return bounds[2 * cell];
  }

  public int end(int cell) {
    return bounds[2 * cell + 1];
  }

  public boolean isQuoted(int cell) {
    return readsQuotes
        && end(cell) - start(cell) >= 2
        && record.charAt(start(cell)) == '"'
        && record.charAt(end(cell) - 1) == '"';
  }

  /** Returns a cell's text without its quotes. */
  @Override
  public String get(int cell) {
    if (!isQuoted(cell)) {
      return record.substring(start(cell), end(cell));
    }
    String inner = record.substring(start(cell) + 1, end(cell) - 1);
    return inner.contains("\"\"") ? inner.replace("\"\"", "\"") : inner.replace("\\\"", "\"");
  }

  public double number(int cell, Numbers numbers) {
    int quotes = isQuoted(cell) ? 1 : 0;
    return numbers.parse(record, start(cell) + quotes, end(cell) - quotes);
  }

  /** Returns the whole number from zero up that a cell spells, or -1. */
  public long id(int cell) {
    return Numbers.parseId(record, start(cell), end(cell));
  }
}
