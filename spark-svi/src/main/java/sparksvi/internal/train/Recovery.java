package sparksvi.internal.train;

import java.util.function.Supplier;
import org.apache.commons.lang3.exception.ExceptionUtils;
import sparksvi.internal.Notes;
import sparksvi.internal.model.Pass;
import sparksvi.internal.model.Payload;
import sparksvi.internal.model.Sums;
import sparksvi.internal.spark.LostShardException;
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
      } catch (LostShardException loss) {
        if (losses == MAX_LOSSES_IN_A_ROW) {
          // Callers of fit get Spark's own exception, as for any other failed job.
          return ExceptionUtils.rethrow(loss.getCause());
        }
        Notes.warn(loss.getMessage() + ". Inferring it again.");
      }
    }
  }

  /** Returns a runner that does so for each pass, with the same message. */
  static Pass.Runner retrying(SparkRunner runner, Runnable inferLocals) {
    return new Pass.Runner() {
      @Override
      public <M extends Payload, S extends Payload> Sums<S> run(Pass<M, S> pass, M message) {
        return retry(runner, () -> runner.run(pass, message), inferLocals);
      }
    };
  }

  /** As {@link #retry}, for work with no result. */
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
