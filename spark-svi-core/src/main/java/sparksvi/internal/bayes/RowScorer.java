package sparksvi.internal.bayes;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.arrow.Cholesky;
import sparksvi.internal.graph.Leaf;
import sparksvi.internal.graph.Node;
import sparksvi.internal.joint.Detail;
import sparksvi.internal.joint.Differentiated;
import sparksvi.internal.joint.Pairs;
import sparksvi.internal.joint.RowFamily;
import sparksvi.internal.joint.RowIntegral;
import sparksvi.internal.joint.TileDensity;
import sparksvi.internal.language.Lowering;
import sparksvi.internal.language.Lowering.Drawn;
import sparksvi.internal.language.Operator;

/** Scores rows whose outcomes are known, and infers their own latents. It serves one thread. */
public final class RowScorer {
  /** Each draw costs an integral where rows have latents. */
  private static final int MOST_INTEGRALS = 200;

  private final BayesFit fit;
  private final DrawColumns draws;
  private final TileDensity density;
  private final @Nullable RowIntegral integral;
  private final int latents;

  /** Drawing groups costs more than all else, so rows of known groups have a program without it. */
  private final @Nullable RowScorer ofNewGroups;

  /**
   * @param logDensity the logarithm of the outcomes' density, averaged over the posterior
   * @param means in the order of {@link RowOutputs#latents}
   */
  @SuppressWarnings("ArrayRecordComponent")
  public record RowScore(double logDensity, double[] means, double[] deviations) {}

  public RowScorer(BayesFit whole) {
    this(whole, whole.lowering(), new RowScorer(whole, whole.lowering(Drawn.NEW_GROUPS), null));
  }

  private RowScorer(BayesFit whole, Lowering lowering, @Nullable RowScorer ofNewGroups) {
    this.ofNewGroups = ofNewGroups;
    List<RowFamily> families = lowering.joint().locals();
    fit = families.isEmpty() ? whole : whole.thinned(MOST_INTEGRALS);
    Node formula = lowering.rowDensity();
    List<Node> inputs =
        IntStream.range(0, families.size())
            .mapToObj(k -> formula.graph().leaf(Leaf.of(Leaf.Kind.LOCAL, 0, k)))
            .toList();
    List<Node> values =
        RowOutputs.ofRows(lowering, Operator.SAMPLE).stream()
            .flatMap(each -> each.values().stream())
            .toList();
    latents = values.size();
    Differentiated compiled =
        Differentiated.of(formula, inputs, input -> true, DrawColumns::isLevel, List.of(), values);
    draws = new DrawColumns(fit, compiled.program());
    density = compiled.on(draws.columns);
    integral =
        families.isEmpty()
            ? null
            : new RowIntegral(
                density,
                compiled.pairs(),
                0,
                new Pairs(List.of(), 0),
                families,
                draws.columns.capacity());
  }

  public RowScore score(LabelledRow row) {
    if (ofNewGroups != null && row.hasNewGroup()) {
      return ofNewGroups.score(row);
    }
    int count = fit.draws().count();
    double[] logs = new double[count];
    // For each draw: the weights' sum, and each latent's weighted sum and sum of squares.
    double[][] sums = new double[1 + 2 * latents][count];
    draws.forEachTile(
        row,
        (from, size) -> {
          draws.columns.run(Differentiated.FIELD_STAGE, size);
          System.arraycopy(evaluate(from, size, sums).value(), 0, logs, from, size);
        });
    if (row.hasNewGroup() && Arrays.stream(logs).allMatch(Double::isNaN)) {
      throw Forecaster.improper(fit, row);
    }
    double top = Arrays.stream(logs).filter(Double::isFinite).max().orElse(0);
    double[] weights =
        Arrays.stream(logs).map(log -> Double.isFinite(log) ? Math.exp(log - top) : 0).toArray();
    double logDensity = top + Math.log(DrawStatistics.mean(weights));

    // A fitted row has had its say in the draws already, and one new row's say is slight.
    boolean reweighs = row.hasNewGroup() || fit.isPrior();
    Arrays.setAll(weights, draw -> reweighs ? weights[draw] : Double.isFinite(logs[draw]) ? 1 : 0);
    double total = Arrays.stream(weights).sum();
    Arrays.setAll(weights, draw -> weights[draw] == 0 ? 0 : weights[draw] / total / sums[0][draw]);
    double[] means = new double[latents];
    double[] deviations = new double[latents];
    for (int k = 0; k < latents; k++) {
      means[k] = Cholesky.dot(weights, sums[1 + 2 * k], count);
      deviations[k] =
          Math.sqrt(
              Math.max(0, Cholesky.dot(weights, sums[2 + 2 * k], count) - means[k] * means[k]));
    }
    return new RowScore(logDensity, means, deviations);
  }

  private TileDensity.TileValues evaluate(int from, int size, double[][] sums) {
    if (integral == null) {
      return density.evaluate(Detail.VALUE, size);
    }
    integral.restart(from);
    return integral.evaluate(
        Detail.VALUE,
        size,
        weights -> {
          draws.columns.run(Differentiated.EXTRA_STAGE, size);
          for (int draw = 0; draw < size; draw++) {
            sums[0][from + draw] += weights[draw];
            for (int k = 0; k < latents && weights[draw] > 0; k++) {
              double value = draws.columns.result(Differentiated.EXTRA_STAGE, k)[draw];
              sums[1 + 2 * k][from + draw] += weights[draw] * value;
              sums[2 + 2 * k][from + draw] += weights[draw] * value * value;
            }
          }
        });
  }
}
