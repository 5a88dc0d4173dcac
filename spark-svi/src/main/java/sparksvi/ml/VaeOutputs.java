package sparksvi.ml;

import java.util.List;
import java.util.function.BiFunction;
import java.util.function.ToDoubleFunction;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.types.DataTypes;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.model.vae.VaeModel;
import sparksvi.internal.model.vae.VaeScorer;

/** The output columns of the variational autoencoder. */
final class VaeOutputs {
  private VaeOutputs() {}

  static List<Output> of(VariationalAutoencoderParams<?> stage, int columns) {
    int width = stage.getK();
    return Output.named(
        Output.ofVectors(
            stage.getLatentCol(), width, scorer -> vectors(scorer, VaeScorer::centres)),
        Output.ofVectors(
            stage.getLatentStdDevCol(), width, scorer -> vectors(scorer, VaeScorer::deviations)),
        number(stage.getElboCol(), scorer -> scores(scorer, VaeScorer.RowBounds::elbo)),
        number(
            stage.getLogLikelihoodCol(),
            scorer -> scores(scorer, VaeScorer.RowBounds::logLikelihood)),
        Output.ofVectors(
            stage.getReconstructionCol(),
            columns,
            scorer -> vectors(scorer, VaeScorer::reconstructions)));
  }

  static VaeScorer open(Scorer scorer) {
    return new VaeScorer(
        (VaeModel) scorer.source.model(), scorer.globals, scorer.source.method().seed());
  }

  private static Output number(String name, Output.ColumnFactory source) {
    return new Output(DataTypes.createStructField(name, DataTypes.DoubleType, false), source);
  }

  private static Output.ColumnValues vectors(
      Scorer scorer, BiFunction<VaeScorer, RowBlock, List<double[]>> values) {
    VaeScorer networks = open(scorer);
    return rows -> values.apply(networks, rows.block().rows).stream().map(Vectors::dense).toList();
  }

  private static Output.ColumnValues scores(
      Scorer scorer, ToDoubleFunction<VaeScorer.RowBounds> value) {
    VaeScorer networks = open(scorer);
    return rows -> networks.scores(rows.block().rows).stream().map(value::applyAsDouble).toList();
  }
}
