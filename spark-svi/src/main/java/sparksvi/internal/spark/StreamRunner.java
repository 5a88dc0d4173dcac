package sparksvi.internal.spark;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.rdd.RDD;
import org.apache.spark.storage.StorageLevel;
import sparksvi.internal.engine.FitMethod;
import sparksvi.internal.engine.GlobalParameters;
import sparksvi.internal.engine.InferencePass;
import sparksvi.internal.model.Block;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.Pass;
import sparksvi.internal.model.Payload;
import sparksvi.internal.model.Sums;

/**
 * Runs passes over minibatches that are read from the packing's shuffle files each time. Nothing is
 * cached, so memory does not grow with the rows, and Spark itself makes good whatever it loses.
 */
public final class StreamRunner implements AutoCloseable {
  private final SparkContext context;
  private final BatchPlan plan;
  private final Packing packing;
  private final Aggregation aggregation;
  private final Placement placement;
  private boolean ownsPacking = true;
  private boolean vector = true;

  /** Packs the rows for passes whose sums are no larger than this model's gradient. */
  public StreamRunner(TrainingRows rows, BatchPlan plan, BlockModel model, FitMethod method) {
    this.plan = plan;
    context = rows.chunks().context();
    packing = new Packing(rows, plan);
    aggregation = Footprint.aggregation(plan, model, method, context);
    placement = new Placement(context);
  }

  /**
   * Visits the minibatches' blocks, which have no locals, and drops what the pass makes of them.
   */
  public <M extends Payload, S extends Payload> Sums<S> run(
      Pass<M, S> pass, M message, int... batches) {
    Sums<?> sums =
        SparkInternals.atCallSite(
            context,
            () -> {
              try (Exchange exchange = Exchange.open(context, message, aggregation)) {
                return exchange.sum(
                    Visit.of(cells(batches), pass, exchange, false), pass.description());
              }
            });
    vector &= sums.vector();
    return sums.withPayload(pass.readSums(sums.payload().arrays().iterator()));
  }

  /**
   * Returns a runner that keeps these minibatches and their locals, all as minibatch 0. It must be
   * closed before this one.
   *
   * @param columns the only ones that its rows have, as {@link RowBlock#select}; or none for all
   */
  public SparkRunner keep(int[] batches, int[] columns) {
    RDD<Shard> sample =
        cells(batches).mapPartitions(new Gathering(columns), true, Jobs.tag(Shard.class));
    return new SparkRunner(null, sample, aggregation);
  }

  /**
   * Hands the rows to the caller, who must release them. Their locals are inferred when they are
   * first read, and then kept on the executors' disks.
   */
  public LocalStates detach(InferencePass inference, GlobalParameters globals) {
    Broadcast<Packet> sent = context.broadcast(new Packet(globals), Jobs.tag(Packet.class));
    JavaRDD<Shard> inferred =
        cells(IntStream.range(0, plan.batches()).toArray())
            .toJavaRDD()
            .mapPartitions(cells -> infer(cells, inference, sent.value()))
            .setName("spark-svi blocks")
            .persist(StorageLevel.DISK_ONLY());
    ownsPacking = false;
    return LocalStates.of(
        inferred.rdd(),
        inference.model().locals(),
        () -> {
          packing.close();
          if (!context.isStopped()) {
            sent.unpersist(false);
          }
        });
  }

  /** Whether every task so far ran the vector kernels. */
  public boolean ranVectorKernels() {
    return vector;
  }

  @Override
  public void close() {
    if (ownsPacking) {
      packing.close();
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

  private static Iterator<Shard> infer(
      Iterator<Shard> cells, InferencePass inference, Packet globals) {
    Pass.BlockVisitor<?> visitor =
        inference.open(inference.readMessage(globals.asMessage().arrays().iterator()));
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
