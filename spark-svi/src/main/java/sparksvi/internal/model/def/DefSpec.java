package sparksvi.internal.model.def;

import java.util.ArrayList;
import java.util.List;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.data.Domain;
import sparksvi.internal.engine.MethodOptions;
import sparksvi.internal.engine.rules.StepHints;
import sparksvi.internal.model.PriorValues;
import sparksvi.internal.score.FactorOutputs;
import sparksvi.internal.score.LatentOutputs;
import sparksvi.internal.score.Likelihood;
import sparksvi.internal.score.OutputColumn;
import sparksvi.internal.spark.BatchPlan;
import sparksvi.internal.spec.FactorSpec;

/**
 * A sparse gamma DEF's settings.
 *
 * @param topicDistribution the name of that output column, or empty
 * @param upperDistribution likewise
 */
public record DefSpec(
    List<Integer> widths,
    DefPriors priors,
    String rowLatents,
    FactorOutputs factorOutputs,
    String topicDistribution,
    String upperDistribution)
    implements FactorSpec {
  public static final List<Integer> DEFAULT_WIDTHS = List.of(100, 40, 15);

  /** At the usual fraction, BBVI all but stalls on this model. */
  private static final double PAPER_BBVI_FRACTION = 0.25;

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

  /** Idle factors are known by their priors, unless the user set those. */
  @Override
  public double leastLiveShare(boolean paper, PriorValues learned) {
    if (learned.isEmpty()) {
      return SPARE_SHARE_FROM_COLD;
    }
    return priors.open().containsAll(IdleFactors.MARKING_PRIORS) ? 0 : 10 * IdleFactors.SHARE;
  }

  @Override
  public Likelihood likelihood() {
    return new PoissonLikelihood();
  }

  @Override
  public StepHints stepHints() {
    return new StepHints(DefModel.AUTO_SCHEDULE, true, PAPER_BBVI_FRACTION);
  }

  /** Dense rows outweigh their latents, and take too many sweeps to infer in a visit. */
  @Override
  public boolean gainsByStreaming(DataShape data) {
    DefModel model = model(data);
    return !model.dense() && BatchPlan.isLarge(model, data);
  }

  @Override
  public boolean streams(DataShape data, MethodOptions options) {
    return FactorSpec.super.streams(data, options) && data.total() >= DefModel.MIN_TOKENS;
  }

  @Override
  public List<OutputColumn> outputs(int columns) {
    int width = widths.get(0);
    List<OutputColumn> outputs =
        new ArrayList<>(factorOutputs.columns(likelihood(), width, columns));
    outputs.addAll(
        OutputColumn.named(
            OutputColumn.ofVectors(
                topicDistribution, width, scorer -> new RowShares(scorer)::ofTopics),
            new OutputColumn(
                LatentOutputs.byUpperLayer(upperDistribution),
                scorer -> new RowShares(scorer)::ofUpperLayers)));
    return outputs;
  }
}
