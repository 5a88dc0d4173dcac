package sparksvi.internal.report;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import org.apache.commons.math3.stat.StatUtils;
import sparksvi.internal.Json;

/**
 * Sets statistics of the responses beside the range that they have in data sets drawn from the
 * model. Each becomes a point: its place, its value in the data, and its 5% and 95% quantiles.
 */
final class PredictiveCheck {
  private static final int MOST_BINS = 20;
  private static final int FEWEST_IN_A_BIN = 15;

  /** The draws at one index, over all the rows, are one data set. */
  @SuppressWarnings("ArrayRecordComponent") // They are never compared.
  record CheckedRow(double observed, double predicted, double weight, double[] draws) {}

  private final List<CheckedRow> rows;

  PredictiveCheck(List<CheckedRow> rows) {
    this.rows = rows;
  }

  /** A binary response has no spread to check beyond its mean. */
  ObjectNode describe(boolean hasCounts) {
    ObjectNode json = Json.MAPPER.createObjectNode().put("rows", rows.size());
    addCalibration(json.putArray("calibration"));
    if (hasCounts || !rows.stream().allMatch(row -> row.observed == 0 || row.observed == 1)) {
      addHistogram(json.putObject("histogram"), hasCounts);
    }
    return json;
  }

  /** The mean response, in bins of equally many rows by their predictions. */
  private void addCalibration(ArrayNode points) {
    List<CheckedRow> sorted =
        rows.stream().sorted(Comparator.comparingDouble(CheckedRow::predicted)).toList();
    int bins = Math.max(1, Math.min(MOST_BINS, sorted.size() / FEWEST_IN_A_BIN));
    for (int bin = 0; bin < bins; bin++) {
      List<CheckedRow> own =
          sorted.subList(bin * sorted.size() / bins, (bin + 1) * sorted.size() / bins);
      addPoint(points, mean(own, CheckedRow::predicted), own, value -> value);
    }
  }

  /** The share of the responses in each bin. The outer bins take all that lies beyond them. */
  private void addHistogram(ObjectNode json, boolean hasCounts) {
    double[] observed = rows.stream().mapToDouble(CheckedRow::observed).toArray();
    double low = StatUtils.percentile(observed, 0.5);
    // Counts have a long tail, and wide bins would hide how many are zero.
    double range = StatUtils.percentile(observed, hasCounts ? 90 : 99.5) - low;
    double width =
        hasCounts ? Math.ceil((range + 1) / MOST_BINS) : range > 0 ? range / MOST_BINS : 1;
    double start = hasCounts ? Math.floor(low) - 0.5 : low;
    int bins = (int) Math.max(1, Math.ceil((low + range - start) / width - 1e-9));
    ArrayNode points = json.put("width", width).putArray("points");
    for (int bin = 0; bin < bins; bin++) {
      double from = bin == 0 ? Double.NEGATIVE_INFINITY : start + bin * width;
      double to = bin == bins - 1 ? Double.POSITIVE_INFINITY : start + (bin + 1) * width;
      addPoint(
          points, start + (bin + 0.5) * width, rows, value -> from <= value && value < to ? 1 : 0);
    }
  }

  private static void addPoint(
      ArrayNode points, double place, List<CheckedRow> rows, DoubleUnaryOperator statistic) {
    double[] drawn = new double[rows.get(0).draws.length];
    Arrays.setAll(drawn, set -> mean(rows, row -> statistic.applyAsDouble(row.draws[set])));
    points
        .addArray()
        .add(place)
        .add(mean(rows, row -> statistic.applyAsDouble(row.observed)))
        .add(StatUtils.percentile(drawn, 5))
        .add(StatUtils.percentile(drawn, 95));
  }

  private static double mean(List<CheckedRow> rows, ToDoubleFunction<CheckedRow> value) {
    return rows.stream().mapToDouble(row -> row.weight * value.applyAsDouble(row)).sum()
        / rows.stream().mapToDouble(CheckedRow::weight).sum();
  }
}
