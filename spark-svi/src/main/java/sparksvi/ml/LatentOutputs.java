package sparksvi.ml;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;

/** The output columns that every model has. */
final class LatentOutputs {
  private LatentOutputs() {}

  /** Returns those that the Params ask for, for a bottom layer of this width, or -1 if unknown. */
  static List<Output> of(ColumnParams<?> stage, int width) {
    StructField upper =
        DataTypes.createStructField(
            stage.getUpperLatentsCol(),
            DataTypes.createArrayType(SQLDataTypes.VectorType(), false),
            false);
    return Output.named(
        Output.ofVectors(
            stage.getLatentCol(),
            width,
            scorer -> rows -> rows.map(row -> Vectors.dense(rows.means(0, row)))),
        Output.ofVectors(
            stage.getLatentStdDevCol(),
            width,
            scorer -> rows -> rows.map(row -> deviations(rows, row))),
        new Output(upper, scorer -> rows -> rows.map(row -> upperMeans(rows, row))),
        new Output(
            DataTypes.createStructField(stage.getElboCol(), DataTypes.DoubleType, false),
            scorer -> rows -> Arrays.stream(scorer.elbo(rows)).boxed().toList()));
  }

  private static Vector deviations(InferredRows rows, int row) {
    return Vectors.dense(Arrays.stream(rows.variances(0, row)).map(Math::sqrt).toArray());
  }

  private static Vector[] upperMeans(InferredRows rows, int row) {
    return IntStream.range(1, rows.layers())
        .mapToObj(layer -> Vectors.dense(rows.means(layer, row)))
        .toArray(Vector[]::new);
  }
}
