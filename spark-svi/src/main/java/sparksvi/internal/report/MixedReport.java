package sparksvi.internal.report;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;
import sparksvi.internal.Json;
import sparksvi.internal.bayes.DrawStatistics;
import sparksvi.internal.mixed.MixedFit.GroupEffect;
import sparksvi.internal.report.PredictiveCheck.CheckedRow;
import sparksvi.internal.score.FrameColumns;
import sparksvi.ml.Estimate;
import sparksvi.ml.FittedMixedModel;

/** The data of a mixed model's page, whose types are spelled out in {@code types.js}. */
public record MixedReport(FittedMixedModel model, String title) {
  /** Of one term's groups, the most that are drawn, and that are listed from each end. */
  private static final int DRAWN = 200;

  private static final int LISTED = 10;

  private static final int CHECKED_ROWS = 10_000;
  private static final int DATA_SETS = 200;
  private static final String DRAWS = "sparksvi_draws";

  /** Returns the page. Rows add a check of the predictions, on a sample of them. */
  public String html(@Nullable Dataset<Row> rows) throws IOException {
    ObjectNode data = Json.MAPPER.createObjectNode().put("title", title);
    data.put("formula", model.getFormula()).put("family", model.getFamily());
    data.put("rows", model.numRows()).put("passes", model.diagnostics().passes());
    data.put("table", model.table());
    model.diagnostics().warnings().forEach(data.putArray("warnings")::add);
    List<Estimate> all = model.summary();
    int coefficients = model.coefficients().size();
    data.set("coefficients", Json.MAPPER.valueToTree(all.subList(0, coefficients)));
    data.set("others", Json.MAPPER.valueToTree(all.subList(coefficients, all.size())));
    addEffects(data.putArray("effects"));
    if (rows != null) {
      boolean hasCounts = model.getFamily().matches("poisson|negative-binomial");
      String response =
          model.mixedFit().plan().request().parse().response().orElseThrow().toString();
      data.set(
          "check",
          new PredictiveCheck(checked(rows)).describe(hasCounts).put("response", response));
    }
    return Page.around(data, "mixed.js");
  }

  private void addEffects(ArrayNode json) {
    Map<List<String>, List<Estimate>> byTerm = new LinkedHashMap<>();
    for (GroupEffect effect : model.mixedFit().groupEffects()) {
      DrawStatistics of = effect.statistics();
      byTerm
          .computeIfAbsent(List.of(effect.grouping(), effect.term()), key -> new ArrayList<>())
          .add(
              new Estimate(
                  Page.shortened(effect.level()), of.mean(), of.sd(), of.lower(), of.upper()));
    }
    byTerm.forEach(
        (key, groups) -> {
          int count = groups.size();
          groups.sort(Comparator.comparingDouble(Estimate::mean).reversed());
          int highest = Math.min(LISTED, count);
          ObjectNode term = json.addObject().put("grouping", key.get(0)).put("term", key.get(1));
          term.put("count", count);
          term.set("spread", Json.MAPPER.valueToTree(Report.thinned(groups, DRAWN)));
          term.set("highest", Json.MAPPER.valueToTree(groups.subList(0, highest)));
          term.set(
              "lowest",
              Json.MAPPER.valueToTree(groups.subList(Math.max(highest, count - LISTED), count)));
        });
  }

  /** The sample is collected, so that the responses and the draws are of the same rows. */
  private List<CheckedRow> checked(Dataset<Row> rows) {
    double share = Math.min(1, (double) CHECKED_ROWS / rows.count());
    Column[] used =
        Arrays.stream(rows.columns())
            .filter(model.inputColumns()::containsKey)
            .map(FrameColumns::column)
            .toArray(Column[]::new);
    Dataset<Row> sampled = rows.select(used).sample(share, model.getSeed());
    Dataset<Row> sample =
        rows.sparkSession().createDataFrame(sampled.collectAsList(), sampled.schema());
    FittedMixedModel drawing = model.copy(ParamMap.empty()).setNumDraws(DATA_SETS);
    drawing.setPredictionCol("").setPredictiveCol("").setHeldOutCol("").setDrawsCol(DRAWS);
    List<Row> compared =
        drawing.compared(sample).select("observed", "mean", "weight").collectAsList();
    List<Row> drawn = drawing.transform(sample).select(DRAWS).collectAsList();
    List<CheckedRow> checked = new ArrayList<>();
    for (int i = 0; i < compared.size(); i++) {
      Row row = compared.get(i);
      if (!row.isNullAt(0)) {
        double[] draws = drawn.get(i).<Double>getList(0).stream().mapToDouble(x -> x).toArray();
        checked.add(new CheckedRow(row.getDouble(0), row.getDouble(1), row.getDouble(2), draws));
      }
    }
    if (checked.isEmpty()) {
      throw new BadInputException(
          "No row has a response and all its predictors, so none can be checked. Give rows that do, or none.");
    }
    return checked;
  }
}
