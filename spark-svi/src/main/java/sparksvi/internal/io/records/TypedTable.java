package sparksvi.internal.io.records;

import java.io.IOException;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.io.function.IOSupplier;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.io.rows.ReadContext;
import sparksvi.internal.io.rows.RowCursor;
import sparksvi.internal.io.rows.Scan;

/** Named columns that have been parsed, checked and cached. Closing the table releases them. */
public record TypedTable(
    ReadContext source, TypedRecords origin, Scan scan, List<String> names, List<CellType> types)
    implements AutoCloseable {

  private static final Pattern ABOUT_A_ROW =
      Pattern.compile("(?s)In row ([\\d,]+), counted from 0, (.*)");

  public long rows() {
    return scan.findings().rows;
  }

  /** The rows in their order, with a null for each missing cell. */
  public Dataset<Row> dataFrame() {
    StructType schema = new StructType();
    for (int column = 0; column < names.size(); column++) {
      schema = schema.add(names.get(column), types.get(column).inSpark());
    }
    CellType[] known = types.toArray(CellType[]::new);
    return source
        .session
        .get()
        .createDataFrame(scan.mapRows(rows -> unpacked(rows, known)), schema);
  }

  /** Does some work on the rows. If it refuses one by its number, the error gets its line. */
  public <T> T naming(IOSupplier<T> work) throws IOException {
    try {
      return work.get();
    } catch (Exception failure) { // Scala throws SparkException without declaring it.
      Matcher fault =
          ABOUT_A_ROW.matcher(
              BadInputException.behind(failure).map(Throwable::getMessage).orElse(""));
      if (fault.matches()) {
        String problem = fault.group(2);
        int column =
            IntStream.range(0, names.size())
                .filter(each -> problem.contains(Messages.quote(names.get(each))))
                .findFirst()
                .orElse(0);
        origin.refuseRow(scan, Long.parseLong(fault.group(1).replace(",", "")), column, problem);
      }
      throw failure;
    }
  }

  @Override
  public void close() {
    source.release();
  }

  static String[] texts(RowCursor rows) {
    String joined = Objects.requireNonNull(rows.name());
    return joined.isEmpty()
        ? new String[] {""}
        : StringUtils.splitPreserveAllTokens(joined, TypedRecords.BETWEEN_TEXTS);
  }

  private static Iterator<Row> unpacked(RowCursor rows, CellType[] types) {
    return Stream.iterate(rows.advance(), has -> has, had -> rows.advance())
        .map(has -> row(rows, types))
        .iterator();
  }

  private static Row row(RowCursor rows, CellType[] types) {
    Object[] cells = new Object[types.length];
    String[] texts = texts(rows);
    int text = 0;
    int entry = 0;
    for (int column = 0; column < types.length; column++) {
      if (types[column].isText()) {
        cells[column] = StringUtils.defaultIfEmpty(texts[text++], null);
        continue;
      }
      double value = entry < rows.size() && rows.column(entry) == column ? rows.value(entry++) : 0;
      if (!Double.isNaN(value)) {
        cells[column] = types[column] == CellType.LOGICAL ? (Object) (value == 1) : (Object) value;
      }
    }
    return RowFactory.create(cells);
  }
}
