package sparksvi.internal.spark;

import java.io.Serializable;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.posterior.Support;
import sparksvi.math.RandomStream;

/**
 * How the rows are divided. Every partition has an equal share of every minibatch.
 *
 * @param streams whether each share is a cell of its own, which is read from disk when it is
 *     visited and keeps no latents. Otherwise row i is cached in partition i mod {@code
 *     partitions}.
 */
public record BatchPlan(int partitions, int batches, boolean streams) implements Serializable {
  /**
   * Work is counted in multiply-adds of a dense product. Drawing and stepping a gamma takes this.
   */
  private static final double WORK_PER_GAMMA = 600;

  /** For each core, enough work to make Spark's fixed cost for a job the smaller part of a step. */
  private static final double STEP_WORK_PER_CORE = 9e8;

  /** For each core and weight, enough work to outweigh sending and stepping that weight. */
  private static final double STEP_WORK_PER_WEIGHT = 750;

  /** A task that does less than this for each weight is not worth sending the weights to. */
  private static final double TASK_WORK_PER_WEIGHT = 150;

  private static final double MIN_TASK_WORK = 2e7;

  /** From about this much work in a pass, inferring rows afresh is sooner done than revisiting. */
  private static final double STREAMED_WORK = 2e10;

  /** A visit that infers its latents takes about this many times the work. */
  private static final double INFERRING_COST = 8;

  /** Spark tracks each cell in the output of each task that packs rows. */
  private static final int MAX_CELLS = 1 << 16;

  /** Neighbouring rows go to their cell in runs of up to this many, which shuffle as one record. */
  private static final int RUN = 16;

  public BatchPlan(int partitions, int batches) {
    this(partitions, batches, false);
  }

  /** Whether the data is large enough to stream. The cluster has no say, so it may change. */
  public static boolean isLarge(BlockModel model, DataShape data) {
    return data.rows() * workPerRow(model, data) >= STREAMED_WORK;
  }

  /** Where the rows are dealt to: partition p's share of minibatch b is cell b P + p. */
  int cells() {
    return streams ? Math.multiplyExact(partitions, batches) : partitions;
  }

  /**
   * Returns the cell of one of so many rows. Each round of runs gives one to every cell, so sorted
   * data makes fair minibatches. It starts at a random cell, so periodic data does too.
   */
  int cell(long id, long rows) {
    int cells = cells();
    if (!streams) {
      return (int) (id % cells);
    }
    long run = id / Math.max(1, Math.min(RUN, rows / cells / RUN));
    return (int) ((run + Math.floorMod(RandomStream.key(run / cells), cells)) % cells);
  }

  /**
   * Chooses what the user left open, for speed. {@link Footprint#split} then minds the memory.
   *
   * @param partitions as asked for, or 0
   * @param batchFraction as asked for, or 0
   */
  public static BatchPlan choose(
      BlockModel model, DataShape data, int cores, int partitions, double batchFraction) {
    return choose(model, data, cores, partitions, batchFraction, false);
  }

  /** The same, for rows that may be streamed. */
  public static BatchPlan choose(
      BlockModel model,
      DataShape data,
      int cores,
      int partitions,
      double batchFraction,
      boolean streams) {
    double weights = Footprint.weights(model);
    double work = data.rows() * workPerRow(model, data) * (streams ? INFERRING_COST : 1);
    long batches;
    if (batchFraction > 0) {
      batches = Math.round(1 / batchFraction);
    } else {
      double perCore = Math.max(STEP_WORK_PER_CORE, STEP_WORK_PER_WEIGHT * weights);
      double steps = work / (Math.max(2, cores) * perCore);
      batches = steps < 2 ? 1 : Math.round(steps);
    }
    long tasks = partitions;
    if (tasks == 0) {
      double worthwhile = work / batches / (MIN_TASK_WORK + TASK_WORK_PER_WEIGHT * weights);
      tasks = (long) Math.max(1, Math.min(cores, worthwhile));
    }
    tasks = Math.min(tasks, data.rows());
    if (streams && batchFraction == 0) {
      batches = Math.min(batches, Math.max(1, MAX_CELLS / tasks));
    }
    return new BatchPlan((int) tasks, (int) Math.min(batches, data.rows() / tasks), streams);
  }

  private static double workPerRow(BlockModel model, DataShape data) {
    double work = model.workPerRow(data.entriesPerRow());
    for (LatentMatrix local : model.locals()) {
      work += local.width() * WORK_PER_GAMMA * (local.support() == Support.UNIT ? 2 : 1);
    }
    return work;
  }
}
