package sparksvi.internal.io.records;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.Messages;
import sparksvi.internal.data.Schema;
import sparksvi.internal.io.file.Limits;
import sparksvi.internal.io.file.Numbers;
import sparksvi.internal.io.records.RecordSource.RecordFields;
import sparksvi.internal.io.rows.ParsedMatrix;
import sparksvi.internal.io.rows.ReadContext;
import sparksvi.internal.io.rows.RowBuilder;
import sparksvi.internal.io.rows.RowParser.RowMaker;

/** Records that are rows of the matrix, with a field for each column. Each task has a copy. */
public final class PlainTable implements RowMaker<RecordFields> {
  private static final long serialVersionUID = 1L;

  /** The cells of the values, then those that must stay empty, and last any name's. */
  private final int[] fields;

  private final int columns;
  private final boolean hasNames;
  private final boolean dropsBookkeeping;
  private final @Nullable String leadingTotal;
  private TableTotals totals = new TableTotals(0);
  private double[] values = {};
  private boolean mayBeHeader;

  private PlainTable(ReadContext source, RecordSource records) {
    int[] roles = new CellRoles(source, records).assign();
    int[] cells = IntStream.range(0, roles.length).filter(cell -> roles[cell] >= 0).toArray();
    int name = ArrayUtils.indexOf(roles, CellRoles.NAME);
    fields =
        IntStream.concat(
                Arrays.stream(cells),
                IntStream.of(CellRoles.VALUELESS, CellRoles.NAME)
                    .flatMap(role -> ArrayUtils.indexesOf(roles, role).stream()))
            .toArray();
    columns = Limits.columns(cells.length, source.location);
    hasNames = name >= 0;
    dropsBookkeeping = hasNames && !source.options.keepBookkeeping;
    List<List<String>> body = records.sample();
    String first = hasNames && !body.isEmpty() ? body.get(0).get(name) : "";
    leadingTotal = TableTotals.leads(body, cells, first) ? first : null;

    mayBeHeader = records.names().isEmpty();
  }

  public static ParsedMatrix read(ReadContext source, RecordSource records) throws IOException {
    PlainTable table = new PlainTable(source, records);
    List<String> labels = records.names();
    if (Bookkeeping.isFeatureCounts(labels) && !source.options.transpose) {
      source.note("The rows are genes. --transpose makes the samples the rows.");
    }
    List<String> names =
        labels.isEmpty()
            ? labels
            : Arrays.stream(table.fields, 0, table.columns).mapToObj(labels::get).toList();
    return new ParsedMatrix(
        records.parse(table.fields, source.options.rowsToParse(), table),
        Schema.of(table.columns, names));
  }

  @Override
  public void make(RecordFields record, RowBuilder out) {
    if (values.length == 0) {
      values = new double[columns];
      totals = new TableTotals(dropsBookkeeping ? columns : 0);
    }
    String name = hasNames ? record.text(fields.length - 1) : null;
    for (int column = 0; column < columns; column++) {
      double value = record.number(column);
      if (value == Numbers.NOT_A_NUMBER) {
        throw record.fault(column, notANumber(record.text(column), fields[column] + 1));
      }
      values[column] = value;
    }
    mayBeHeader = false;
    if (name != null && dropsBookkeeping && isBookkeeping(name, out)) {
      return;
    }
    for (int column = 0; column < columns; column++) {
      if (values[column] != 0 && !out.add(column, values[column])) {
        throw record.fault(column, out.objection(record.text(column), values[column]));
      }
    }
    for (int field = columns; field < fields.length - (hasNames ? 1 : 0); field++) {
      if (!Double.isNaN(record.number(field))) {
        throw record.fault(
            field,
            "%s stands in a column that has no values in the first lines. Pass --missing if those are unknown, write 0 if they mean none, or pass --drop-columns %d."
                .formatted(Messages.quote(record.text(field)), fields[field] + 1));
      }
    }
    out.endRow(name);
  }

  private boolean isBookkeeping(String name, RowBuilder out) {
    if (Bookkeeping.isSummary(name)) {
      out.note(
          "Left out as bookkeeping: rows such as __no_feature and N_unmapped, which count the reads of no gene. --keep-bookkeeping keeps them.");
      return true;
    }
    boolean isTotal = name.equals(leadingTotal) || totals.isTotal(values, name);
    if (isTotal) {
      out.note(
          "The row %s sums others, and was left out. --keep-bookkeeping keeps it."
              .formatted(Messages.quote(name)));
    } else if (name.equalsIgnoreCase("total")) {
      out.note(
          "The row %s does not sum those above it, so it was taken for data."
              .formatted(Messages.quote(name)));
    }
    return isTotal;
  }

  private String notANumber(String text, int cell) {
    if (text.startsWith("[")) {
      return Messages.quote(text) + " is a list. If it lists items, pass --triples ROW,COLUMN.";
    }
    return "%s is not a number. %s or, if the column is not data, pass %s."
        .formatted(
            Messages.quote(text),
            mayBeHeader ? "Pass --header if this line names the columns" : "Correct it",
            cell == 1 ? "--row-names" : "--drop-columns " + cell);
  }
}
