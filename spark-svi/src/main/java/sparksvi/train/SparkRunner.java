package sparksvi.train;

import java.util.Objects;
import org.apache.spark.SparkContext;
import org.apache.spark.SparkException;
import org.apache.spark.TaskContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.rdd.RDD;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import sparksvi.model.Block;
import sparksvi.model.Pass;
import sparksvi.model.Sums;

/**
 * Runs each pass as one Spark job: a broadcast, a {@code mapPartitions} and a sum.
 *
 * <p>Each pass caches a new generation of shards, which shares what it did not change with the
 * last, and cuts its lineage. So late steps cost what early ones do, and two generations at most
 * are held. The price is that Spark cannot recompute a lost shard. The runner then goes back to the
 * packed rows, and lets its owner infer their local state again.
 */
final class SparkRunner implements Pass.Runner, AutoCloseable {
  private static final int MAX_LOSSES_IN_A_ROW = 3;

  private final SparkContext context;
  private final RDD<Shard> packed;
  private final int results;
  private final Runnable restoreLocals;
  private RDD<Shard> shards;
  private int losses;
  private boolean vector = true;

  /**
   * Starts from the shards {@code first}, and after a loss from {@code packed}.
   *
   * @param results how many sums may reach the driver
   */
  SparkRunner(RDD<Shard> first, RDD<Shard> packed, int results, Runnable restoreLocals) {
    this.context = packed.context();
    this.shards = first;
    this.packed = packed;
    this.results = results;
    this.restoreLocals = restoreLocals;
  }

  @Override
  public Sums run(Pass pass, float[][] message) {
    Packet packet = new Packet(message);
    while (true) {
      try {
        Sums sums = attempt(pass, packet);
        losses = 0;
        vector &= sums.vector();
        return sums;
      } catch (Exception failure) { // Scala throws SparkException without declaring it.
        if (!isLostShard(failure) || ++losses > MAX_LOSSES_IN_A_ROW) {
          throw failure;
        }
        LoggerFactory.getLogger(SparkRunner.class)
            .warn("Local state was lost in {}. Inferring it again.", pass.description());
        replace(packed);
        restoreLocals.run();
      }
    }
  }

  /** Whether every task so far ran the vector kernels. */
  boolean ranVectorKernels() {
    return vector;
  }

  /** Hands the current shards to the caller, who must release them. */
  RDD<Shard> detach() {
    RDD<Shard> detached = shards;
    shards = packed;
    return detached;
  }

  @Override
  public void close() {
    replace(packed);
  }

  private Sums attempt(Pass pass, Packet packet) {
    Broadcast<Packet> message = context.broadcast(packet, Jobs.tag(Packet.class));
    Visit visit = new Visit(pass, message);
    RDD<Shard> next = shards.mapPartitions(visit, true, Jobs.tag(Shard.class));
    next.setName("spark-svi blocks").localCheckpoint();
    try {
      Sums sums = Aggregation.sum(next, results, pass.description());
      replace(next);
      return sums;
    } catch (Throwable failure) {
      Jobs.release(next);
      throw failure;
    } finally {
      // Later tasks still serialize this function, and a destroyed broadcast refuses that.
      visit.message = null;
      if (!context.isStopped()) {
        message.destroy();
      }
    }
  }

  private void replace(RDD<Shard> next) {
    if (shards.isLocallyCheckpointed()) {
      Jobs.release(shards);
    }
    shards = next;
  }

  /** Spark 3.5 gives this failure no class or code of its own. */
  private static boolean isLostShard(Exception failure) {
    return failure instanceof SparkException
        && String.valueOf(failure.getMessage()).contains("Checkpoint block");
  }

  private static final class Visit extends Jobs.MapOnly<Shard, Shard> {
    private static final long serialVersionUID = 1L;

    private final Pass pass;
    private @Nullable Broadcast<Packet> message;

    Visit(Pass pass, Broadcast<Packet> message) {
      this.pass = pass;
      this.message = message;
    }

    @Override
    Shard map(Shard shard) {
      Pass.Visitor visitor = pass.open(Objects.requireNonNull(message).value().unpack().arrays());
      Block[] blocks = new Block[shard.blocks.length];
      for (int i = 0; i < blocks.length; i++) {
        TaskContext.get().killTaskIfInterrupted();
        blocks[i] = visitor.visit(shard.blocks[i]);
      }
      return new Shard(blocks, new Packet(visitor.close()));
    }
  }
}
