package sparksvi.internal.train;

import java.util.function.Supplier;
import org.slf4j.LoggerFactory;
import sparksvi.internal.spark.SparkRunner;

/** Carries a fit through the loss of cached shards, and with them of their rows' local state. */
public final class Recovery {
  private static final int MAX_LOSSES_IN_A_ROW = 3;

  private Recovery() {}

  /**
   * Does some work on the runner, and after a loss does it again from its start. The work should
   * make its own message, since rows that are read again may differ.
   *
   * @param inferLocals gives local state to the blocks that lack it
   */
  public static <T> T retry(SparkRunner runner, Supplier<T> work, Runnable inferLocals) {
    for (int losses = 0; ; losses++) {
      try {
        if (losses > 0) {
          runner.replaceLostShards();
          inferLocals.run();
        }
        return work.get();
      } catch (Exception failure) { // Scala throws SparkException without declaring it.
        if (!SparkRunner.isLostShard(failure) || losses == MAX_LOSSES_IN_A_ROW) {
          throw failure;
        }
        LoggerFactory.getLogger(Recovery.class).warn("Local state was lost. Inferring it again.");
      }
    }
  }

  /** The same, for work with no result. */
  static void retryAction(SparkRunner runner, Runnable work, Runnable inferLocals) {
    retry(
        runner,
        () -> {
          work.run();
          return true;
        },
        inferLocals);
  }
}
