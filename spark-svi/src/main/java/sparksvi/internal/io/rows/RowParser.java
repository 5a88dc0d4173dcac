package sparksvi.internal.io.rows;

import java.io.IOException;
import java.io.Serializable;
import java.util.Iterator;

/** Parses rows one at a time, in a task. Bad input is a {@link sparksvi.BadInputException}. */
public interface RowParser {
  /** Adds the next record to {@code out}, as a row unless it is skipped. False ends the input. */
  boolean parseRow(RowBuilder out) throws IOException;

  /** Makes a task's parser. It travels there with what the driver has learned of the layout. */
  interface Factory<T> extends Serializable {
    RowParser open(T input) throws IOException;
  }

  /** Adds the row for an item, and ends it, unless the item is skipped. */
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
