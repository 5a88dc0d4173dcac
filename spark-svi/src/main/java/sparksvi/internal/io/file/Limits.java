package sparksvi.internal.io.file;

import sparksvi.BadInputException;

/** The sizes past which input is refused, before any memory is set aside for it. */
public final class Limits {
  public static final int COLUMNS = 1 << 24;

  /** The longest line, and the largest image file or document of raw text. */
  public static final int LINE_BYTES = 1 << 26;

  /** The most rows that a header may declare. */
  public static final int DECLARED_ROWS = Integer.MAX_VALUE - 8;

  private Limits() {}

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
