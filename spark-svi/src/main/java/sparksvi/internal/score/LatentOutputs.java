package sparksvi.internal.score;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;

/** The names of the output columns that every model has. An empty one is not wanted. */
public record LatentOutputs(String latent, String stdDev, String upperLatents, String elbo) {
  /** Returns those that are wanted, for a bottom layer of this width, or -1 if unknown. */
  public List<OutputColumn> columns(int width) {
    return OutputColumn.named(
        OutputColumn.ofVectors(
            latent, width, scorer -> rows -> rows.map(row -> Vectors.dense(rows.means(0, row)))),
        OutputColumn.ofVectors(
            stdDev, width, scorer -> rows -> rows.map(row -> deviations(rows, row))),
        new OutputColumn(
            byUpperLayer(upperLatents), scorer -> rows -> rows.map(row -> upperMeans(rows, row))),
        new OutputColumn(
            DataTypes.createStructField(elbo, DataTypes.DoubleType, false),
            scorer -> rows -> Arrays.stream(scorer.elbo(rows)).boxed().toList()));
  }

  /** A column with a vector for each layer above the bottom one. */
  public static StructField byUpperLayer(String name) {
    return DataTypes.createStructField(
        name, DataTypes.createArrayType(SQLDataTypes.VectorType(), false), false);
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
