package sparksvi;

import org.apache.spark.sql.SparkSession;

/** The one Spark session that tests in a JVM share. A task may fail once before its job does. */
public final class LocalSpark {
  private LocalSpark() {}

  public static SparkSession session() {
    return SparkSession.builder()
        .master("local[2,2]")
        .appName("spark-svi tests")
        .config("spark.ui.enabled", "false")
        .config("spark.driver.host", "127.0.0.1")
        .config("spark.driver.bindAddress", "127.0.0.1")
        .config("spark.sql.shuffle.partitions", "2")
        .getOrCreate();
  }
}
