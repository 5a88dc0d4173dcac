package sparksvi.ml;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.Param;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.data.Domain;
import sparksvi.internal.model.Factors;
import sparksvi.internal.model.def.DefModel;
import sparksvi.internal.posterior.Prior;

/** The sparse gamma DEF that a stage's Params describe. */
record DefDesign(SparseGammaDEFParams<?> stage) implements Design {
  @Override
  public Domain domain() {
    return Domain.COUNTS;
  }

  @Override
  public DefModel model(DataShape data) {
    DefModel.Priors priors =
        new DefModel.Priors(
            Prior.gamma(stage.getWeightShape(), stage.getWeightRate()),
            Prior.gamma(stage.getTopShape(), stage.getTopRate()),
            stage.getLayerShape());
    List<Integer> widths = Arrays.stream(stage.getLayers()).boxed().toList();
    return new DefModel(data.columns(), widths, priors, DefModel.prefersDense(data.density()));
  }

  @Override
  public List<Param<?>> structure() {
    return List.of(
        stage.layers(),
        stage.k(),
        stage.weightShape(),
        stage.weightRate(),
        stage.topShape(),
        stage.topRate(),
        stage.layerShape());
  }

  @Override
  public List<Output> outputs(int columns) {
    int width = stage.getK();
    List<Output> outputs =
        new ArrayList<>(FactorOutputs.of(stage, new PoissonLikelihood(), width, columns));
    outputs.addAll(
        Output.named(
            Output.ofVectors(
                stage.getTopicDistributionCol(), width, scorer -> proportions(scorer, width))));
    return outputs;
  }

  /** A latent's scale is arbitrary, so each is weighed by its topic's total weight. */
  private static Output.ColumnValues proportions(Scorer scorer, int width) {
    float[] totals = Factors.sums(scorer.globals[0].parameters[1], scorer.source.columns(), width);
    return rows ->
        rows.map(
            row -> {
              double[] counts = rows.means(0, row);
              Arrays.setAll(counts, k -> counts[k] * totals[k]);
              double total = Arrays.stream(counts).sum();
              return Vectors.dense(Arrays.stream(counts).map(count -> count / total).toArray());
            });
  }
}
