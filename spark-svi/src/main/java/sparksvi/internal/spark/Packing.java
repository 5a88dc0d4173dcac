package sparksvi.internal.spark;

import java.io.ByteArrayOutputStream;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongToIntFunction;
import java.util.stream.LongStream;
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
import sparksvi.internal.data.RowBytes;
import sparksvi.internal.data.SparseRow;
import sparksvi.internal.fit.BatchPlan;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.pass.Block;
import sparksvi.math.RandomStream;

/**
 * Deals the rows out to partitions and minibatches, and packs them into blocks. This one shuffle
 * evens out skewed and empty input partitions, and its result does not depend on them.
 */
final class Packing implements AutoCloseable {
  private final JavaRDD<Shard> shards;
  private final List<ShuffleDependency<?, ?, ?>> shuffles = new ArrayList<>();

  /** Some rows of one cell, as {@link RowBytes}, with their places in the input. */
  static final class Hand implements Serializable {
    private static final long serialVersionUID = 1L;

    final long[] ids;
    final byte[] rows;

    Hand(long[] ids, byte[] rows) {
      this.ids = ids;
      this.rows = rows;
    }
  }

  /** A row that is still in its hand. */
  private record DealtRow(long id, long order, Hand hand, int at) {
    SparseRow decode() {
      return RowBytes.decode(ByteBuffer.wrap(hand.rows).position(at));
    }
  }

  Packing(TrainingRows rows, BatchPlan plan) {
    long[] firstRows = rows.firstRows();
    long count = rows.shape().rows();
    int columns = rows.shape().columns();
    JavaPairRDD<Integer, Hand> dealt =
        JavaPairRDD.fromJavaRDD(
                rows.chunks()
                    .mapPartitionsWithIndex(
                        (index, chunks) ->
                            deal(chunks, firstRows[index], id -> plan.cell(id, count)),
                        false))
            .partitionBy(new HashPartitioner(plan.cells()));
    shuffles.add(Jobs.shuffleBehind(dealt));
    shards =
        dealt.mapPartitionsWithIndex(
            (cell, hands) -> List.of(pack(hands, cell, plan, columns)).iterator(), false);
  }

  /** The packed cells. They are not cached, and can be computed again from the input. */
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

  private static Iterator<Tuple2<Integer, Hand>> deal(
      Iterator<TrainingRows.Chunk> chunks, long firstRow, LongToIntFunction cellOf) {
    return new LazyIteratorChain<>() {
      @Override
      protected @Nullable Iterator<Tuple2<Integer, Hand>> nextIterator(int count) {
        return chunks.hasNext() ? deal(chunks.next(), firstRow, cellOf) : null;
      }
    };
  }

  private static Iterator<Tuple2<Integer, Hand>> deal(
      TrainingRows.Chunk chunk, long firstRow, LongToIntFunction cellOf) {
    if (chunk.tally.fault != null) {
      throw new BadInputException(
          "The input changed between two reads: a row " + chunk.tally.fault);
    }
    Map<Integer, LongStream.Builder> ids = new HashMap<>();
    Map<Integer, ByteArrayOutputStream> rows = new HashMap<>();
    long id = firstRow + chunk.tally.rows - chunk.size;
    for (int at = 0; at < chunk.bytes.length; id++) {
      int cell = cellOf.applyAsInt(id);
      int length = RowBytes.length(chunk.bytes, at);
      ids.computeIfAbsent(cell, key -> LongStream.builder()).add(id);
      rows.computeIfAbsent(cell, key -> new ByteArrayOutputStream()).write(chunk.bytes, at, length);
      at += length;
    }
    List<Tuple2<Integer, Hand>> hands = new ArrayList<>();
    ids.forEach(
        (cell, own) ->
            hands.add(
                new Tuple2<>(
                    cell,
                    new Hand(
                        own.build().toArray(),
                        Objects.requireNonNull(rows.get(cell)).toByteArray()))));
    return hands.iterator();
  }

  private static Shard pack(
      Iterator<Tuple2<Integer, Hand>> hands, int cell, BatchPlan plan, int columns) {
    List<DealtRow> rows = inRandomOrder(hands);
    int firstBatch = cell / plan.partitions();
    int batches = plan.streams() ? 1 : plan.batches();
    List<Block> blocks = new ArrayList<>();
    for (int batch = 0; batch < batches; batch++) {
      int end = (int) ((batch + 1L) * rows.size() / batches);
      for (int at = (int) ((long) batch * rows.size() / batches);
          at < end;
          at += RowBlock.MAX_ROWS) {
        List<DealtRow> run = rows.subList(at, Math.min(end, at + RowBlock.MAX_ROWS));
        long[] ids = run.stream().mapToLong(DealtRow::id).toArray();
        List<SparseRow> values = run.stream().map(DealtRow::decode).toList();
        blocks.add(new Block(new RowBlock(values, ids, columns), firstBatch + batch));
      }
    }
    return new Shard(blocks.toArray(Block[]::new));
  }

  /** Rows are ordered by a hash of their ids, so that sorted data still gives fair minibatches. */
  private static List<DealtRow> inRandomOrder(Iterator<Tuple2<Integer, Hand>> hands) {
    List<DealtRow> rows = new ArrayList<>();
    while (hands.hasNext()) {
      Hand hand = hands.next()._2();
      int at = 0;
      for (long id : hand.ids) {
        rows.add(new DealtRow(id, RandomStream.key(id), hand, at));
        at += RowBytes.length(hand.rows, at);
      }
    }
    rows.sort(Comparator.comparingLong(DealtRow::order));
    return rows;
  }
}
