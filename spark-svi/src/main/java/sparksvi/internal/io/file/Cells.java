package sparksvi.internal.io.file;

import com.univocity.parsers.common.TextParsingException;
import com.univocity.parsers.csv.CsvParser;
import com.univocity.parsers.csv.CsvParserSettings;
import com.univocity.parsers.csv.UnescapedQuoteHandling;
import java.util.AbstractList;
import java.util.Arrays;
import java.util.regex.Pattern;
import org.apache.commons.lang3.ArrayUtils;
import org.jspecify.annotations.Nullable;

/**
 * The cells of one record of delimited text. Spark's CSV library, univocity, reads it as far as its
 * last quote. The cells after that are kept as ranges of the record, so that a row of counts makes
 * no strings, which halves the time. A space as the delimiter stands for any run of blanks.
 */
public final class Cells extends AbstractList<String> {
  /** The delimiter that stands for two colons, which MovieLens puts between its cells. */
  public static final char TWO_COLONS = '\u2237';

  public static final char NO_QUOTE = '\0';

  /** The library closes an open quote in silence, but then this last cell does not come back. */
  private static final String PROBE = "end";

  private static final Pattern BACKSLASH_ESCAPE = Pattern.compile("\\\\\"(?=[^\",;|:\\s]| \\p{L})");

  /** Whether the file is known to escape quotes with a backslash. A record may also show it. */
  public boolean hasBackslashEscapes;

  private final char delimiter;
  private final char quote;

  /** Splitting stops one cell past a table's limit, which is enough to refuse it. */
  private final int mostCells;

  private @Nullable CsvParser parser;
  private char parserEscape;
  private int parserCapacity;

  private String record = "";

  /** The cells that the library has read are the first {@code quoted} of these. */
  private String[] parsed = {};

  private int quoted;

  /** The i-th cell after those lies from {@code bounds[2 * i]} up to {@code bounds[2 * i + 1]}. */
  private int[] bounds = new int[64];

  private int ranges;

  private Cells(char delimiter, char quote, int mostCells) {
    this.delimiter = delimiter;
    this.quote = quote;
    this.mostCells = mostCells;
  }

  public Cells(char delimiter, char quote) {
    this(delimiter, quote, Limits.CELLS + 1);
  }

  /** Returns a splitter for the sparse formats, in which a quote means nothing. */
  public static Cells words() {
    return new Cells(' ', NO_QUOTE, Integer.MAX_VALUE);
  }

  /** Returns the cells as they are now, for keeping. */
  public Cells copy() {
    Cells copy = new Cells(delimiter, quote, mostCells);
    copy.record = record;
    copy.parsed = parsed;
    copy.quoted = quoted;
    copy.bounds = Arrays.copyOf(bounds, 2 * ranges);
    copy.ranges = ranges;
    return copy;
  }

  /** Splits a record, and returns false if it ends inside quotes. */
  public boolean split(String line) {
    record = delimiter == TWO_COLONS ? line.replace("::", String.valueOf(TWO_COLONS)) : line;
    quoted = 0;
    ranges = 0;
    int next = 0;
    if (quote != NO_QUOTE && record.indexOf(quote) >= 0) {
      next = cellEnd(record.lastIndexOf(quote));
      if (!parse(record.substring(0, next++))) {
        return false;
      }
    }
    for (int length = record.length(); next <= length && ranges < mostCells; next++) {
      while (next < length && isPadding(record.charAt(next))) {
        next++;
      }
      if (next < length || delimiter != ' ') {
        int start = next;
        next = cellEnd(start);
        append(start, next);
      }
    }
    return true;
  }

  private boolean parse(String text) {
    boolean isEscaped =
        hasBackslashEscapes ? text.contains("\\" + quote) : showsBackslashEscape(text);
    char escape = isEscaped && quote == '"' ? '\\' : quote;
    if (parser == null || escape != parserEscape || text.length() > parserCapacity) {
      parserEscape = escape;
      parserCapacity = Math.max(parserCapacity, 2 * text.length() + 64);
      parser = new CsvParser(settings());
    }
    try {
      String spaced = delimiter == ' ' ? text.replace('\t', ' ') : text;
      parsed = parser.parseLine(spaced + delimiter + PROBE);
    } catch (TextParsingException tooManyCells) {
      parsed = new String[mostCells + 1];
      Arrays.fill(parsed, PROBE);
    }
    parsed = delimiter == ' ' ? ArrayUtils.removeAllOccurrences(parsed, null) : parsed;
    boolean isClosed = parsed[parsed.length - 1].equals(PROBE);
    quoted = parsed.length - (isClosed ? 1 : 0);
    return isClosed;
  }

  private CsvParserSettings settings() {
    CsvParserSettings settings = new CsvParserSettings();
    settings.getFormat().setDelimiter(delimiter);
    settings.getFormat().setQuote(quote);
    settings.getFormat().setQuoteEscape(parserEscape);
    settings.getFormat().setLineSeparator("\n");
    settings.setCommentProcessingEnabled(false);
    settings.setUnescapedQuoteHandling(UnescapedQuoteHandling.STOP_AT_DELIMITER);
    settings.setEmptyValue("");
    // Between the blanks of a run, there are no cells.
    settings.setNullValue(delimiter == ' ' ? null : "");
    settings.setMaxCharsPerColumn(-1);
    settings.setMaxColumns(Math.min(parserCapacity + 2, mostCells));
    settings.setInputBufferSize(Math.min(parserCapacity, 1 << 20));
    settings.setReadInputOnSeparateThread(false);
    return settings;
  }

  /**
   * Spark and R's write.table escape a quote with a backslash. RFC 4180 doubles it, so there a
   * quote after a backslash is followed by another, or ends its cell.
   */
  public static boolean showsBackslashEscape(String text) {
    return text.contains("\\\"") && BACKSLASH_ESCAPE.matcher(text).find();
  }

  private boolean isPadding(char c) {
    return c == ' ' || (c == '\t' && delimiter != '\t');
  }

  private int cellEnd(int from) {
    char other = delimiter == ' ' ? '\t' : delimiter;
    int end = from;
    while (end < record.length()
        && record.charAt(end) != delimiter
        && record.charAt(end) != other) {
      end++;
    }
    return end;
  }

  private void append(int start, int end) {
    if (2 * ranges == bounds.length) {
      bounds = Arrays.copyOf(bounds, 4 * ranges);
    }
    int trimmed = end;
    while (trimmed > start && isPadding(record.charAt(trimmed - 1))) {
      trimmed--;
    }
    bounds[2 * ranges] = start;
    bounds[2 * ranges++ + 1] = trimmed;
  }

  @Override
  public int size() {
    return quoted + ranges;
  }

  /** Returns the number of cells up to the last that is not empty. */
  public int filledSize() {
    int filled = size();
    while (filled > 0 && get(filled - 1).isEmpty()) {
      filled--;
    }
    return filled;
  }

  /** Returns where a cell that follows all quotes starts in the record. */
  public int start(int cell) {
    return bounds[2 * (cell - quoted)];
  }

  public int end(int cell) {
    return bounds[2 * (cell - quoted) + 1];
  }

  @Override
  public String get(int cell) {
    return cell < quoted ? parsed[cell] : record.substring(start(cell), end(cell));
  }

  public double number(int cell, Numbers numbers) {
    return cell < quoted
        ? numbers.parse(parsed[cell])
        : numbers.parse(record, start(cell), end(cell));
  }

  /** Returns the whole number from zero up that a word spells, or -1. */
  public long id(int word) {
    return Numbers.parseId(record, start(word), end(word));
  }
}
