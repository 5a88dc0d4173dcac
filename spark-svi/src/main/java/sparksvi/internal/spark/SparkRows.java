package sparksvi.internal.spark;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.rdd.RDD;
import org.apache.spark.storage.StorageLevel;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.fit.BatchPlan;
import sparksvi.internal.fit.Rows;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.pass.Block;
import sparksvi.internal.pass.Pass;
import sparksvi.internal.pass.Sums;

/**
 * A fit's rows on Spark, where each pass is one job: a {@code mapPartitions}, within an {@link
 * Exchange}. Streamed minibatches are read from the packing's shuffle files each time. Nothing of
 * them is cached, so memory does not grow with the rows, and Spark makes good whatever it loses.
 */
public final class SparkRows implements Rows, AutoCloseable {
  private final SparkContext context;
  private final TrainingRows input;
  private final BatchPlan plan;
  private final Packing packing;
  private final Aggregation aggregation;
  private final Placement placement;
  private boolean ownsPacking = true;
  private boolean vector = true;

  /** Packs the rows for passes whose sums are no larger than the footprint allows for. */
  public SparkRows(TrainingRows input, BatchPlan plan, Footprint footprint) {
    this.input = input;
    this.plan = plan;
    context = input.chunks().context();
    packing = new Packing(input, plan);
    aggregation = footprint.aggregation(plan, Resources.slots(context));
    placement = new Placement(context);
  }

  @Override
  public DataShape shape() {
    return input.shape();
  }

  @Override
  public List<Integer> emptyColumns() {
    return input.emptyColumns();
  }

  @Override
  public boolean hasChanged() {
    return input.hasChanged();
  }

  @Override
  public boolean ranVectorKernels() {
    return vector;
  }

  @Override
  public KeptRows keep() {
    return new CachedRows(this, packing, packing.shards().rdd());
  }

  @Override
  public KeptRows keep(int[] batches, int[] columns) {
    RDD<Shard> sample = Jobs.map(cells(batches), cells -> List.of(gather(cells, columns)));
    return new CachedRows(this, packing, sample);
  }

  @Override
  public Pass.Runner stream(int... batches) {
    return new Pass.Runner() {
      @Override
      public <M, S> Sums<S> run(Pass<M, S> pass, M message) {
        return runJob(pass, message, exchange -> visit(cells(batches), pass, exchange, false));
      }
    };
  }

  /** Once inferred, the locals are kept on the executors' disks. */
  @Override
  public RowStates detach(
      Pass.ChangePass<LatentState[]> inference, LatentState[] globals, List<LatentMatrix> locals) {
    Broadcast<Packet> sent = context.broadcast(Packet.ofMessage(globals), Jobs.anyTag());
    JavaRDD<Shard> inferred =
        cells(IntStream.range(0, plan.batches()).toArray())
            .toJavaRDD()
            .mapPartitions(
                cells -> change(cells, inference.open((LatentState[]) sent.value().asMessage())))
            .setName("spark-svi blocks")
            .persist(StorageLevel.DISK_ONLY());
    ownsPacking = false;
    return LocalStates.of(
        inferred.rdd(),
        locals,
        () -> {
          packing.close();
          if (!context.isStopped()) {
            sent.unpersist(false);
          }
        });
  }

  @Override
  public void close() {
    if (ownsPacking) {
      packing.close();
    }
  }

  /** Runs the job that computes these visited shards. By then the rows have been packed. */
  @SuppressWarnings("unchecked") // The tasks report the pass's own sums.
  <M, S> Sums<S> runJob(Pass<M, S> pass, M message, Function<Exchange, RDD<Shard>> visited) {
    try (Exchange exchange = Exchange.open(context, message, aggregation)) {
      Sums<?> sums =
          Jobs.atCallSite(context, () -> exchange.sum(visited.apply(exchange), pass.description()));
      vector &= sums.vector();
      input.close();
      return (Sums<S>) sums;
    }
  }

  /**
   * Has each task take one visitor through its partition's blocks. Returns a shard for each, with
   * its report and, if they are kept, its new blocks.
   */
  @SuppressWarnings("unchecked") // The exchange carries this pass's message.
  static <M> RDD<Shard> visit(
      RDD<Shard> source, Pass<M, ?> pass, Exchange exchange, boolean keepsBlocks) {
    return Jobs.map(
        source,
        shards -> {
          Pass.BlockVisitor<?> visitor = pass.open((M) exchange.receive());
          List<Block> kept = new ArrayList<>();
          while (shards.hasNext()) {
            for (Block block : shards.next().blocks) {
              SparkInternals.endTaskIfKilled();
              Block next = visitor.visit(block);
              if (keepsBlocks) {
                kept.add(next);
              }
            }
          }
          return List.of(new Shard(kept, exchange.report(visitor.close())));
        });
  }

  /** Partition p has its cell of each minibatch, one after another. */
  private RDD<Shard> cells(int[] batches) {
    int[][] sources = new int[plan.partitions()][batches.length];
    for (int partition = 0; partition < sources.length; partition++) {
      for (int i = 0; i < batches.length; i++) {
        sources[partition][i] = batches[i] * plan.partitions() + partition;
      }
    }
    return placement.gather(packing.shards().rdd(), sources);
  }

  private static Iterator<Shard> change(Iterator<Shard> cells, Pass.BlockVisitor<?> visitor) {
    return IteratorUtils.transformedIterator(
        cells, cell -> new Shard(Arrays.stream(cell.blocks).map(visitor::visit).toList()));
  }

  private static Shard gather(Iterator<Shard> cells, int[] columns) {
    List<Block> blocks = new ArrayList<>();
    while (cells.hasNext()) {
      for (Block block : cells.next().blocks) {
        blocks.add(new Block(columns.length == 0 ? block.rows : block.rows.select(columns), 0));
      }
    }
    return new Shard(blocks);
  }
}
