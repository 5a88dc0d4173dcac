package sparksvi.internal.score;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import sparksvi.internal.data.SparseRow;

/** A column that {@code transform} adds, and how a task computes it. */
public record OutputColumn(StructField field, ColumnFactory factory) implements Serializable {
  /** Prepares, once in each task, to compute a column. */
  public interface ColumnFactory extends Serializable {
    ColumnValues open(Scorer scorer);
  }

  /** Returns the column's value for each row of a block. */
  public interface ColumnValues {
    List<?> of(InferredRows rows);
  }

  /** A Vector column of this size, or -1 if that is not known yet. */
  public static OutputColumn ofVectors(String name, int size, ColumnFactory factory) {
    return new OutputColumn(Schemas.vectorField(name, size), factory);
  }

  /** Leaves out the columns whose names are empty. */
  public static List<OutputColumn> named(OutputColumn... outputs) {
    return Arrays.stream(outputs).filter(output -> !output.field().name().isEmpty()).toList();
  }

  public static StructType schema(List<OutputColumn> outputs) {
    return new StructType(outputs.stream().map(OutputColumn::field).toArray(StructField[]::new));
  }

  /**
   * Prepares, once in each task, to infer a block and return a row of outputs for each of its own.
   */
  public static Function<List<SparseRow>, List<Row>> open(
      List<OutputColumn> outputs, Scorer scorer) {
    List<ColumnValues> columns =
        outputs.stream().map(output -> output.factory().open(scorer)).toList();
    return data -> {
      InferredRows inferred = scorer.infer(data);
      List<List<?>> values = columns.stream().<List<?>>map(column -> column.of(inferred)).toList();
      return inferred.map(
          row ->
              RowFactory.create(
                  values.stream()
                      .map(
                          column ->
                              data.get(row).isUnknown() ? blank(column.get(row)) : column.get(row))
                      .toArray()));
    };
  }

  /**
   * Turns an output into NaN, as ALS does for a user whom it has not seen. A held-out score stays,
   * so that the sum of the scores is finite.
   */
  private static Object blank(Object value) {
    if (value instanceof Vector vector) {
      return Vectors.dense(DoubleStream.generate(() -> Double.NaN).limit(vector.size()).toArray());
    }
    if (value instanceof Vector[] layers) {
      return Arrays.stream(layers).map(layer -> (Vector) blank(layer)).toArray(Vector[]::new);
    }
    return value instanceof Double ? Double.valueOf(Double.NaN) : value;
  }
}
