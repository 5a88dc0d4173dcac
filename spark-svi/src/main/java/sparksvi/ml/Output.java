package sparksvi.ml;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.sql.types.StructField;

/** A column that {@code transform} adds, and how a task computes it. */
record Output(StructField field, ColumnFactory source) implements Serializable {
  /** Prepares, once in each task, to compute a column. */
  interface ColumnFactory extends Serializable {
    ColumnValues open(Scorer scorer);
  }

  /** Returns the column's value for each row of a block. */
  interface ColumnValues {
    List<?> of(InferredRows rows);
  }

  /** A Vector column of this size, or -1 if that is not known yet. */
  static Output ofVectors(String name, int size, ColumnFactory source) {
    return new Output(Schemas.vectorField(name, size), source);
  }

  /** Leaves out the columns whose names are empty. */
  static List<Output> named(Output... outputs) {
    return Arrays.stream(outputs).filter(output -> !output.field().name().isEmpty()).toList();
  }
}
