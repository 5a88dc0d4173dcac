package sparksvi.internal.model.def;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.ml.linalg.Vectors;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.data.Domain;
import sparksvi.internal.engine.rules.StepSchedule;
import sparksvi.internal.model.Factors;
import sparksvi.internal.posterior.PositiveFamily;
import sparksvi.internal.posterior.Prior;
import sparksvi.internal.score.FactorOutputs;
import sparksvi.internal.score.Likelihood;
import sparksvi.internal.score.OutputColumn;
import sparksvi.internal.score.Scorer;
import sparksvi.internal.spec.FactorSpec;

/**
 * A sparse gamma DEF's settings.
 *
 * @param topicDistribution the name of that output column, or empty
 */
public record DefSpec(
    List<Integer> widths,
    DefModel.Priors priors,
    FactorOutputs factorOutputs,
    String topicDistribution)
    implements FactorSpec {
  public static final List<Integer> DEFAULT_WIDTHS = List.of(100, 40, 15);
  public static final DefModel.Priors DEFAULT_PRIORS =
      new DefModel.Priors(Prior.gamma(0.1, 0.3), Prior.gamma(0.1, 0.1), 0.1);

  @Override
  public Domain domain() {
    return Domain.COUNTS;
  }

  @Override
  public DefModel model(DataShape data) {
    return new DefModel(data.columns(), widths, priors, DefModel.prefersDense(data.density()));
  }

  @Override
  public int layers() {
    return widths.size();
  }

  @Override
  public Likelihood likelihood() {
    return new PoissonLikelihood();
  }

  @Override
  public StepSchedule autoSchedule() {
    return DefModel.AUTO_SCHEDULE;
  }

  @Override
  public boolean startsWarm() {
    return true;
  }

  @Override
  public List<OutputColumn> outputs(int columns) {
    int width = widths.get(0);
    List<OutputColumn> outputs =
        new ArrayList<>(factorOutputs.columns(likelihood(), width, columns));
    outputs.addAll(
        OutputColumn.named(
            OutputColumn.ofVectors(
                topicDistribution, width, scorer -> proportions(scorer, width))));
    return outputs;
  }

  /** A latent's scale is arbitrary, so each is weighed by its topic's total weight. */
  private static OutputColumn.ColumnValues proportions(Scorer scorer, int width) {
    float[] totals =
        Factors.sums(PositiveFamily.means(scorer.globals[0]), scorer.setup.columns(), width);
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
