package sparksvi.benchmarks;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import sparksvi.ml.Estimate;
import sparksvi.ml.FittedMixedModel;
import sparksvi.ml.MixedModel;

/**
 * Times a mixed model with default settings, twice in one JVM, on a cached frame.
 *
 * <p>Arguments: a CSV file, the formula, the family, and perhaps a CSV file of rows to predict. It
 * prints one JSON object.
 */
public final class MixedRace {
  private MixedRace() {}

  public static void main(String[] args) {
    SparkSession spark = SparkSession.builder().appName("Mixed race").getOrCreate();
    Dataset<Row> rows = TransformRate.spread(read(spark, args[0]));
    MixedModel estimator = new MixedModel().setFormula(args[1]).setFamily(args[2]);
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    timedFit(estimator, rows, json, "firstSeconds");
    FittedMixedModel model = timedFit(estimator, rows, json, "laterSeconds");
    json.put("converged", model.diagnostics().converged());
    if (args.length > 3) {
      ArrayNode predictions = json.putArray("predictions");
      Dataset<Row> predicted = model.transform(read(spark, args[3])).select("prediction");
      predicted.collectAsList().forEach(row -> predictions.add(row.getDouble(0)));
    }
    System.out.println(json);
    spark.stop();
  }

  /** The summary is on the clock, as the peer's standard errors are. */
  private static FittedMixedModel timedFit(
      MixedModel estimator, Dataset<Row> rows, ObjectNode json, String field) {
    long started = System.nanoTime();
    FittedMixedModel model = estimator.fit(rows);
    List<Estimate> summary = model.summary();
    json.put(field, (System.nanoTime() - started) / 1e9);
    ObjectNode parameters = json.putObject("parameters");
    for (Estimate each : summary) {
      parameters
          .putArray(each.name())
          .add(each.mean())
          .add(each.sd())
          .add(each.q05())
          .add(each.q95());
    }
    return model;
  }

  private static Dataset<Row> read(SparkSession spark, String file) {
    return spark.read().option("header", true).option("inferSchema", true).csv(file);
  }
}
