package sparksvi.internal.io.records;

import java.io.Serializable;
import sparksvi.BadInputException;
import sparksvi.internal.io.rows.RowBuilder;

/** The picked fields of one record, numbered in the order in which they were picked. */
public interface RecordFields {
  /** Adds one row for a record, and ends it. */
  interface RowMaker extends Serializable {
    void make(RecordFields record, RowBuilder out);
  }

  /** Returns a field as text, which is empty for a null. A list's items are joined by spaces. */
  String text(int field);

  /** Returns a field as {@link sparksvi.internal.io.file.Numbers} would. */
  double number(int field);

  /** Returns an error that names the place of a field. */
  BadInputException fault(int field, String problem);
}
