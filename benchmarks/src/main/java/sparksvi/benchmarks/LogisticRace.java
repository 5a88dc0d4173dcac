package sparksvi.benchmarks;

import static sparksvi.model.Distribution.bernoulli;
import static sparksvi.model.Distribution.normal;
import static sparksvi.model.Functions.sigmoid;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import sparksvi.ml.BayesianEstimator;
import sparksvi.ml.Estimate;
import sparksvi.model.Expr;
import sparksvi.model.ModelSpec;

/**
 * Times a logistic regression with default settings, twice in one JVM, on a cached frame.
 *
 * <p>Arguments: spark-svi or MLlib, a file of doubles with each row's columns and then its outcome,
 * the columns, and the prior's scale. It prints one JSON object.
 */
public final class LogisticRace {
  private LogisticRace() {}

  public static void main(String[] args) {
    SparkSession spark = SparkSession.builder().appName("Logistic race").getOrCreate();
    Dataset<Row> rows = TransformRate.spread(read(spark, args[1], Integer.parseInt(args[2])));
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    for (String field : List.of("firstSeconds", "laterSeconds")) {
      long started = System.nanoTime();
      if (args[0].equals("MLlib")) {
        pointEstimate(rows, json);
      } else {
        posterior(rows, Double.parseDouble(args[3]), json);
      }
      json.put(field, (System.nanoTime() - started) / 1e9);
    }
    System.out.println(json);
    spark.stop();
  }

  private static void posterior(Dataset<Row> rows, double priorScale, ObjectNode json) {
    ModelSpec logistic =
        ModelSpec.of(
            row -> {
              Expr x = row.field("features");
              Expr slopes = row.sample("slopes", normal(0, priorScale), x.size());
              Expr intercept = row.sample("intercept", normal(0, priorScale));
              row.observe(row.field("label"), bernoulli(sigmoid(x.dot(slopes).plus(intercept))));
            });
    List<Estimate> summary = new BayesianEstimator().setModelSpec(logistic).fit(rows).summary();
    summary.stream().mapToDouble(Estimate::mean).forEach(json.putArray("means")::add);
    summary.stream().mapToDouble(Estimate::sd).forEach(json.putArray("deviations")::add);
  }

  private static void pointEstimate(Dataset<Row> rows, ObjectNode json) {
    LogisticRegressionModel model = new LogisticRegression().fit(rows);
    Arrays.stream(model.coefficients().toArray()).forEach(json.putArray("means")::add);
    json.withArray("means").add(model.intercept());
  }

  private static Dataset<Row> read(SparkSession spark, String file, int columns) {
    JavaRDD<Row> rows =
        JavaSparkContext.fromSparkContext(spark.sparkContext())
            .binaryRecords(file, Double.BYTES * (columns + 1))
            .map(
                bytes -> {
                  double[] record = new double[columns + 1];
                  ByteBuffer.wrap(bytes)
                      .order(ByteOrder.LITTLE_ENDIAN)
                      .asDoubleBuffer()
                      .get(record);
                  return RowFactory.create(
                      Vectors.dense(Arrays.copyOf(record, columns)), record[columns]);
                });
    return spark.createDataFrame(
        rows, new StructType().add("features", SQLDataTypes.VectorType()).add("label", "double"));
  }
}
