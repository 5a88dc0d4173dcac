package sparksvi.internal.model.vae;

import java.util.List;
import java.util.function.BiFunction;
import java.util.function.ToDoubleFunction;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.types.DataTypes;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.score.LatentOutputs;
import sparksvi.internal.score.OutputColumn;
import sparksvi.internal.score.Scorer;

/** The names of the autoencoder's output columns. An empty one is not wanted. */
public record VaeOutputs(LatentOutputs latents, String logLikelihood, String reconstruction) {
  List<OutputColumn> columns(int width, int columns) {
    return OutputColumn.named(
        OutputColumn.ofVectors(
            latents.latent(), width, scorer -> vectors(scorer, VaeScorer::centres)),
        OutputColumn.ofVectors(
            latents.stdDev(), width, scorer -> vectors(scorer, VaeScorer::deviations)),
        number(latents.elbo(), scorer -> scores(scorer, VaeScorer.RowBounds::elbo)),
        number(logLikelihood, scorer -> scores(scorer, VaeScorer.RowBounds::logLikelihood)),
        OutputColumn.ofVectors(
            reconstruction, columns, scorer -> vectors(scorer, VaeScorer::reconstructions)));
  }

  private static OutputColumn number(String name, OutputColumn.ColumnFactory setup) {
    return new OutputColumn(DataTypes.createStructField(name, DataTypes.DoubleType, false), setup);
  }

  private static OutputColumn.ColumnValues vectors(
      Scorer scorer, BiFunction<VaeScorer, RowBlock, List<double[]>> values) {
    VaeScorer networks = VaeScorer.of(scorer);
    return rows -> values.apply(networks, rows.block().rows).stream().map(Vectors::dense).toList();
  }

  private static OutputColumn.ColumnValues scores(
      Scorer scorer, ToDoubleFunction<VaeScorer.RowBounds> value) {
    VaeScorer networks = VaeScorer.of(scorer);
    return rows -> networks.scores(rows.block().rows).stream().map(value::applyAsDouble).toList();
  }
}
