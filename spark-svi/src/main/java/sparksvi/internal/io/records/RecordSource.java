package sparksvi.internal.io.records;

import java.io.IOException;
import java.util.List;
import sparksvi.internal.io.rows.Scan;

/** An input of records with fields, from which triples or a column of text can be picked. */
public interface RecordSource {
  /** Returns the fields' names, or none if they go by position alone. */
  List<String> names();

  int width();

  /** Returns the first records, with the text of every field. */
  List<List<String>> sample();

  /** Makes a row of each of the first {@code limit} records, from the fields at these indexes. */
  Scan parse(int[] fields, RecordFields.RowMaker maker, long limit) throws IOException;
}
