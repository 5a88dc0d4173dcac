package sparksvi.internal.io.parquet;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.apache.spark.api.java.JavaRDD;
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
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.data.Schema;
import sparksvi.internal.io.file.InputFile;
import sparksvi.internal.io.file.Limits;
import sparksvi.internal.io.records.ContentGuess;
import sparksvi.internal.io.rows.MatrixRow;
import sparksvi.internal.io.rows.ParsedMatrix;
import sparksvi.internal.io.rows.ReadContext;
import sparksvi.internal.io.rows.RowBuilder;
import sparksvi.internal.io.rows.RowParser;
import sparksvi.internal.io.rows.RowParser.RowMaker;
import sparksvi.internal.io.rows.Scan;
import sparksvi.internal.score.FrameColumns;

/** Parquet files with a column of ML vectors or of arrays, read by Spark SQL. */
public final class ParquetFormat {
  // The positions of the columns that are selected.
  private static final int VALUES = 0;
  private static final int NAME = 1;

  private ParquetFormat() {}

  public static ParsedMatrix read(ReadContext source, List<InputFile> files) throws IOException {
    ParquetFiles parquet = new ParquetFiles(source, files);
    Dataset<Row> data = parquet.open(field -> holdsVectors(field) || holdsNames(field));
    if (where(data.schema().fields(), ParquetFormat::holdsVectors).isEmpty()) {
      throw ContentGuess.demandFlag(
          source,
          FrameRecords.ofParquet(source, files),
          "no column holds vectors or arrays of numbers, as VectorAssembler makes them");
    }
    return parquet.explaining(() -> readRows(source, parquet, data));
  }

  private static ParsedMatrix readRows(
      ReadContext source, ParquetFiles parquet, Dataset<Row> data) {
    StructField features = featuresField(source, data.schema().fields());
    StructField name = nameField(source, data.schema().fields());
    boolean isArray = features.dataType() instanceof ArrayType;
    Column values =
        (isArray
                ? FrameColumns.column(features.name()).cast("array<double>")
                : FrameColumns.column(features.name()))
            .as("values");
    Column rowNames =
        (name == null ? lit(null) : FrameColumns.column(name.name())).cast("string").as("name");
    List<Row> first = data.select(values).where(col("values").isNotNull()).takeAsList(1);
    if (first.isEmpty()) {
      throw source.fault("there are no rows with a value in " + features.name() + ".");
    }
    int columns = Limits.columns(vector(first.get(0)).size(), source.location);
    JavaRDD<Row> rows = parquet.inOrder(data, values, rowNames);
    RowMaker<Row> maker = (row, out) -> addRow(row, columns, out);
    List<String> names = isArray ? List.of() : attributeNames(data, features, columns);
    Scan scan =
        Scan.of(
            source,
            rows,
            source.options.rule(),
            source.options.rowsToParse(),
            (partition, part) -> RowParser.each(part, maker));
    return new ParsedMatrix(scan, Schema.of(columns, names));
  }

  private static StructField featuresField(ReadContext source, StructField[] fields) {
    String given = source.options.featuresColumn;
    List<StructField> usable = where(fields, ParquetFormat::holdsVectors);
    for (StructField field : usable) {
      if (field.name().equals(given == null ? MatrixRow.FEATURES : given)) {
        return field;
      }
    }
    if (given == null && usable.size() == 1) {
      return usable.get(0);
    }

    throw source.fault("pass --features-column with one of " + names(usable) + ".");
  }

  private static boolean holdsVectors(StructField field) {
    return field.dataType().equals(SQLDataTypes.VectorType())
        || (field.dataType() instanceof ArrayType array
            && (array.elementType() instanceof NumericType
                || array.elementType() instanceof BooleanType));
  }

  private static boolean holdsNames(StructField field) {
    return field.dataType() instanceof StringType || field.dataType() instanceof NumericType;
  }

  private static @Nullable StructField nameField(ReadContext source, StructField[] fields) {
    String given = source.options.nameColumn;
    List<StructField> usable = where(fields, ParquetFormat::holdsNames);
    for (String wanted : given == null ? List.of(MatrixRow.NAME, "id") : List.of(given)) {
      for (StructField field : usable) {
        if (field.name().equals(wanted)) {
          return field;
        }
      }
    }
    if (given != null) {
      throw source.fault("--name-column must be one of " + names(usable) + ".");
    }
    if (!usable.isEmpty()) {
      source.note(
          "Rows have no names. --name-column takes them from one of " + names(usable) + ".");
    }
    return null;
  }

  private static List<StructField> where(StructField[] fields, Predicate<StructField> test) {
    return Arrays.stream(fields).filter(test).toList();
  }

  private static List<String> names(List<StructField> fields) {
    return fields.stream().limit(10).map(field -> Messages.quote(field.name())).toList();
  }

  private static List<String> attributeNames(Dataset<Row> data, StructField field, int columns) {
    List<String> names = FrameColumns.features(data.schema(), field.name()).names();
    return names.size() == columns ? names : List.of();
  }

  private static Vector vector(Row row) {
    return Objects.requireNonNull(FrameColumns.vector(row.get(VALUES)));
  }

  private static void addRow(Row row, int columns, RowBuilder out) {
    if (row.isNullAt(VALUES)) {
      throw fault(row, "", "the whole row is null. Filter such rows out.");
    }
    Vector vector = vector(row);
    if (vector.size() != columns) {
      throw fault(
          row,
          "",
          "it has %s, but other rows have %d."
              .formatted(Messages.count(vector.size(), "value"), columns));
    }
    SparseVector entries = vector.toSparse();
    for (int i = 0; i < entries.indices().length; i++) {
      int column = entries.indices()[i];
      double value = entries.values()[i];
      if (!out.add(column, value)) {
        String text = Double.isNaN(value) ? "null or NaN" : Messages.number(value);
        throw fault(row, ", column " + (column + 1), out.objection(text, value));
      }
    }
    out.endRow(row.getString(NAME));
  }

  private static BadInputException fault(Row row, String part, String problem) {
    return new BadInputException(ParquetFiles.place(row) + part + ": " + problem);
  }
}
