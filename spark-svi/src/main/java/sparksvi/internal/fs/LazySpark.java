package sparksvi.internal.fs;

import java.util.function.Supplier;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.SparkSession;
import scala.Tuple2;

/**
 * A running Spark that may have no SQL session yet. Starting one takes over a second, and reading,
 * fitting and saving most matrices need none.
 *
 * @param hadoop as {@link Locations#settings}
 */
public record LazySpark(
    SparkContext context, Supplier<Configuration> hadoop, Supplier<SparkSession> session) {

  public static LazySpark of(SparkSession session) {
    return new LazySpark(session.sparkContext(), () -> Locations.settings(session), () -> session);
  }

  public static LazySpark of(SparkContext context, Supplier<SparkSession> session) {
    return new LazySpark(context, () -> settings(context), session);
  }

  private static Configuration settings(SparkContext context) {
    Configuration conf = new Configuration(context.hadoopConfiguration());
    for (Tuple2<String, String> setting : context.getConf().getAll()) {
      conf.set(setting._1(), setting._2());
    }
    return conf;
  }
}
