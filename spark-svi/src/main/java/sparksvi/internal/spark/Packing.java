package sparksvi.internal.spark;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.apache.commons.collections4.iterators.LazyIteratorChain;
import org.apache.spark.HashPartitioner;
import org.apache.spark.ShuffleDependency;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.rdd.RDD;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;
import sparksvi.BadInputException;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.data.SparseRow;
import sparksvi.internal.model.Block;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.math.RandomStream;

/**
 * Deals the rows out to partitions and minibatches, and packs them into blocks. This one shuffle
 * evens out skewed and empty input partitions, and its result does not depend on them.
 */
final class Packing implements AutoCloseable {
  private final JavaRDD<Shard> shards;
  private final List<ShuffleDependency<?, ?, ?>> shuffles = new ArrayList<>();

  /** A row with its place in the input. */
  static final class Numbered implements Serializable {
    private static final long serialVersionUID = 1L;

    final long id;
    final SparseRow row;

    Numbered(long id, SparseRow row) {
      this.id = id;
      this.row = row;
    }
  }

  Packing(TrainingRows rows, BatchPlan plan) {
    long[] firstRows = rows.firstRows();
    int partitions = plan.partitions();
    int batches = plan.batches();
    int columns = rows.shape().columns();
    JavaPairRDD<Integer, List<Numbered>> dealt =
        JavaPairRDD.fromJavaRDD(
                rows.chunks()
                    .mapPartitionsWithIndex(
                        (index, chunks) -> deal(chunks, firstRows[index], partitions), false))
            .partitionBy(new HashPartitioner(partitions));
    shuffles.add(Jobs.shuffleBehind(dealt));
    shards = dealt.mapPartitions(hands -> List.of(pack(hands, batches, columns)).iterator());
  }

  /** The packed partitions. They are not cached, and can be computed again from the input. */
  JavaRDD<Shard> shards() {
    return shards;
  }

  /** The packed partitions, with the local state that an earlier fit had for the same blocks. */
  RDD<Shard> shardsWith(LocalStates kept, List<LatentMatrix> latents) {
    int partitions = shards.getNumPartitions();
    JavaPairRDD<Integer, RowState> dealt =
        kept.rows()
            .mapToPair(state -> new Tuple2<>((int) (state.id % partitions), state))
            .partitionBy(new HashPartitioner(partitions));
    shuffles.add(Jobs.shuffleBehind(dealt));
    return shards
        .zipPartitions(
            dealt.values(),
            (shard, states) -> List.of(restore(shard.next(), states, latents)).iterator())
        .rdd();
  }

  @Override
  public void close() {
    shuffles.forEach(SparkInternals::releaseShuffle);
  }

  private static Shard restore(Shard shard, Iterator<RowState> states, List<LatentMatrix> latents) {
    Map<Long, RowState> byId = new HashMap<>();
    states.forEachRemaining(state -> byId.put(state.id, state));
    return new Shard(
        Arrays.stream(shard.blocks)
            .map(block -> RowState.restore(block, byId, latents))
            .toArray(Block[]::new));
  }

  private static Iterator<Tuple2<Integer, List<Numbered>>> deal(
      Iterator<TrainingRows.Chunk> chunks, long firstRow, int partitions) {
    return new LazyIteratorChain<>() {
      @Override
      protected @Nullable Iterator<Tuple2<Integer, List<Numbered>>> nextIterator(int count) {
        return chunks.hasNext() ? deal(chunks.next(), firstRow, partitions) : null;
      }
    };
  }

  private static Iterator<Tuple2<Integer, List<Numbered>>> deal(
      TrainingRows.Chunk chunk, long firstRow, int partitions) {
    if (chunk.tally.fault != null) {
      throw new BadInputException(
          "The input changed between two reads: a row " + chunk.tally.fault);
    }
    Map<Integer, List<Numbered>> hands = new HashMap<>();
    long id = firstRow + chunk.tally.rows - chunk.rows.size();
    for (SparseRow row : chunk.rows) {
      hands
          .computeIfAbsent((int) (id % partitions), key -> new ArrayList<>())
          .add(new Numbered(id++, row));
    }
    return hands.entrySet().stream()
        .map(hand -> new Tuple2<>(hand.getKey(), hand.getValue()))
        .iterator();
  }

  /** Rows are ordered by a hash of their ids, so that sorted data still gives fair minibatches. */
  private static Shard pack(
      Iterator<Tuple2<Integer, List<Numbered>>> hands, int batches, int columns) {
    List<Numbered> rows = new ArrayList<>();
    hands.forEachRemaining(hand -> rows.addAll(hand._2()));
    rows.sort(Comparator.comparingLong(row -> RandomStream.key(row.id)));
    List<Block> blocks = new ArrayList<>();
    for (int batch = 0; batch < batches; batch++) {
      int end = (int) ((batch + 1L) * rows.size() / batches);
      for (int at = (int) ((long) batch * rows.size() / batches);
          at < end;
          at += RowBlock.MAX_ROWS) {
        List<Numbered> run = rows.subList(at, Math.min(end, at + RowBlock.MAX_ROWS));
        long[] ids = run.stream().mapToLong(numbered -> numbered.id).toArray();
        List<SparseRow> values = run.stream().map(numbered -> numbered.row).toList();
        blocks.add(new Block(new RowBlock(values, ids, columns), batch));
      }
    }
    return new Shard(blocks.toArray(Block[]::new));
  }
}
