package sparksvi.internal.io.parquet;

import static org.apache.spark.sql.functions.lit;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.BooleanType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.data.Schema;
import sparksvi.internal.io.file.Limits;
import sparksvi.internal.io.rows.MatrixRow;
import sparksvi.internal.io.rows.ParsedMatrix;
import sparksvi.internal.io.rows.ReadContext;
import sparksvi.internal.io.rows.RowBuilder;
import sparksvi.internal.io.rows.Scan;
import sparksvi.internal.score.FrameColumns;

/** A frame whose rows are in one column, of ML vectors or of arrays. */
public final class ParquetVectors {
  // The positions of the columns that are selected.
  private static final int VALUES = 0;
  private static final int NAME = 1;

  private ParquetVectors() {}

  public static boolean isIn(FrameRecords records) {
    return !where(records.frame, ParquetVectors::holdsVectors).isEmpty();
  }

  public static ParsedMatrix read(ReadContext source, FrameRecords records) {
    Dataset<Row> data = records.frame;
    String features = featuresColumn(source, where(data, ParquetVectors::holdsVectors));
    Column rowNames = nameColumn(source, where(data, ParquetVectors::holdsNames));
    boolean isArray = data.schema().apply(features).dataType() instanceof ArrayType;
    Column stored = FrameColumns.column(features);
    Column values = (isArray ? stored.cast("array<double>") : stored).as("values");
    List<Row> first =
        records.run(
            () ->
                data.select(values)
                    .where(isArray ? "size(values) > 0" : "values is not null")
                    .takeAsList(1));
    if (first.isEmpty()) {
      throw source.fault("there are no rows with a value in " + features + ".");
    }
    int columns = Limits.columns(vector(first.get(0)).size(), source.location);
    List<String> names =
        isArray ? List.of() : FrameColumns.features(data.schema(), features).names();
    boolean isPlaced = records.parquet != null;
    Scan scan =
        records.scan(
            List.of(features),
            new Column[] {values, rowNames.cast("string").as("name")},
            source.options.rowsToParse(),
            (row, out) -> addRow(row, isPlaced, columns, out));
    return new ParsedMatrix(scan, Schema.of(columns, names.size() == columns ? names : List.of()));
  }

  private static String featuresColumn(ReadContext source, List<String> usable) {
    String usual = usable.size() == 1 ? usable.get(0) : MatrixRow.FEATURES;
    String wanted = Objects.requireNonNullElse(source.options.featuresColumn, usual);
    if (!usable.contains(wanted)) {
      throw source.fault("pass --features-column with one of " + show(usable) + ".");
    }
    return wanted;
  }

  static boolean holdsVectors(StructField field) {
    return field.dataType().equals(SQLDataTypes.VectorType())
        || (field.dataType() instanceof ArrayType array
            && (array.elementType() instanceof NumericType
                || array.elementType() instanceof BooleanType));
  }

  private static boolean holdsNames(StructField field) {
    return field.dataType() instanceof StringType || field.dataType() instanceof NumericType;
  }

  private static Column nameColumn(ReadContext source, List<String> usable) {
    String given = source.options.nameColumn;
    String wanted = given != null ? given : usable.contains(MatrixRow.NAME) ? MatrixRow.NAME : "id";
    if (usable.contains(wanted)) {
      return FrameColumns.column(wanted);
    }
    if (given != null) {
      throw source.fault("--name-column must be one of " + show(usable) + ".");
    }
    if (!usable.isEmpty()) {
      source.note("Rows have no names. --name-column takes them from one of " + show(usable) + ".");
    }
    return lit(null);
  }

  private static List<String> where(Dataset<Row> data, Predicate<StructField> test) {
    return Arrays.stream(data.schema().fields()).filter(test).map(StructField::name).toList();
  }

  private static List<String> show(List<String> names) {
    return names.stream().limit(10).map(Messages::quote).toList();
  }

  private static Vector vector(Row row) {
    return Objects.requireNonNull(FrameColumns.vector(row.get(VALUES)));
  }

  private static void addRow(Row row, boolean isPlaced, int columns, RowBuilder out) {
    if (row.isNullAt(VALUES)) {
      throw fault(row, isPlaced, "", "the whole row is null. Filter such rows out.");
    }
    Vector vector = vector(row);
    if (vector.size() != columns) {
      throw fault(
          row,
          isPlaced,
          "",
          "it has %s, but other rows have %d. If they list items, pass --triples ROW,COLUMN."
              .formatted(Messages.count(vector.size(), "value"), columns));
    }
    SparseVector entries = vector.toSparse();
    for (int i = 0; i < entries.indices().length; i++) {
      int column = entries.indices()[i];
      double value = entries.values()[i];
      if (!out.add(column, value)) {
        String text = Double.isNaN(value) ? "null or NaN" : Messages.number(value);
        throw fault(row, isPlaced, ", column " + (column + 1), out.objection(text, value));
      }
    }
    out.endRow(row.getString(NAME));
  }

  private static BadInputException fault(Row row, boolean isPlaced, String part, String problem) {
    return new BadInputException(FrameRecords.place(row, isPlaced) + part + ": " + problem);
  }
}
