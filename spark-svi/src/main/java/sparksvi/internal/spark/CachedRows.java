package sparksvi.internal.spark;

import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.SparkException;
import org.apache.spark.rdd.RDD;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.Notes;
import sparksvi.internal.fit.Rows;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.pass.Pass;
import sparksvi.internal.pass.Sums;

/**
 * Rows that keep their locals in Spark's cache.
 *
 * <p>Each pass caches a new generation of shards, which shares what it did not change with the
 * last, and cuts its lineage. So late steps cost what early ones do, and two generations at most
 * are held. The price is that Spark cannot recompute a lost shard. The pass then fails and changes
 * nothing, and {@link #retry} takes the shard from the packed rows, with no local state.
 */
public final class CachedRows implements Rows.KeptRows {
  private static final int MAX_LOSSES_IN_A_ROW = 3;

  private final SparkRows rows;
  private final Packing packing;
  private final RDD<Shard> packed;
  private final Placement placement;
  private RDD<Shard> shards;

  /** What the pass that is running caches. */
  private @Nullable RDD<Shard> next;

  /** After a loss, what the next pass reads in place of the shards. */
  private @Nullable RDD<Shard> mended;

  private String latestPass = "";

  CachedRows(SparkRows rows, Packing packing, RDD<Shard> packed) {
    this.rows = rows;
    this.packing = packing;
    this.packed = packed;
    shards = packed;
    placement = new Placement(packed.context());
  }

  /** Whether a job failed for want of a cached shard. Spark 3.5 gives that no class or code. */
  public static boolean isLoss(Exception failure) {
    SparkException ofJob = ExceptionUtils.throwableOfType(failure, SparkException.class);
    return ofJob != null && String.valueOf(ofJob.getMessage()).contains("Checkpoint block");
  }

  @Override
  public <M, S> Sums<S> run(Pass<M, S> pass, M message) {
    latestPass = pass.description();
    try {
      Sums<S> sums = rows.runJob(pass, message, exchange -> visit(pass, exchange));
      replace(Objects.requireNonNull(next));
      return sums;
    } catch (Throwable failure) {
      if (next != null) {
        SparkInternals.release(next);
      }
      throw failure;
    } finally {
      next = null;
    }
  }

  @Override
  public <T> T retry(Supplier<T> work, Runnable inferLocals) {
    for (int losses = 0; ; losses++) {
      try {
        if (losses > 0) {
          mended = placement.mend(shards, packed);
          inferLocals.run();
        }
        return work.get();
      } catch (Exception failure) { // Scala throws SparkException without declaring it.
        if (!isLoss(failure) || losses == MAX_LOSSES_IN_A_ROW) {
          throw failure;
        }
        Notes.warn("Local state was lost in " + latestPass + ". Inferring it again.");
      }
    }
  }

  @Override
  public void restore(Rows.RowStates earlier, List<LatentMatrix> locals) {
    shards = packing.shardsWith((LocalStates) earlier, locals);
  }

  @Override
  public LocalStates detach(List<LatentMatrix> locals) {
    LocalStates detached = LocalStates.of(shards, locals, () -> {});
    shards = packed;
    return detached;
  }

  @Override
  public void close() {
    replace(packed);
  }

  private RDD<Shard> visit(Pass<?, ?> pass, Exchange exchange) {
    RDD<Shard> source = mended == null ? placement.balance(shards) : mended;
    next = SparkRows.visit(source, pass, exchange, true);
    return next.setName("spark-svi blocks").localCheckpoint();
  }

  private void replace(RDD<Shard> generation) {
    if (shards.getStorageLevel().isValid()) {
      SparkInternals.release(shards);
    }
    shards = generation;
    mended = null;
  }
}
