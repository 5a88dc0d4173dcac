package sparksvi.internal.spark;

import java.util.function.Supplier;
import org.apache.spark.SparkContext;
import org.apache.spark.TaskContext;
import org.apache.spark.rdd.RDD;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import sparksvi.internal.model.Block;
import sparksvi.internal.model.Pass;
import sparksvi.internal.model.Sums;

/**
 * Runs each pass as one Spark job: a {@code mapPartitions}, within an {@link Exchange}.
 *
 * <p>Each pass caches a new generation of shards, which shares what it did not change with the
 * last, and cuts its lineage. So late steps cost what early ones do, and two generations at most
 * are held. The price is that Spark cannot recompute a lost shard. The runner then takes that one
 * from the packed rows, and lets its owner infer their local state again.
 */
public final class SparkRunner implements Pass.Runner, AutoCloseable {
  private static final int MAX_LOSSES_IN_A_ROW = 3;

  private final SparkContext context;
  private final RDD<Shard> packed;
  private final int results;
  private final Runnable restoreLocals;
  private final Placement placement;
  private RDD<Shard> shards;

  /** After a loss, what the next pass reads in place of the shards. */
  private @Nullable RDD<Shard> mended;

  private boolean restoring;
  private boolean vector = true;

  /**
   * Starts from the shards {@code first}, and after a loss from {@code packed}.
   *
   * @param results how many sums may reach the driver
   */
  public SparkRunner(RDD<Shard> first, RDD<Shard> packed, int results, Runnable restoreLocals) {
    this.context = packed.context();
    this.shards = first;
    this.packed = packed;
    this.results = results;
    this.restoreLocals = restoreLocals;
    placement = new Placement(context);
  }

  @Override
  public Sums run(Pass pass, float[][] message) {
    return run(pass, () -> message);
  }

  /** Asks for the message again after a loss, since rows that are read again may differ. */
  public Sums run(Pass pass, Supplier<float[][]> message) {
    for (int losses = 0; ; losses++) {
      try {
        if (losses > 0) {
          restore();
        }
        Sums sums = Jobs.atCallSite(context, () -> attempt(pass, message.get()));
        vector &= sums.vector();
        return sums;
      } catch (Exception failure) { // Scala throws SparkException without declaring it.
        if (!Jobs.isLostShard(failure) || restoring || losses == MAX_LOSSES_IN_A_ROW) {
          throw failure;
        }
        LoggerFactory.getLogger(SparkRunner.class)
            .warn("Local state was lost in {}. Inferring it again.", pass.description());
      }
    }
  }

  /** Whether every task so far ran the vector kernels. */
  public boolean ranVectorKernels() {
    return vector;
  }

  /** Hands the current shards to the caller, who must release them. */
  public RDD<Shard> detach() {
    RDD<Shard> detached = shards;
    shards = packed;
    return detached;
  }

  @Override
  public void close() {
    replace(packed);
  }

  private void restore() {
    mended = placement.mend(shards, packed);
    restoring = true;
    try {
      restoreLocals.run();
    } finally {
      restoring = false;
    }
  }

  private Sums attempt(Pass pass, float[][] message) {
    RDD<Shard> source = mended == null ? placement.balance(shards) : mended;
    try (Exchange exchange = Exchange.open(context, message, source.getNumPartitions(), results)) {
      RDD<Shard> next =
          source.mapPartitions(new Visit(pass, exchange), true, Jobs.tag(Shard.class));
      next.setName("spark-svi blocks").localCheckpoint();
      try {
        Sums sums = exchange.sum(next, pass.description());
        replace(next);
        return sums;
      } catch (Throwable failure) {
        Jobs.release(next);
        throw failure;
      }
    }
  }

  private void replace(RDD<Shard> next) {
    if (shards.isLocallyCheckpointed()) {
      Jobs.release(shards);
    }
    shards = next;
    mended = null;
  }

  private static final class Visit extends Jobs.MapOnly<Shard, Shard> {
    private static final long serialVersionUID = 1L;

    private final Pass pass;
    private final Exchange exchange;

    Visit(Pass pass, Exchange exchange) {
      this.pass = pass;
      this.exchange = exchange;
    }

    @Override
    Shard map(Shard shard) {
      Pass.BlockVisitor visitor = pass.open(exchange.receive());
      Block[] blocks = new Block[shard.blocks.length];
      for (int i = 0; i < blocks.length; i++) {
        TaskContext.get().killTaskIfInterrupted();
        blocks[i] = visitor.visit(shard.blocks[i]);
      }
      return new Shard(blocks, exchange.report(visitor.close()));
    }
  }
}
