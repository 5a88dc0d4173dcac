package sparksvi.internal.report;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import sparksvi.internal.fitted.Fitted;
import sparksvi.internal.model.PriorValues;
import sparksvi.internal.settings.Setting;
import sparksvi.internal.settings.Settings;
import sparksvi.ml.TracePoint;
import sparksvi.ml.TrainingSummary;

/** How a fit went and how it was set up, which every model can tell. */
final class FitSection {
  /** More than the chart has pixels. */
  private static final int MAX_POINTS = 1000;

  private FitSection() {}

  static ObjectNode describe(Fitted model) {
    TrainingSummary fit = TrainingSummary.of(model);
    ObjectNode json =
        PageJson.object()
            .put("model", model.kind().title)
            .put("rows", fit.numRows())
            .put("columns", model.schema().size())
            .put("steps", fit.totalIterations())
            .put("converged", fit.converged())
            .put("stopReason", fit.stopReason().name())
            .put("scheduled", model.isScheduled())
            .put("elbo", fit.elbo())
            .put("seconds", fit.fitSeconds())
            .put("stepSeconds", fit.medianStepSeconds())
            .put("batchFraction", fit.batchFraction())
            .put("partitions", fit.numPartitions())
            .put("kernels", fit.kernels());
    fit.warnings().forEach(json.putArray("warnings")::add);
    ArrayNode trace = json.putArray("trace");
    List<TracePoint> finite =
        fit.trace().stream().filter(point -> Double.isFinite(point.elbo())).toList();
    for (TracePoint point : thinned(finite, MAX_POINTS)) {
      trace.addArray().add(point.iteration()).add(point.seconds()).add(point.elbo());
    }
    return json;
  }

  /** The Params but for column names, which mean nothing outside a pipeline. */
  static ArrayNode settings(Fitted model) {
    ArrayNode settings = PageJson.array();
    Settings values = model.settings();
    PriorValues priors = model.model().priors();
    for (Setting<?> line : values.table().values()) {
      Object value = values.find(line.name()).orElse(null);
      if (value != null && !line.isColumn() && values.takes(line.name())) {
        boolean isLearned =
            priors.byName().getOrDefault(line.name(), List.of()).stream()
                .flatMap(List::stream)
                .anyMatch(prior -> !prior.equals(value));
        settings
            .addObject()
            .put("name", line.name())
            .put("value", isLearned ? "learned" : PageJson.shortened(show(value)))
            .put("isDefault", Objects.deepEquals(value, values.defaults().get(line.name())))
            .put("doc", line.doc());
      }
    }
    return settings;
  }

  /** Returns at most {@code most} evenly spaced items, with the first and the last among them. */
  static <T> List<T> thinned(List<T> items, int most) {
    if (items.size() <= most) {
      return items;
    }
    return IntStream.range(0, most)
        .mapToObj(i -> items.get((int) (i * (items.size() - 1L) / (most - 1))))
        .toList();
  }

  private static String show(Object value) {
    return value instanceof int[] array
        ? Arrays.stream(array).mapToObj(Integer::toString).collect(Collectors.joining(", "))
        : value.toString();
  }
}
