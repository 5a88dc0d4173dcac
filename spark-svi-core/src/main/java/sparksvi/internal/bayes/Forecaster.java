package sparksvi.internal.bayes;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.graph.Node;
import sparksvi.internal.language.Lowering.Drawn;
import sparksvi.internal.language.Quantity;

/**
 * Predicts rows whose outcomes are unknown, in the order of {@link RowOutputs#predicted}. Their own
 * latents, and groups that the fit never saw, are drawn from their priors. It serves one thread.
 */
public final class Forecaster {
  private final BayesFit fit;
  private final int size;

  /** The first of each pair is for rows whose groups are known, and so draws no new ones. */
  private final List<DrawColumns> values = new ArrayList<>();

  private final List<DrawColumns> means = new ArrayList<>();

  /**
   * @param value of a new observation, with the best estimate of its mean
   * @param expected of its mean given the variables, or NaN if that has no formula
   */
  public record Forecast(DrawStatistics value, DrawStatistics expected) {}

  public Forecaster(BayesFit fit) {
    this.fit = fit;
    List<Quantity> known = RowOutputs.predicted(fit.lowering(Drawn.ROW_LATENTS));
    List<Quantity> fresh = RowOutputs.predicted(fit.lowering(Drawn.ROW_LATENTS, Drawn.NEW_GROUPS));
    for (List<Quantity> quantities : List.of(known, fresh)) {
      values.add(columns(quantities, Quantity::values));
      means.add(columns(quantities, Quantity::means));
    }
    size = known.stream().mapToInt(each -> each.values().size()).sum();
  }

  /** By element, and then by draw. */
  public double[][] draws(LabelledRow row) {
    double[][] draws = values.get(row.hasNewGroup() ? 1 : 0).draws(row, size);
    if (row.hasNewGroup() && Arrays.stream(draws).anyMatch(each -> Double.isNaN(each[0]))) {
      throw improper(fit, row);
    }
    return draws;
  }

  /** Of the first so many elements. It draws no outcome unless a mean has no formula. */
  public double[] means(LabelledRow row, int count) {
    double[] averages =
        Arrays.stream(expected(row, count)).mapToDouble(DrawStatistics::mean).toArray();
    if (Arrays.stream(averages).anyMatch(Double::isNaN)) {
      double[][] draws = draws(row);
      Arrays.setAll(
          averages, k -> Double.isNaN(averages[k]) ? DrawStatistics.mean(draws[k]) : averages[k]);
    }
    return averages;
  }

  public List<Forecast> forecasts(LabelledRow row, double coverage) {
    double[][] draws = draws(row);
    double[][] expected = expected(row, size);
    List<Forecast> forecasts = new ArrayList<>();
    for (int k = 0; k < size; k++) {
      DrawStatistics value = DrawStatistics.of(draws[k], coverage);
      DrawStatistics mean = DrawStatistics.of(expected[k], coverage);
      double best = Double.isNaN(mean.mean()) ? value.mean() : mean.mean();
      forecasts.add(
          new Forecast(new DrawStatistics(best, value.sd(), value.lower(), value.upper()), mean));
    }
    return forecasts;
  }

  static BadInputException improper(BayesFit fit, LabelledRow row) {
    int grouping =
        IntStream.range(0, row.labels().size())
            .filter(g -> row.fields().levels()[g] < 0)
            .findFirst()
            .orElseThrow();
    return new BadInputException(
        "The fit never saw the group %s of %s, and cannot draw one from an improper prior. Give the groups a prior such as Normal."
            .formatted(
                Messages.quote(row.labels().get(grouping)),
                Messages.quote(fit.slots().groupings().get(grouping))));
  }

  private double[][] expected(LabelledRow row, int count) {
    return means.get(row.hasNewGroup() ? 1 : 0).draws(row, count);
  }

  private DrawColumns columns(List<Quantity> quantities, Function<Quantity, List<Node>> formulas) {
    return new DrawColumns(
        fit, DrawColumns.compile(quantities.stream().map(formulas).flatMap(List::stream).toList()));
  }
}
