package sparksvi.cluster;

import static sparksvi.model.Distribution.halfNormal;
import static sparksvi.model.Distribution.normal;
import static sparksvi.model.Distribution.poisson;
import static sparksvi.model.Functions.exp;

import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import sparksvi.math.RandomStream;
import sparksvi.ml.BayesianEstimator;
import sparksvi.ml.BayesianModel;
import sparksvi.model.Expr;
import sparksvi.model.ModelSpec;

/**
 * A Poisson regression with groups. As an application, which .ci/cluster submits, it fits that
 * twice, and has an executor die in the second fit.
 */
public final class GroupedPosterior {
  public static final int GROUPS = 20;
  public static final double SLOPE = 0.002;

  public static final ModelSpec MODEL =
      ModelSpec.of(
          row -> {
            Expr spread = row.sample("spread", halfNormal(1));
            Expr level =
                row.sampleBy("shop", "level", normal(row.sample("mu", normal(0, 5)), spread));
            Expr slope = row.sample("slope", normal(0, 1));
            row.observe(row.field("y"), poisson(exp(level.plus(slope.times(row.field("x"))))));
          });

  private GroupedPosterior() {}

  /** The rows are the same in any number of partitions. */
  public static Dataset<Row> data(SparkSession spark, int rows, int partitions) {
    JavaRDD<Row> made = spark.range(0, rows, 1, partitions).javaRDD().map(GroupedPosterior::row);
    return spark.createDataFrame(made, StructType.fromDDL("y int, x double, shop string"));
  }

  public static void main(String[] args) {
    SparkSession spark = SparkSession.builder().config("spark.log.level", "WARN").getOrCreate();
    try {
      Dataset<Row> data = data(spark, 200_000, 16);
      BayesianEstimator estimator =
          new BayesianEstimator().setModelSpec(MODEL).setNumPartitions(16);
      BayesianModel whole = estimator.fit(data);
      AtomicBoolean hasKilled = new AtomicBoolean();
      estimator.setListener(
          point -> {
            if (!hasKilled.getAndSet(true)) {
              killAnExecutor(spark);
            }
          });
      BayesianModel bereft = estimator.fit(data);
      if (!whole.diagnostics().converged() || !bereft.summary().equals(whole.summary())) {
        throw new AssertionError(whole.summary() + " has become " + bereft.summary());
      }
      System.out.println(bereft.transform(data).first());
    } finally {
      spark.stop();
    }
  }

  private static void killAnExecutor(SparkSession spark) {
    JavaSparkContext.fromSparkContext(spark.sparkContext())
        .parallelize(List.of(0), 1)
        .foreach(
            unused -> {
              if (TaskContext.get().attemptNumber() == 0) {
                Runtime.getRuntime().halt(1);
              }
            });
  }

  private static Row row(long id) {
    RandomStream random = RandomStream.of(0, id);
    int shop = random.nextInt(GROUPS);
    double x = 500 + 100 * random.nextGaussian();
    double rate = Math.exp(0.5 * RandomStream.of(1, shop).nextGaussian() + SLOPE * x);
    int count = 0;
    for (double time = random.nextExponential(); time < rate; time += random.nextExponential()) {
      count++;
    }
    return RowFactory.create(count, x, "shop " + shop);
  }
}
