package sparksvi.examples.bench;

import java.util.List;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.SparkSession;

/** Starts Spark and runs one job: the time that any application takes before it does anything. */
public final class SparkFloor {
  private SparkFloor() {}

  public static void main(String[] args) {
    SparkSession spark = SparkSession.builder().appName("one job").getOrCreate();
    System.out.println(
        JavaSparkContext.fromSparkContext(spark.sparkContext())
            .parallelize(List.of(1, 2))
            .map(x -> x + 1)
            .count());
    spark.stop();
  }
}
