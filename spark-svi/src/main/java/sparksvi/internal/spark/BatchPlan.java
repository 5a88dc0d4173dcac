package sparksvi.internal.spark;

import sparksvi.internal.data.DataShape;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.posterior.Support;

/**
 * How the rows are divided. Row i goes to partition i mod {@code partitions}, and every partition
 * has an equal share of every minibatch.
 */
public record BatchPlan(int partitions, int batches) {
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

  /**
   * Chooses what the user left open, for speed. {@link Footprint#split} then minds the memory.
   *
   * @param partitions as asked for, or 0
   * @param batchFraction as asked for, or 0
   */
  public static BatchPlan choose(
      BlockModel model, DataShape data, int cores, int partitions, double batchFraction) {
    double weights = Footprint.weights(model);
    double work = data.rows() * workPerRow(model, data);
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
    return new BatchPlan((int) tasks, (int) Math.min(batches, data.rows() / tasks));
  }

  private static double workPerRow(BlockModel model, DataShape data) {
    double work = model.workPerRow(data.entriesPerRow());
    for (LatentMatrix local : model.locals()) {
      work += local.width() * WORK_PER_GAMMA * (local.support() == Support.UNIT ? 2 : 1);
    }
    return work;
  }
}
