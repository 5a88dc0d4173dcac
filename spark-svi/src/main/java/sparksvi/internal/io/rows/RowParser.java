package sparksvi.internal.io.rows;

import java.io.IOException;
import java.io.Serializable;
import java.util.Iterator;

/** Parses rows one at a time, in a task. Bad input is a {@link sparksvi.BadInputException}. */
public interface RowParser {
  /** Adds one row to {@code out} and ends it, or returns false if there are no more. */
  boolean parseRow(RowBuilder out) throws IOException;

  /** Makes a task's parser. It travels there with what the driver has learned of the layout. */
  interface Factory<T> extends Serializable {
    RowParser open(T input) throws IOException;
  }

  /** Adds one row for an item, and ends it. */
  interface RowMaker<T> extends Serializable {
    void make(T item, RowBuilder out) throws IOException;
  }

  /** Returns a parser that makes a row of each item. */
  static <T> RowParser each(Iterator<T> items, RowMaker<T> maker) {
    return out -> {
      boolean hasRow = items.hasNext();
      if (hasRow) {
        maker.make(items.next(), out);
      }
      return hasRow;
    };
  }
}
