package sparksvi.ml;

import java.util.ArrayList;
import java.util.List;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import sparksvi.ml.Likelihood.Predictor;

/** The output columns that both factor models have. */
final class FactorOutputs {
  static final StructType HELD_OUT =
      new StructType()
          .add("logProbability", DataTypes.DoubleType, false)
          .add("size", DataTypes.DoubleType, false);

  private FactorOutputs() {}

  static List<Output> of(FactorParams<?> stage, Likelihood likelihood, int width, int columns) {
    double fraction = stage.getHeldOutFraction();
    Output.ColumnFactory reconstruction =
        scorer -> {
          Predictor predictor = likelihood.predictor(scorer);
          return rows -> rows.map(row -> Vectors.dense(predictor.predict(rows, row)));
        };
    Output.ColumnFactory heldOut =
        scorer -> {
          HeldOutScorer scoring = new HeldOutScorer(scorer, likelihood);
          return rows ->
              scoring.score(scoring.split(rows.data(), fraction)).stream()
                  .map(score -> RowFactory.create(score.logProbability(), score.size()))
                  .toList();
        };
    List<Output> outputs = new ArrayList<>(LatentOutputs.of(stage, width));
    outputs.addAll(
        Output.named(
            Output.ofVectors(stage.getReconstructionCol(), columns, reconstruction),
            new Output(
                DataTypes.createStructField(stage.getHeldOutCol(), HELD_OUT, false), heldOut)));
    return outputs;
  }
}
