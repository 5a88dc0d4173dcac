package sparksvi.internal.score;

import java.util.ArrayList;
import java.util.List;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import sparksvi.internal.score.Likelihood.Predictor;

/** The names of the output columns that both factor models have, and how much of a row to hide. */
public record FactorOutputs(
    LatentOutputs latents, String reconstruction, String heldOut, double heldOutFraction) {
  public static final StructType HELD_OUT =
      new StructType()
          .add("logProbability", DataTypes.DoubleType, false)
          .add("size", DataTypes.DoubleType, false);

  public List<OutputColumn> columns(Likelihood likelihood, int width, int columns) {
    // A copy, so that the tasks' functions do not capture this record.
    double fraction = heldOutFraction;
    OutputColumn.ColumnFactory predictions =
        scorer -> {
          Predictor predictor = likelihood.predictor(scorer);
          return rows -> rows.map(row -> Vectors.dense(predictor.predict(rows, row)));
        };
    OutputColumn.ColumnFactory scores =
        scorer -> {
          HeldOutScorer scoring = new HeldOutScorer(scorer, likelihood);
          return rows ->
              scoring.score(scoring.split(rows.data(), fraction)).stream()
                  .map(score -> RowFactory.create(score.logProbability(), score.size()))
                  .toList();
        };
    List<OutputColumn> outputs = new ArrayList<>(latents.columns(width));
    outputs.addAll(
        OutputColumn.named(
            OutputColumn.ofVectors(reconstruction, columns, predictions),
            new OutputColumn(DataTypes.createStructField(heldOut, HELD_OUT, false), scores)));
    return outputs;
  }
}
