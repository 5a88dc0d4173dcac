package sparksvi.internal.fit;

import java.io.Serializable;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.model.Recipe;
import sparksvi.math.RandomStream;

/**
 * How the rows are divided. Every partition has an equal share of every minibatch.
 *
 * @param streams whether each share is a cell of its own, which is read from disk when it is
 *     visited and keeps no latents. Otherwise row i is cached in partition i mod {@code
 *     partitions}.
 */
public record BatchPlan(int partitions, int batches, boolean streams) implements Serializable {

  /** For each core, enough work to make Spark's fixed cost for a job the smaller part of a step. */
  private static final double STEP_WORK_PER_CORE = 9e8;

  /** For each core and weight, enough work to outweigh sending and stepping that weight. */
  private static final double STEP_WORK_PER_WEIGHT = 750;

  /** A task that does less than this for each weight is not worth sending the weights to. */
  private static final double TASK_WORK_PER_WEIGHT = 150;

  private static final double MIN_TASK_WORK = 2e7;

  /** A visit that infers its latents takes about this many times the work. */
  private static final double INFERRING_COST = 8;

  /** Spark tracks each cell in the output of each task that packs rows. */
  private static final int MAX_CELLS = 1 << 16;

  /** Neighbouring rows go to their cell in runs of up to this many, which shuffle as one record. */
  private static final int RUN = 16;

  public BatchPlan(int partitions, int batches) {
    this(partitions, batches, false);
  }

  /** Where the rows are dealt to: partition p's share of minibatch b is cell b P + p. */
  public int cells() {
    return streams ? Math.multiplyExact(partitions, batches) : partitions;
  }

  /**
   * Returns the cell of one of so many rows. Each round of runs gives one to every cell, so sorted
   * data makes fair minibatches. It starts at a random cell, so periodic data does too.
   */
  public int cell(long id, long rows) {
    int cells = cells();
    if (!streams) {
      return (int) (id % cells);
    }
    long run = id / Math.max(1, Math.min(RUN, rows / cells / RUN));
    return (int) ((run + Math.floorMod(RandomStream.key(run / cells), cells)) % cells);
  }

  /**
   * Chooses what the user left open, for speed. A runner may then add partitions, for memory.
   *
   * @param partitions as asked for, or 0
   * @param fraction as asked for, or 0
   */
  public static BatchPlan choose(
      BlockModel model,
      Recipe.Dealing dealing,
      DataShape data,
      int slots,
      int partitions,
      double fraction) {
    double batchFraction = fraction;
    int cores = slots;
    if (dealing.batchRows() > 0) {
      batchFraction = fraction > 0 ? fraction : 1 / Math.ceil(data.rows() / dealing.batchRows());
      // A task with fewer rows would run its products on part-empty panels.
      cores = (int) Math.min(slots, Math.ceil(batchFraction * data.rows() / Kernels.PANEL));
    }
    boolean streams = dealing.streams();
    double weights = LatentMatrix.weightCount(model);
    double work = data.rows() * dealing.workPerRow() * (streams ? INFERRING_COST : 1);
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
}
