package sparksvi.internal.io.records;

import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import sparksvi.BadInputException;
import sparksvi.internal.io.file.Numbers;
import sparksvi.internal.io.rows.RowParser.RowMaker;
import sparksvi.internal.io.rows.Scan;

/**
 * An input of records with fields, which can be read as a plain table, as triples, as text or by
 * name.
 */
public interface RecordSource {
  /** Returns the fields' names, or none if they go by position alone. */
  List<String> names();

  default int width() {
    return names().size();
  }

  /** Returns the fields that cannot be a plain table's values, such as pandas's index. */
  default IntStream annotations() {
    return IntStream.empty();
  }

  /** Whether the format itself says that a field is text, whatever its cells spell. */
  default boolean isDeclaredText(int field) {
    return false;
  }

  /** Returns the first records, with the text of every field. */
  List<List<String>> sample();

  /** Makes the first {@code limit} rows of the records, from the fields at these indexes. */
  Scan parse(int[] fields, long limit, RowMaker<RecordFields> maker) throws IOException;

  /** The picked fields of one record, numbered in the order in which they were picked. */
  interface RecordFields {
    /** Returns a field as text, which is empty for a null. A list's items are joined by spaces. */
    String text(int field);

    /** Returns the items of a field that is a list, or else its text alone. */
    default List<String> items(int field) {
      return List.of(text(field));
    }

    /** Returns a field as {@link Numbers} would. */
    default double number(int field) {
      return Numbers.PLAIN.parse(text(field));
    }

    /** Returns the location of the record's file. */
    String file();

    /** Returns an error that names the place of a field. */
    BadInputException fault(int field, String problem);
  }
}
