package sparksvi.internal.io.events;

import java.io.IOException;
import java.util.Arrays;
import sparksvi.internal.Messages;
import sparksvi.internal.io.file.Numbers;
import sparksvi.internal.io.records.RecordSource;
import sparksvi.internal.io.records.RecordSource.RecordFields;
import sparksvi.internal.io.rows.LabelledColumns;
import sparksvi.internal.io.rows.ParsedMatrix;
import sparksvi.internal.io.rows.ReadContext;
import sparksvi.internal.io.rows.ReadOptions;
import sparksvi.internal.io.rows.RowBuilder;
import sparksvi.internal.io.rows.RowGathering;
import sparksvi.internal.io.rows.RowParser.RowMaker;
import sparksvi.internal.io.rows.Scan;
import sparksvi.internal.io.rows.ValueRule;

/**
 * A long table: each record has a row's id, a column's id and perhaps a value, which add up.
 *
 * <p>It takes two shuffles. One brings each row's records together, and the other restores the
 * order. The driver gets the column ids and a sample of positions, but no row ids.
 */
public final class TriplesFormat {
  private static final int VALUE = 2;

  private TriplesFormat() {}

  public static ParsedMatrix read(ReadContext source, RecordSource records) throws IOException {
    ReadOptions options = source.options;
    int[] fields =
        options.triples.stream()
            .mapToInt(
                field -> source.findColumn(field, "--triples", records.names(), records.width()))
            .toArray();
    if (Arrays.stream(fields).distinct().count() < fields.length) {
      throw source.fault(
          "--triples has a field twice. Give the row's, the column's and perhaps the value's.");
    }
    Event event = new Event(options.transpose ? 1 : 0, fields.length > VALUE, options.rule());
    Scan parts = records.parse(fields, Long.MAX_VALUE, event);
    return LabelledColumns.ofItems(source, RowGathering.byName(source, parts, options.limit));
  }

  /** Makes a part of a row of each record. {@code rowField} is 1 where the matrix is transposed. */
  private record Event(int rowField, boolean hasValue, ValueRule rule)
      implements RowMaker<RecordFields> {
    @Override
    public void make(RecordFields record, RowBuilder out) {
      String row = id(record, rowField);
      out.addUp(id(record, 1 - rowField), hasValue ? value(record) : 1);
      out.endRow(row);
    }

    private static String id(RecordFields record, int field) {
      String id = record.text(field);
      if (id.isEmpty()) {
        throw record.fault(field, "the id is empty. Give it one, or remove the record.");
      }
      return id;
    }

    private double value(RecordFields record) {
      double value = record.number(VALUE);
      if (value == Numbers.NOT_A_NUMBER) {
        throw record.fault(
            VALUE,
            Messages.quote(record.text(VALUE))
                + " is not a number. Correct it, or leave the value out of --triples to count each record as 1.");
      }
      if (!rule.accepts(value)) {
        throw record.fault(
            VALUE,
            rule.objection(record.text(VALUE), value)
                + " To count each record as 1, leave the value out of --triples.");
      }
      return value;
    }
  }
}
