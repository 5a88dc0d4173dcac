package sparksvi.internal.report;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.Json;
import sparksvi.internal.fitted.Fitted;
import sparksvi.internal.model.Output;
import sparksvi.internal.model.PriorValues;
import sparksvi.internal.report.InputRows.Inferred;
import sparksvi.internal.settings.FitSettings;
import sparksvi.internal.settings.Setting;
import sparksvi.internal.settings.Settings;
import sparksvi.ml.TracePoint;
import sparksvi.ml.TrainingSummary;

/**
 * The data of a model's page, whose types are spelled out in {@code types.js}. Every model has at
 * least its fit and settings.
 *
 * @param layout shows the data's columns as pixels
 * @param showsAll whether to show the factors that are switched off too
 */
public record Report(Fitted model, String title, @Nullable PixelLayout layout, boolean showsAll) {
  /** More than the chart has pixels. */
  private static final int MAX_POINTS = 1000;

  private static final int PAIRS = 24;
  private static final int DRAWS = 24;

  /**
   * Returns the page.
   *
   * @param rows add each factor's strongest and, for pictures, reconstructions. Only they take
   *     Spark jobs.
   */
  public String html(@Nullable InputRows rows) throws IOException {
    ObjectNode data = Json.MAPPER.createObjectNode().put("title", title);
    data.set("fit", describeFit());
    addSettings(data.putArray("settings"));
    if (model.kind().hasFactors()) {
      new FactorSection(model, layout, showsAll).addTo(data.putObject("factors"), rows);
    }
    if (layout != null) {
      addGalleries(data.putObject("galleries"), layout, rows);
    }
    return Page.around(data, "search.js", "detail.js", "explorer.js", "page.js");
  }

  /** How a fit went, as {@code svi fit --summary} writes it. */
  public static ObjectNode summary(Fitted model) {
    TrainingSummary fit = TrainingSummary.of(model);
    ObjectNode json = Json.MAPPER.createObjectNode();
    json.put("rows", fit.numRows());
    json.put("columns", model.schema().size());
    json.put("iterations", fit.totalIterations());
    json.put("converged", fit.converged());
    json.put("stopReason", fit.stopReason().name());
    json.put("discardedGradients", fit.discardedGradients());
    json.put("inputChanged", fit.inputChanged());
    json.put("elbo", fit.elbo());
    json.put("kernels", fit.kernels());
    json.put("partitions", fit.numPartitions());
    json.put("batchFraction", fit.batchFraction());
    json.put("rowLatents", fit.rowLatents());
    json.put("fitSeconds", fit.fitSeconds());
    json.put("medianStepSeconds", fit.medianStepSeconds());
    json.set("trace", Json.MAPPER.valueToTree(model.progress().trace()));
    return json;
  }

  /** The summary with the page's own facts, and a trace that is cut to the chart's size. */
  private ObjectNode describeFit() {
    TrainingSummary fit = TrainingSummary.of(model);
    ObjectNode json =
        summary(model).put("model", model.kind().title).put("scheduled", model.isScheduled());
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
  private void addSettings(ArrayNode settings) {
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
            .put("value", isLearned ? "learned" : Page.shortened(show(value)))
            .put("isDefault", Objects.deepEquals(value, values.defaults().get(line.name())))
            .put("doc", line.doc());
      }
    }
  }

  /** Whole pictures under any model that can make them: new draws, and reconstructions. */
  private void addGalleries(ObjectNode json, PixelLayout pixels, @Nullable InputRows rows) {
    Painter painter = Painter.forCount(pixels, 2 * PAIRS + DRAWS);
    json.put("height", pixels.height()).put("width", pixels.width());
    ArrayNode draws = json.putArray("draws");
    model
        .scorer()
        .sampler(model.settings().get(FitSettings.SEED))
        .apply(LongStream.range(0, DRAWS).boxed().toList())
        .forEach(draw -> draws.add(painter.paint(draw)));
    ArrayNode pairs = json.putArray("reconstructions");
    if (rows != null && model.kind().has(Output.RECONSTRUCTION)) {
      for (String[] pair :
          rows.infer(Output.RECONSTRUCTION, PAIRS).map(row -> pair(row, painter)).collect()) {
        pairs
            .addObject()
            .put("name", pair[0])
            .put("original", pair[1])
            .put("reconstruction", pair[2]);
      }
    }
  }

  /** Both are on one scale, so that a reconstruction that is too faint looks it. */
  private static String[] pair(Inferred row, Painter painter) {
    double[] original = row.data().toDense(row.output().length);
    double white = Math.max(1, Painter.brightest(original));
    return new String[] {
      row.name(), painter.paint(original, white), painter.paint(row.output(), white)
    };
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
