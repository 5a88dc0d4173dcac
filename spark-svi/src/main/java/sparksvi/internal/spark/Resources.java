package sparksvi.internal.spark;

import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;

/**
 * What Spark has to give a fit, in bytes.
 *
 * @param local whether tasks run in the driver's own heap
 * @param executors those registered so far, or 1
 * @param slotsEach how many tasks an executor runs at once
 * @param cacheFraction the part of an executor's heap, beyond Spark's reserve, that can be cache
 */
public record Resources(
    boolean local,
    int executors,
    int slotsEach,
    double executorHeap,
    double driverHeap,
    double cacheFraction,
    double maxResultBytes) {
  static final double MEGABYTE = 1 << 20;

  /** The parallel collector keeps a ninth of the heap empty. */
  private static final double USABLE_HEAP = 8.0 / 9;

  public static Resources of(SparkContext context) {
    SparkConf conf = context.getConf();
    boolean local = context.isLocal();
    int executors = Math.max(1, context.getExecutorMemoryStatus().size() - 1);
    double driverHeap = Runtime.getRuntime().maxMemory();
    return new Resources(
        local,
        executors,
        Math.max(1, SparkInternals.taskSlots(context) / executors),
        local ? driverHeap : USABLE_HEAP * SparkInternals.executorMegabytes(context) * MEGABYTE,
        driverHeap,
        conf.getDouble("spark.memory.fraction", 0.6),
        maxResultBytes(conf));
  }

  /**
   * How many tasks can run at once, over all executors. Spark's default parallelism is often set
   * far above that. A cluster counts as two at least, since its executors may be yet to come.
   */
  public static int slots(SparkContext context) {
    return Math.max(context.isLocal() ? 1 : 2, SparkInternals.taskSlots(context));
  }

  private static double maxResultBytes(SparkConf conf) {
    long limit = conf.getSizeAsBytes("spark.driver.maxResultSize", "1g");
    return limit == 0 ? Double.POSITIVE_INFINITY : limit;
  }

  String executorSetting() {
    return local ? "--driver-memory" : "spark.executor.memory";
  }
}
