package sparksvi.internal.io.file;

import java.util.Locale;
import sparksvi.BadInputException;

/** The sizes past which input is refused, before any memory is set aside for it. */
public final class Limits {
  public static final int COLUMNS = 1 << 24;

  /** The longest line, and the largest image file or document of raw text. */
  public static final int LINE_BYTES = 1 << 26;

  /** The most rows that a header may declare. */
  public static final int DECLARED_ROWS = Integer.MAX_VALUE - 8;

  /** Empty rows cost memory but take no room in a list of entries, so their number is bounded. */
  private static final long FREE_ROWS = 1 << 20;

  private static final long ROWS_PER_ENTRY = 100;

  /** A file of any size may unpack to this many bytes. */
  private static final long FREE_BYTES = 1 << 25;

  private Limits() {}

  /** Returns the number of rows that {@code place} claims, if so many entries make it credible. */
  public static int rows(long rows, long entries, String place) {
    if (rows < 0 || rows > Math.min(DECLARED_ROWS, FREE_ROWS + (double) ROWS_PER_ENTRY * entries)) {
      throw new BadInputException(
          "%s: the header claims %s for only %s. It is damaged."
              .formatted(place, Messages.count(rows, "row"), Messages.count(entries, "value")));
    }
    return (int) rows;
  }

  /** Refuses content that is larger than its file by more than real data ever is. */
  public static void unpacked(InputFile file, double bytes, int bestRatio) {
    if (bytes < 0 || bytes > FREE_BYTES + (double) bestRatio * file.length) {
      throw file.fault(
          String.format(
              Locale.ROOT,
              "its %s claim to unpack to %,.0f, over %d times as many. If it is not damaged, save it without compression.",
              Messages.count(file.length, "byte"),
              bytes,
              bestRatio));
    }
  }

  /** Returns the number of columns that {@code place} claims, if it is within the limit. */
  public static int columns(long columns, String place) {
    if (columns < 1 || columns > COLUMNS) {
      throw new BadInputException(
          "%s: the matrix would have %s, but must have from 1 to %s."
              .formatted(
                  place, Messages.count(columns, "column"), Messages.count(COLUMNS, "column")));
    }
    return (int) columns;
  }
}
