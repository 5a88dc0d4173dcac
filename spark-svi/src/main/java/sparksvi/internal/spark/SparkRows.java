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
    RDD<Shard> sample =
        cells(batches).mapPartitions(new Gathering(columns), true, Jobs.tag(Shard.class));
    return new CachedRows(this, packing, sample);
  }

  @Override
  public Pass.Runner stream(int... batches) {
    return new Pass.Runner() {
      @Override
      public <M, S> Sums<S> run(Pass<M, S> pass, M message) {
        return runJob(pass, message, exchange -> Visit.of(cells(batches), pass, exchange, false));
      }
    };
  }

  /** Once inferred, the locals are kept on the executors' disks. */
  @Override
  public RowStates detach(
      Pass.ChangePass<LatentState[]> inference, LatentState[] globals, List<LatentMatrix> locals) {
    Broadcast<Packet> sent = context.broadcast(Packet.ofMessage(globals), Jobs.tag(Packet.class));
    JavaRDD<Shard> inferred =
        cells(IntStream.range(0, plan.batches()).toArray())
            .toJavaRDD()
            .mapPartitions(
                cells -> visit(cells, inference.open((LatentState[]) sent.value().asMessage())))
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

  private static Iterator<Shard> visit(Iterator<Shard> cells, Pass.BlockVisitor<?> visitor) {
    return IteratorUtils.transformedIterator(
        cells,
        cell -> new Shard(Arrays.stream(cell.blocks).map(visitor::visit).toArray(Block[]::new)));
  }

  private static final class Gathering extends Jobs.PartitionMap<Shard, Shard> {
    private static final long serialVersionUID = 1L;

    private final int[] columns;

    Gathering(int[] columns) {
      this.columns = columns;
    }

    @Override
    List<Shard> map(scala.collection.Iterator<Shard> cells) {
      List<Block> blocks = new ArrayList<>();
      while (cells.hasNext()) {
        for (Block block : cells.next().blocks) {
          blocks.add(new Block(columns.length == 0 ? block.rows : block.rows.select(columns), 0));
        }
      }
      return List.of(new Shard(blocks.toArray(Block[]::new)));
    }
  }
}
