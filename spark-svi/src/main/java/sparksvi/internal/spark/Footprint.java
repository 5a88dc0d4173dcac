package sparksvi.internal.spark;

import static sparksvi.internal.spark.Resources.MEGABYTE;

import java.util.Locale;
import org.apache.spark.SparkContext;
import sparksvi.BadInputException;
import sparksvi.internal.Notes;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.fit.BatchPlan;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.FitOptions;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.model.Recipe;
import sparksvi.internal.settings.Settings;

/**
 * Estimates the memory that a fit needs, and refuses one that cannot have it before it starts.
 *
 * <p>Broadcasts, shuffles and task results are all streamed, so neither {@code
 * spark.rpc.message.maxSize} nor Kryo's buffer limits a model.
 */
public record Footprint(BlockModel model, Recipe recipe, DataShape data, Resources resources) {
  /** An array of floats is sent as one array of bytes. */
  private static final long MAX_LATENT_SIZE = 500_000_000;

  /** What Spark itself keeps on a heap. */
  private static final double SPARK_BYTES = 300 * MEGABYTE;

  /**
   * For each weight, the floats of its parameters and optimizer state, a warm start's and its best
   * state's.
   */
  private static final int DRIVER_FLOATS = 10;

  /** For each weight and draw: the draw and its derivatives, the broadcast, and the gradient. */
  private static final int DRIVER_FLOATS_PER_DRAW = 10;

  /** For each weight and draw, in each task: the draw, the gradient, and their forms in transit. */
  private static final int TASK_FLOATS_PER_DRAW = 7;

  /** Spark counts a pass's old and new shards in full, however much they share. Then a margin. */
  private static final double GENERATIONS = 2.4;

  /** Shards that come from disk are held outside the cache, so they get this part of the heap. */
  private static final double SPILLED_SHARE = 0.1;

  private static final double MIN_SHARD_BYTES = 16 * MEGABYTE;

  /** Estimates for a model under these settings, on what Spark has now. */
  public static Footprint of(
      BlockModel model, Settings settings, DataShape data, SparkContext context) {
    return new Footprint(
        model, model.recipe(data, FitOptions.of(settings)), data, Resources.of(context));
  }

  /** The most that one task returns. */
  private double resultBytes() {
    return Float.BYTES * LatentMatrix.weightCount(model) * recipe.dealing().floatsPerWeight();
  }

  Aggregation aggregation(BatchPlan plan, int slots) {
    return Aggregation.of(plan.partitions(), resultBytes(), resources.maxResultBytes(), slots);
  }

  /** Multiplies the partitions if they cannot all be cached, so that a task's fits in memory. */
  public BatchPlan split(BatchPlan plan) {
    if (fitsInMemory(plan)) {
      return plan;
    }
    double room = SPILLED_SHARE * (resources.executorHeap() - SPARK_BYTES) / resources.slotsEach();
    double waves = Math.ceil(rowBytes() / plan.partitions() / Math.max(MIN_SHARD_BYTES, room));
    long partitions = (long) Math.min((double) data.rows(), waves * plan.partitions());
    return new BatchPlan(
        (int) partitions, (int) Math.min(plan.batches(), data.rows() / partitions));
  }

  /** Throws a {@link BadInputException} that names the setting to change, if one must be. */
  public void check(BatchPlan plan) {
    for (LatentMatrix latent : model.globals()) {
      if ((double) latent.groups() * latent.width() > MAX_LATENT_SIZE) {
        throw new BadInputException(
            format(
                "%s would have %,d x %,d weights, and the limit is %,d. Use fewer columns or factors.",
                latent.name(), latent.width(), latent.groups(), MAX_LATENT_SIZE));
      }
    }
    double drawn = resultBytes();
    int results = aggregation(plan, 1).reportsReceived();
    double driver =
        DRIVER_FLOATS * Float.BYTES * LatentMatrix.weightCount(model)
            + drawn * (DRIVER_FLOATS_PER_DRAW + 2 * results);
    int tasks = Math.min(plan.partitions(), resources.slotsEach());
    double executor =
        SPARK_BYTES + (resources.local() ? driver : 0) + tasks * TASK_FLOATS_PER_DRAW * drawn;

    String subject = format("A model of %,.0f weights", LatentMatrix.weightCount(model));
    String remedy = "use fewer columns, factors or draws";
    String setting = resources.executorSetting();
    require(subject, executor, resources.executorHeap(), setting, remedy);
    require(subject, SPARK_BYTES + driver, resources.driverHeap(), "--driver-memory", remedy);
    require(subject, 1.1 * drawn, resources.maxResultBytes(), "spark.driver.maxResultSize", remedy);
    require(
        format("Working on partitions of %,d rows", data.rows() / plan.cells()),
        executor + tasks * rowBytes() / plan.cells(),
        resources.executorHeap(),
        setting,
        "raise numPartitions");
  }

  /** Warns if every step would read and write the disk. */
  public void warnOfSpills(BatchPlan plan) {
    if (!fitsInMemory(plan)) {
      Notes.warn(
          "The rows and their latents may spill to disk, which makes steps far slower. To keep them in memory, set %s to %sm or add executors."
              .formatted(resources.executorSetting(), advisedMegabytes(heapToCache(plan))));
    }
  }

  private boolean fitsInMemory(BatchPlan plan) {
    return plan.streams() || heapToCache(plan) <= resources.executorHeap();
  }

  /** The heap with which an executor can cache its part of the shards, and their reports. */
  double heapToCache(BatchPlan plan) {
    double entriesPerTask = data.entries() / (double) plan.partitions() / plan.batches();
    double touched =
        LatentMatrix.skippableColumns(model) > 0 ? Math.min(1, entriesPerTask / data.columns()) : 1;
    double shard = rowBytes() / plan.partitions() + touched * resultBytes();
    double shards = Math.ceil(plan.partitions() / (double) resources.executors());
    return SPARK_BYTES + GENERATIONS * shards * shard / resources.cacheFraction();
  }

  /** The rows, with two parameters for each of their latents and the optimizer's memory of both. */
  private double rowBytes() {
    double latents = model.locals().stream().mapToInt(LatentMatrix::width).sum();
    double floats = 2 * (1 + recipe.method().rule().averages()) * latents;
    return data.rows() * (Long.BYTES + Float.BYTES * floats) + 10.0 * data.entries();
  }

  private static void require(
      String subject, double needed, double available, String setting, String remedy) {
    if (needed > available) {
      throw new BadInputException(
          format(
              "%s needs about %,.0f MB, and %s allows %,.0f MB. Set it to %dm or more, or %s.",
              subject,
              Math.ceil(needed / MEGABYTE),
              setting,
              available / MEGABYTE,
              advisedMegabytes(needed),
              remedy));
    }
  }

  /** A JVM reports about a tenth less heap than it was given. */
  private static long advisedMegabytes(double bytes) {
    return (long) Math.ceil(bytes / MEGABYTE * 7 / 6);
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation is not on our class path.
  private static String format(String template, Object... values) {
    return String.format(Locale.ROOT, template, values);
  }
}
