package sparksvi.internal.regression;

import static org.apache.spark.sql.functions.abs;
import static org.apache.spark.sql.functions.isnan;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.regexp_replace;
import static org.apache.spark.sql.functions.rint;
import static org.apache.spark.sql.functions.when;

import java.util.Arrays;
import java.util.List;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.BooleanType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DateType;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.DoubleType;
import org.apache.spark.sql.types.FloatType;
import org.apache.spark.sql.types.NullType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructType;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.formula.Coding;
import sparksvi.internal.formula.ColumnType;
import sparksvi.internal.formula.RegressionFormula;
import sparksvi.internal.formula.RowCells;
import sparksvi.internal.formula.RowSource;
import sparksvi.internal.mixed.MixedFields;
import sparksvi.internal.score.FrameColumns;
import sparksvi.internal.spark.RowFold;

/** A frame's columns as a formula reads them. */
public final class FormulaFrame {
  private FormulaFrame() {}

  /** Refuses a column of a type that a formula cannot use. */
  public static Coding blankCoding(StructType schema, List<String> columns) {
    return Coding.blank(columns, columns.stream().map(name -> type(schema, name)).toList());
  }

  /** Reads these columns, in this order. */
  public static RowSource source(Dataset<?> data, List<String> columns) {
    return new RowFold<>(
        FrameColumns.select(data, columns.toArray(String[]::new)),
        columns.size(),
        FormulaFrame::fill);
  }

  static void fill(Row row, RowCells cells) {
    fill(row, row.length(), cells);
  }

  /** Copies the first so many columns. */
  static void fill(Row row, int columns, RowCells cells) {
    for (int column = 0; column < columns; column++) {
      cells.set(column, row.get(column));
    }
  }

  /** Refuses new data that lacks a column, or has text where the fit computed with numbers. */
  static void require(StructType schema, Coding coding, String name, boolean isLabel) {
    List<String> available = List.of(schema.fieldNames());
    if (!available.contains(name)) {
      throw new BadInputException(
          "The model needs the column %s, which the data does not have. %s Rename it, or add it."
              .formatted(Messages.quote(name), RegressionFormula.advice(name, available)));
    }
    boolean wasNumber = isNumeric(coding.types().get(coding.columns().indexOf(name)));
    if (!isNumeric(type(schema, name)) && wasNumber && !isLabel) {
      throw new BadInputException(
          "The column %s has the type %s, and in the fit it had numbers or booleans. Cast it."
              .formatted(Messages.quote(name), schema.apply(name).dataType().simpleString()));
    }
  }

  static boolean isNumeric(ColumnType type) {
    return type == ColumnType.NUMBER || type == ColumnType.BOOLEAN;
  }

  static Column isPresent(StructType schema, String name) {
    Column column = FrameColumns.column(name);
    return isFloating(schema.apply(name).dataType())
        ? column.isNotNull().and(isnan(column).unary_$bang())
        : column.isNotNull();
  }

  /** The label of a group of some columns. One with a missing part is predicted, but is unused. */
  static Column label(StructType schema, List<String> names) {
    return functions.concat_ws(
        MixedFields.JOINER, names.stream().map(name -> label(schema, name)).toArray(Column[]::new));
  }

  /** As the engine spells it, so that 3 and 3.0 are one group. */
  private static Column label(StructType schema, String name) {
    Column column = FrameColumns.column(name);
    Column text = column.cast("string");
    DataType type = schema.apply(name).dataType();
    if (type instanceof DecimalType) {
      return regexp_replace(text, "\\.0*$|(\\.\\d*[1-9])0+$", "$1");
    }
    return isFloating(type)
        ? when(
                rint(column).equalTo(column).and(abs(column).lt(lit(1e15))),
                column.cast("long").cast("string"))
            .otherwise(text)
        : text;
  }

  private static boolean isFloating(DataType type) {
    return type instanceof DoubleType || type instanceof FloatType;
  }

  private static ColumnType type(StructType schema, String name) {
    if (Arrays.stream(schema.fieldNames()).filter(name::equals).count() > 1) {
      throw new BadInputException(
          "The data has two columns named %s. Drop or rename one.".formatted(Messages.quote(name)));
    }
    DataType type = schema.apply(name).dataType();
    if (type instanceof NumericType || type instanceof NullType) {
      return ColumnType.NUMBER;
    } else if (type instanceof BooleanType) {
      return ColumnType.BOOLEAN;
    } else if (type instanceof StringType) {
      return ColumnType.TEXT;
    } else if (type instanceof DateType) {
      return ColumnType.DATE;
    }
    throw new BadInputException(
        "The column %s has the type %s, which a formula cannot use. Make it numbers, booleans or text."
            .formatted(Messages.quote(name), type.simpleString()));
  }
}
