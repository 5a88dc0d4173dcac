package sparksvi.train;

import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import sparksvi.BadInputException;
import sparksvi.model.BlockModel;
import sparksvi.model.Latent;
import sparksvi.step.Method;

/** Estimates the memory that a fit needs, and refuses one that cannot have it before it starts. */
public final class Footprint {
  private static final double MEGABYTE = 1 << 20;

  /** An array of floats is sent as one array of bytes. */
  private static final long MAX_LATENT_SIZE = 500_000_000;

  /** What Spark itself keeps on a heap. */
  private static final double SPARK_BYTES = 300 * MEGABYTE;

  /** For each weight, the floats of its parameters and optimizer state, and a warm start's. */
  private static final int DRIVER_FLOATS = 8;

  /** For each weight and draw: the draw and its derivatives, the broadcast, and the gradient. */
  private static final int DRIVER_FLOATS_PER_DRAW = 10;

  /** For each weight and draw, in each task: the draw, the gradient, and their forms in transit. */
  private static final int TASK_FLOATS_PER_DRAW = 7;

  private Footprint() {}

  static double weights(BlockModel model) {
    return model.globals().stream().mapToDouble(Footprint::size).sum();
  }

  /** The rows, with the parameters and optimizer state of their latents. */
  static double cachedBytes(BlockModel model, DataShape data) {
    double latents = model.locals().stream().mapToInt(Latent::width).sum();
    return data.rows() * (8 + 6 * Float.BYTES * latents) + 8.0 * data.entries();
  }

  /** The most that one task returns. */
  static double resultBytes(BlockModel model, Method method) {
    return Float.BYTES * weights(model) * method.estimator().draws();
  }

  /** Throws a {@link BadInputException} that names the setting to change, if one must be. */
  public static void check(BlockModel model, Method method, Plan plan, SparkContext context) {
    for (Latent latent : model.globals()) {
      if (size(latent) > MAX_LATENT_SIZE) {
        throw new BadInputException(
            "%s would have %,d x %,d weights, and the limit is %,d. Use fewer columns or factors."
                .formatted(latent.name(), latent.width(), latent.groups(), MAX_LATENT_SIZE));
      }
    }
    SparkConf conf = context.getConf();
    double drawn = resultBytes(model, method);
    double task = TASK_FLOATS_PER_DRAW * drawn;
    double driver =
        SPARK_BYTES
            + DRIVER_FLOATS * Float.BYTES * weights(model)
            + drawn
                * (DRIVER_FLOATS_PER_DRAW
                    + 2 * Aggregation.results(plan.partitions(), drawn, conf));
    if (context.isLocal()) {
      driver += task * Math.min(plan.partitions(), context.defaultParallelism());
    } else {
      int cores = conf.getInt("spark.executor.cores", 1) / conf.getInt("spark.task.cpus", 1);
      double executor = SPARK_BYTES + task * Math.min(plan.partitions(), Math.max(1, cores));
      require(model, executor, context.executorMemory() * MEGABYTE, "spark.executor.memory");
    }
    require(model, driver, Runtime.getRuntime().maxMemory(), "--driver-memory");
    require(model, 1.1 * drawn, Aggregation.maxResultBytes(conf), "spark.driver.maxResultSize");
    if (conf.get("spark.serializer", "").endsWith("KryoSerializer")) {
      String buffer = "spark.kryoserializer.buffer.max";
      require(model, 1.1 * drawn, conf.getSizeAsMb(buffer, "64m") * MEGABYTE, buffer);
    }
  }

  private static void require(BlockModel model, double needed, double available, String setting) {
    if (needed > available) {
      long neededMegabytes = (long) Math.ceil(needed / MEGABYTE);
      // A JVM reports about a tenth less heap than it was given.
      throw new BadInputException(
          ("A model of %,.0f weights needs about %,d MB, and %s allows %,.0f MB. Set it to %dm or"
                  + " more, or use fewer columns, factors or draws.")
              .formatted(
                  weights(model),
                  neededMegabytes,
                  setting,
                  available / MEGABYTE,
                  neededMegabytes + neededMegabytes / 6));
    }
  }

  private static double size(Latent latent) {
    return (double) latent.groups() * latent.width();
  }
}
