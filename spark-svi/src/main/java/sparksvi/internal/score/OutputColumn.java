package sparksvi.internal.score;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import sparksvi.internal.data.SparseRow;
import sparksvi.internal.fitted.ModelKind;
import sparksvi.internal.fitted.Scorer;
import sparksvi.internal.model.InferredRows;
import sparksvi.internal.model.Output;
import sparksvi.internal.settings.Settings;

/** A column that {@code transform} adds, and how a task computes it for the rows of a block. */
public record OutputColumn(StructField field, ColumnValues values) implements Serializable {
  public static final StructType HELD_OUT =
      new StructType()
          .add("logProbability", DataTypes.DoubleType, false)
          .add("size", DataTypes.DoubleType, false);

  /** Returns the column's value for each row. */
  public interface ColumnValues extends Serializable {
    List<?> of(Scorer scorer, InferredRows rows);
  }

  /** Returns the columns that some settings name, for data of so many columns, or -1 if unknown. */
  public static List<OutputColumn> of(ModelKind kind, Settings settings, int columns) {
    int width = kind.width.applyAsInt(settings);
    List<OutputColumn> outputs = new ArrayList<>();
    for (Output output : Output.values()) {
      String name = (String) settings.find(output.setting()).orElse("");
      if (!name.isEmpty()) {
        outputs.add(
            new OutputColumn(
                field(name, output.form, width, columns),
                (scorer, rows) ->
                    scorer.read(output, rows).stream()
                        .map(value -> cell(output.form, value))
                        .toList()));
      }
    }
    return outputs;
  }

  public static StructType schema(List<OutputColumn> outputs) {
    return new StructType(outputs.stream().map(OutputColumn::field).toArray(StructField[]::new));
  }

  /** Infers a block, and returns a row of outputs for each of its own. */
  public static List<Row> compute(List<OutputColumn> outputs, Scorer scorer, List<SparseRow> data) {
    InferredRows inferred = scorer.infer(data);
    List<List<?>> columns =
        outputs.stream().<List<?>>map(output -> output.values.of(scorer, inferred)).toList();
    return inferred.map(
        row -> RowFactory.create(columns.stream().map(column -> column.get(row)).toArray()));
  }

  private static StructField field(String name, Output.Form form, int width, int columns) {
    return switch (form) {
      case NUMBER -> DataTypes.createStructField(name, DataTypes.DoubleType, false);
      case SCORE -> DataTypes.createStructField(name, HELD_OUT, false);
      case BY_FACTOR -> FrameColumns.vectorField(name, width);
      case BY_COLUMN -> FrameColumns.vectorField(name, columns);
      case BY_UPPER_LAYER ->
          DataTypes.createStructField(
              name, DataTypes.createArrayType(SQLDataTypes.VectorType(), false), false);
    };
  }

  private static Object cell(Output.Form form, double[][] value) {
    return switch (form) {
      case NUMBER -> value[0][0];
      case SCORE -> RowFactory.create(value[0][0], value[0][1]);
      case BY_FACTOR, BY_COLUMN -> Vectors.dense(value[0]);
      case BY_UPPER_LAYER -> Arrays.stream(value).map(Vectors::dense).toArray(Vector[]::new);
    };
  }
}
