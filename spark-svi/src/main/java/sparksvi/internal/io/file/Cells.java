package sparksvi.internal.io.file;

import com.univocity.parsers.common.TextParsingException;
import com.univocity.parsers.csv.CsvParser;
import com.univocity.parsers.csv.CsvParserSettings;
import com.univocity.parsers.csv.UnescapedQuoteHandling;
import java.util.AbstractList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.apache.commons.lang3.StringUtils;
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

  private final char delimiter;
  private final char quote;

  /** Splitting stops one cell past a table's limit, which is enough to refuse it. */
  private final int mostCells;

  private @Nullable CsvParser parser;
  private char parserEscape;
  private int parserCapacity;

  private String record = "";
  private List<String> parsed = List.of();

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
    copy.bounds = Arrays.copyOf(bounds, 2 * ranges);
    copy.ranges = ranges;
    return copy;
  }

  /** Splits a record, and returns false if it ends inside quotes. */
  public boolean split(String line) {
    record = delimiter == TWO_COLONS ? line.replace("::", String.valueOf(TWO_COLONS)) : line;
    parsed = List.of();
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
    char escape = escapesByBackslash() ? '\\' : quote;
    if (parser == null || escape != parserEscape || text.length() > parserCapacity) {
      parserEscape = escape;
      parserCapacity = Math.max(parserCapacity, 2 * text.length() + 64);
      parser = new CsvParser(settings());
    }
    try {
      String spaced = delimiter == ' ' ? text.replace('\t', ' ') : text;
      // An empty cell that has no quotes comes as null.
      parsed =
          Arrays.stream(parser.parseLine(spaced + delimiter + PROBE))
              .filter(cell -> cell != null || delimiter != ' ')
              .map(cell -> Objects.requireNonNullElse(cell, ""))
              .toList();
    } catch (TextParsingException tooManyCells) {
      parsed = Collections.nCopies(mostCells, "");
      return true;
    }
    boolean isClosed = parsed.get(parsed.size() - 1).equals(PROBE);
    parsed = parsed.subList(0, parsed.size() - (isClosed ? 1 : 0));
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
    settings.setMaxCharsPerColumn(-1);
    settings.setMaxColumns(Math.min(parserCapacity + 2, mostCells));
    settings.setInputBufferSize(Math.min(parserCapacity, 1 << 20));
    settings.setReadInputOnSeparateThread(false);
    return settings;
  }

  /**
   * Spark and R's write.table escape a quote with a backslash, where RFC 4180 doubles it. They are
   * followed only if the quotes after the first backslash do not pair up as the RFC has them.
   */
  private boolean escapesByBackslash() {
    int first = record.indexOf("\\" + quote) + 1;
    int after = first;
    while (first > 0 && after < record.length() && record.charAt(after) == quote) {
      after++;
    }
    return first > 0
        && (cellEnd(after) == after ? StringUtils.countMatches(record, quote) : after - first) % 2
            == 1;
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
    return parsed.size() + ranges;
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
    return bounds[2 * (cell - parsed.size())];
  }

  public int end(int cell) {
    return bounds[2 * (cell - parsed.size()) + 1];
  }

  @Override
  public String get(int cell) {
    return cell < parsed.size() ? parsed.get(cell) : record.substring(start(cell), end(cell));
  }

  public double number(int cell, Numbers numbers) {
    return cell < parsed.size()
        ? numbers.parse(parsed.get(cell))
        : numbers.parse(record, start(cell), end(cell));
  }

  /** Returns the whole number from zero up that a word spells, or -1. */
  public long id(int word) {
    return Numbers.parseId(record, start(word), end(word));
  }
}
