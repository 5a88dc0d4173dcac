package sparksvi.benchmarks;

import static sparksvi.model.Distribution.bernoulli;
import static sparksvi.model.Distribution.flat;
import static sparksvi.model.Distribution.halfFlat;
import static sparksvi.model.Distribution.normal;
import static sparksvi.model.Functions.sigmoid;
import static sparksvi.model.Functions.vector;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerJobStart;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import sparksvi.math.RandomStream;
import sparksvi.ml.BayesianEstimator;
import sparksvi.ml.BayesianModel;
import sparksvi.ml.Estimate;
import sparksvi.model.Expr;
import sparksvi.model.ModelSpec;

/**
 * Makes the default fit of a planted logistic regression with 10,000 groups, and measures what its
 * tasks return. Its argument is the number of rows. It prints one JSON object.
 */
public final class GroupedFit extends SparkListener {
  private static final int GROUPS = 10_000;
  private static final int ROWS_IN_A_PARTITION = 500_000;
  private static final double MEGABYTE = 1 << 20;

  /** The intercept, three slopes and the groups' deviation. */
  private static final List<Double> PLANTED = List.of(0.8, 0.8, -0.04, 0.4, 0.8);

  private static final ModelSpec MODEL =
      ModelSpec.of(
          row -> {
            Expr x = vector(1, row.fields("x", "age", "w"));
            Expr beta = row.sample("beta", flat(), 4);
            Expr effect = row.sampleBy("g", "effect", normal(0, row.sample("spread", halfFlat())));
            row.observe(row.field("y"), bernoulli(sigmoid(x.dot(beta).plus(effect))));
          });

  // Written by Spark's listener thread, under this object's lock.
  private long allBytes;
  private long jobBytes;
  private long largestJobBytes;

  private GroupedFit() {}

  public static void main(String[] args) {
    SparkSession spark = SparkSession.builder().appName("Grouped fit").getOrCreate();
    GroupedFit meter = new GroupedFit();
    spark.sparkContext().addSparkListener(meter);
    long rows = Long.parseLong(args[0]);
    long started = System.nanoTime();
    BayesianModel model = new BayesianEstimator().setModelSpec(MODEL).fit(planted(spark, rows));
    ObjectNode json = JsonNodeFactory.instance.objectNode().put("rows", rows);
    json.put("fitSeconds", (System.nanoTime() - started) / 1e9);
    json.put("passes", model.diagnostics().passes())
        .put("converged", model.diagnostics().converged());
    List<Estimate> summary = model.summary();
    json.put(
        "worstError",
        IntStream.range(0, PLANTED.size())
            .mapToDouble(
                k -> Math.abs(summary.get(k).mean() - PLANTED.get(k)) / summary.get(k).sd())
            .max()
            .orElseThrow());
    spark.stop();
    meter.addTo(json);
    System.out.println(json);
  }

  @Override
  public synchronized void onJobStart(SparkListenerJobStart event) {
    jobBytes = 0;
  }

  @Override
  public synchronized void onTaskEnd(SparkListenerTaskEnd event) {
    long bytes = event.taskInfo().successful() ? event.taskMetrics().resultSize() : 0;
    allBytes += bytes;
    jobBytes += bytes;
    largestJobBytes = Math.max(largestJobBytes, jobBytes);
  }

  private synchronized void addTo(ObjectNode json) {
    json.put("toDriverMB", allBytes / MEGABYTE).put("largestJobMB", largestJobBytes / MEGABYTE);
  }

  private static Dataset<Row> planted(SparkSession spark, long rows) {
    int partitions = (int) Math.max(2, rows / ROWS_IN_A_PARTITION);
    JavaRDD<Row> made = spark.range(0, rows, 1, partitions).javaRDD().map(GroupedFit::row);
    return spark.createDataFrame(
        made, StructType.fromDDL("y boolean, x double, age double, w int, g int"));
  }

  /** Age is correlated with x and is not scaled, and w is constant within a group. */
  private static Row row(long id) {
    RandomStream random = RandomStream.of(0, id);
    int group = random.nextInt(GROUPS);
    RandomStream ofGroup = RandomStream.of(1, group);
    int w = ofGroup.nextInt(2);
    double x = random.nextGaussian();
    double age = 45 + 8.5 * (x + random.nextGaussian());
    double logit =
        PLANTED.get(0)
            + PLANTED.get(1) * x
            + PLANTED.get(2) * age
            + PLANTED.get(3) * w
            + PLANTED.get(4) * ofGroup.nextGaussian();
    return RowFactory.create(
        random.nextOpenUniform() < 1 / (1 + Math.exp(-logit)), x, age, w, group);
  }
}
