package sparksvi.internal.report;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.api.java.function.Function;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.data.Schema;
import sparksvi.internal.data.SparseRow;
import sparksvi.internal.fitted.FactorReader;
import sparksvi.internal.fitted.Fitted;
import sparksvi.internal.model.Factors;
import sparksvi.internal.model.Output;
import sparksvi.ml.Factor;

/** A model's layers of factors, cut to a size that does not grow with the data or the model. */
final class FactorSection {
  private static final int MAX_FACTORS = 1000;

  /** For one topic, and for all of them together. The page's search sees only these. */
  private static final int MAX_WORDS = 100;

  private static final int MAX_WORDS_IN_ALL = 30_000;
  private static final int MAX_CHILDREN = 20;
  private static final int PREVIEW_WORDS = 8;

  private final Fitted model;
  private final FactorReader reader;
  private final boolean isCounts;
  private final @Nullable PixelLayout layout;

  /** Each layer's largest factors, the largest first. */
  private final List<List<Factor>> layers;

  /** Shows the factors that are switched off too, if {@code all}. */
  FactorSection(Fitted model, @Nullable PixelLayout layout, boolean all) {
    this.model = model;
    this.layout = layout;
    reader = new FactorReader(model);
    isCounts = reader.isAdditive();
    layers = IntStream.range(0, reader.layers()).mapToObj(layer -> largest(layer, all)).toList();
  }

  void addTo(ObjectNode json, @Nullable InputRows rows) {
    json.put("named", !model.schema().names().isEmpty()).put("counts", isCounts);
    int count = layers.stream().mapToInt(List::size).sum();
    Painter painter = layout == null ? null : Painter.forCount(layout, count);
    ArrayNode described = json.putArray("layers");
    for (int layer = 0; layer < layers.size(); layer++) {
      ObjectNode entry = described.addObject().put("width", reader.latent(layer).width());
      ArrayNode factors = entry.putArray("factors");
      layers.get(layer).forEach(factor -> addFactor(factors.addObject(), factor, painter));
    }
    if (rows != null) {
      addRows(described.get(0).get("factors"), json.putObject("rows"), rows);
    }
  }

  private List<Factor> largest(int layer, boolean all) {
    int shown = Math.min(MAX_FACTORS, reader.latent(layer).width());
    int parts = layer == 0 ? Math.min(MAX_WORDS, MAX_WORDS_IN_ALL / shown) : MAX_CHILDREN;
    return Factor.listOf(model, layer, parts, all).stream()
        .sorted(Comparator.comparingDouble(Factor::share).reversed())
        .limit(shown)
        .toList();
  }

  private void addFactor(ObjectNode json, Factor factor, @Nullable Painter painter) {
    json.put("index", factor.index()).put("share", Page.rounded(factor.share()));
    if (factor.layer() > 0 && layout == null) {
      factor.label().stream().map(Page::shortened).forEach(json.putArray("label")::add);
    } else if (!isCounts) {
      json.put("direction", factor.direction().name());
    }
    ArrayNode parts = json.putArray("parts");
    if (factor.layer() > 0 || layout == null) {
      for (Factor.Part part : factor.parts()) {
        parts
            .addArray()
            .add(Page.shortened(part.name()))
            .add(Page.rounded(part.weight()))
            .add(Page.rounded(part.stdDev()));
      }
    }
    if (painter != null) {
      json.put("picture", painter.paint(picture(factor)));
    }
  }

  /** A factor's picture is one unit of it, passed down through the mean weights below it. */
  private double[] picture(Factor factor) {
    double[] values = new double[reader.latent(factor.layer()).width()];
    values[factor.index()] = 1;
    for (int down = factor.layer(); down >= 0; down--) {
      values =
          Factors.product(values, model.globals()[down].location(), reader.latent(down).groups());
    }
    return values;
  }

  /** A row that several factors list is described once, in {@code table}. */
  private void addRows(JsonNode bottomLayer, ObjectNode table, InputRows rows) {
    int[] factors = layers.get(0).stream().mapToInt(Factor::index).toArray();
    Output strengths = isCounts ? Output.TOPIC_DISTRIBUTION : Output.LATENT;
    List<List<StrongestRows.Entry>> rankings =
        StrongestRows.find(rows.infer(strengths, rows.count()), factors, preview(rows.count()));
    for (int i = 0; i < factors.length; i++) {
      ArrayNode listed = ((ObjectNode) bottomLayer.get(i)).putArray("rows");
      for (StrongestRows.Entry row : rankings.get(i)) {
        listed.addArray().add(row.index).add(Page.rounded(row.strength));
        table.putObject(Long.toString(row.index)).put("name", row.name).put("preview", row.preview);
      }
    }
  }

  /** A row's picture, or the names of its largest entries. */
  private Function<SparseRow, String> preview(long rows) {
    Schema columns = model.schema();
    int size = columns.size();
    if (layout != null) {
      int most = (int) Math.min(rows, (long) StrongestRows.PER_FACTOR * layers.get(0).size());
      Painter painter = Painter.forCount(layout, most);
      return row -> painter.paint(row.toDense(size));
    }

    return row -> largestEntries(row, columns);
  }

  private static String largestEntries(SparseRow row, Schema columns) {
    float[] values = row.values;
    return Page.shortened(
        IntStream.range(0, values.length)
            .filter(i -> values[i] > 0)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> -values[i]))
            .limit(PREVIEW_WORDS)
            .map(i -> columns.label(row.columns[i]))
            .collect(Collectors.joining(", ")));
  }
}
