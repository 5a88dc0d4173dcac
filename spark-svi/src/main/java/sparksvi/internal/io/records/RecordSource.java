package sparksvi.internal.io.records;

import java.io.IOException;
import java.util.List;
import sparksvi.BadInputException;
import sparksvi.internal.io.rows.RowParser.RowMaker;
import sparksvi.internal.io.rows.Scan;

/** An input of records with fields, from which triples or a column of text can be picked. */
public interface RecordSource {
  /** Returns the fields' names, or none if they go by position alone. */
  List<String> names();

  default int width() {
    return names().size();
  }

  /** Returns the first records, with the text of every field. */
  List<List<String>> sample();

  /** Makes a row of each of the first {@code limit} records, from the fields at these indexes. */
  Scan parse(int[] fields, long limit, RowMaker<RecordFields> maker) throws IOException;

  /** The picked fields of one record, numbered in the order in which they were picked. */
  interface RecordFields {
    /** Returns a field as text, which is empty for a null. A list's items are joined by spaces. */
    String text(int field);

    /** Returns a field as {@link sparksvi.internal.io.file.Numbers} would. */
    double number(int field);

    /** Returns an error that names the place of a field. */
    BadInputException fault(int field, String problem);
  }
}
