package sparksvi.ml;

import java.util.Arrays;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;

/**
 * The columns that stages read and add. As in MLlib's LDA, data is a Vector or an array of numbers.
 */
final class Schemas {
  private Schemas() {}

  /** Returns what a data column's metadata says, having checked that the column can be read. */
  static ColumnInfo features(StructType schema, String name) {
    if (!Arrays.asList(schema.fieldNames()).contains(name)) {
      throw new BadInputException(
          "There is no column '%s' among %s. Name the column of vectors."
              .formatted(name, Arrays.toString(schema.fieldNames())));
    }
    StructField field = schema.apply(name);
    DataType type = field.dataType();
    if (type.equals(SQLDataTypes.VectorType())) {
      return ColumnInfo.of(field);
    }
    if (type instanceof ArrayType array && array.elementType() instanceof NumericType) {
      return new ColumnInfo(-1, List.of(), 0, 0);
    }
    throw new BadInputException(
        "Column '%s' has type %s. It must be an ML Vector or an array of numbers."
            .formatted(name, type.simpleString()));
  }

  static StructType withOutputs(StructType schema, List<Output> outputs) {
    StructType result = schema;
    for (Output output : outputs) {
      String name = output.field().name();
      if (Arrays.stream(result.fieldNames()).anyMatch(name::equalsIgnoreCase)) {
        throw new BadInputException(
            "The output column '" + name + "' exists already. Choose another name.");
      }
      result = result.add(output.field());
    }
    return result;
  }

  /** A Vector column, with its size where that is known. MLlib refuses attributes with no name. */
  static StructField vectorField(String name, int size) {
    return name.isEmpty() || size <= 0
        ? DataTypes.createStructField(name, SQLDataTypes.VectorType(), false)
        : new AttributeGroup(name, size).toStructField();
  }

  /** An encoder drops the columns' metadata. They are found by place, since names may repeat. */
  static Dataset<Row> restoreMetadata(Dataset<Row> dataset, StructType schema) {
    StructField[] fields = schema.fields();
    String[] places = new String[fields.length];
    Arrays.setAll(places, i -> "column" + i);
    Column[] columns = new Column[fields.length];
    Arrays.setAll(
        columns, i -> functions.col(places[i]).as(fields[i].name(), fields[i].metadata()));
    return dataset.toDF(places).select(columns);
  }

  /** Selects columns by their exact names, dots and all. */
  static JavaRDD<Row> select(Dataset<?> dataset, String... names) {
    return dataset
        .select(
            Arrays.stream(names)
                .map(name -> functions.col("`" + name.replace("`", "``") + "`"))
                .toArray(Column[]::new))
        .javaRDD();
  }

  /** A null within an array counts as NaN. */
  static @Nullable Vector vector(Row row, int index) {
    Object value = row.get(index);
    if (value == null || value instanceof Vector) {
      return (Vector) value;
    }
    List<Number> numbers = row.getList(index);
    return Vectors.dense(
        numbers.stream()
            .mapToDouble(number -> number == null ? Double.NaN : number.doubleValue())
            .toArray());
  }
}
