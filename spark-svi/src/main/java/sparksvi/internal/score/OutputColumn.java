package sparksvi.internal.score;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructField;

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

  /** Adds the outputs' values to each row. */
  public static BlockMapper.BlockWork<Row, Row> appending(List<OutputColumn> outputs) {
    return scorer -> {
      List<ColumnValues> columns =
          outputs.stream().map(output -> output.factory().open(scorer)).toList();
      return (rows, data) -> {
        InferredRows inferred = scorer.infer(data);
        List<List<?>> added = new ArrayList<>();
        columns.forEach(column -> added.add(column.of(inferred)));
        return inferred.map(index -> append(rows.get(index), added, index));
      };
    };
  }

  private static Row append(Row row, List<List<?>> columns, int index) {
    Object[] values = new Object[row.size() + columns.size()];
    for (int i = 0; i < values.length; i++) {
      values[i] = i < row.size() ? row.get(i) : columns.get(i - row.size()).get(index);
    }
    return RowFactory.create(values);
  }
}
