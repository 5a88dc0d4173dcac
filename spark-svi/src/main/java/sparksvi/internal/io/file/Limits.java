package sparksvi.internal.io.file;

import java.util.Locale;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;

/** The sizes past which input is refused, before any memory is set aside for it. */
public final class Limits {
  public static final int COLUMNS = 1 << 24;

  /** The longest line, and the longest record of a table that spans lines. */
  public static final int LINE_BYTES = 32 << 20;

  /** The most cells in a record of a table. */
  public static final int CELLS = 1 << 22;

  /** The largest image file, and the largest file that is one document. */
  public static final int FILE_BYTES = 64 << 20;

  /** How many lists and objects of JSON may lie within one another. */
  public static final int NESTING = 500;

  /** The most rows that a header may declare. */
  public static final int DECLARED_ROWS = Integer.MAX_VALUE - 8;

  /** Empty rows cost memory but take no room in a list of entries, so their number is bounded. */
  private static final long FREE_ROWS = 1 << 20;

  private static final long ROWS_PER_ENTRY = 100;

  /** A file of any size may unpack to this many bytes. */
  private static final long FREE_BYTES = 1 << 25;

  // What a compressed file may expand to beyond those allowances, for each of its bytes. Real data
  // has under two rows for each, and a table of nearly all zeros up to a thousand bytes.
  private static final long ROWS_PER_BYTE = 10;
  private static final long TEXT_PER_BYTE = 5000;

  public static final String NO_ROWS =
      "there are no rows. Check that it is the right input, and was written whole.";

  private Limits() {}

  /** Says that something is past a limit in bytes, in words that follow it. */
  public static String longerThan(int bytes) {
    return "longer than the limit, " + (bytes >> 20) + " MiB.";
  }

  /** Refuses a file that has expanded to so many rows or lines. No plain file has as many. */
  public static void expandedRows(InputFile file, long rows) {
    if (rows > FREE_ROWS + ROWS_PER_BYTE * file.length) {
      throw expansion(file, Messages.count(FREE_ROWS, "row") + " plus " + ROWS_PER_BYTE);
    }
  }

  /** The same for so many bytes of text. */
  static void expandedText(InputFile file, long bytes) {
    if (bytes > FREE_BYTES + TEXT_PER_BYTE * file.length) {
      throw expansion(
          file, (FREE_BYTES >> 20) + " MiB plus " + Messages.count(TEXT_PER_BYTE, "byte"));
    }
  }

  private static BadInputException expansion(InputFile file, String limit) {
    return file.fault(
        "it expands past the limit, which is %s for each of its %s. If it is sound, save it as text without compression."
            .formatted(limit, Messages.count(file.length, "byte")));
  }

  /** Returns the number of rows that {@code place} claims, if so many entries make it credible. */
  public static int rows(long rows, long entries, String place) {
    if (rows < 0 || rows > Math.min(DECLARED_ROWS, FREE_ROWS + (double) ROWS_PER_ENTRY * entries)) {
      throw new BadInputException(
          "%s: the header claims %s for only %s, and the limit is %s plus %d for each value. If it is not damaged, leave out its empty rows."
              .formatted(
                  place,
                  Messages.count(rows, "row"),
                  Messages.count(entries, "value"),
                  Messages.count(FREE_ROWS, "row"),
                  ROWS_PER_ENTRY));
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
