package sparksvi.internal.spark;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.LongToIntFunction;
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
 *
 * <p>What is shuffled is a hand: some rows of one cell, each as its id (8 bytes), which is its
 * place in the input, and then as {@link RowBytes}.
 */
final class Packing implements AutoCloseable {
  private final JavaRDD<Shard> shards;
  private final List<ShuffleDependency<?, ?, ?>> shuffles = new ArrayList<>();

  /** A row that is still in its hand. */
  @SuppressWarnings("ArrayRecordComponent") // They are never tested for equality.
  private record DealtRow(long id, long order, byte[] hand, int at) {
    SparseRow decode() {
      return RowBytes.decode(ByteBuffer.wrap(hand).position(at));
    }
  }

  Packing(TrainingRows rows, BatchPlan plan) {
    long[] firstRows = rows.firstRows();
    long count = rows.shape().rows();
    int columns = rows.shape().columns();
    JavaPairRDD<Integer, byte[]> dealt =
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
        Arrays.stream(shard.blocks).map(block -> RowState.restore(block, byId, latents)).toList());
  }

  private static Iterator<Tuple2<Integer, byte[]>> deal(
      Iterator<TrainingRows.Chunk> chunks, long firstRow, LongToIntFunction cellOf) {
    return new LazyIteratorChain<>() {
      @Override
      protected @Nullable Iterator<Tuple2<Integer, byte[]>> nextIterator(int count) {
        return chunks.hasNext() ? deal(chunks.next(), firstRow, cellOf) : null;
      }
    };
  }

  private static Iterator<Tuple2<Integer, byte[]>> deal(
      TrainingRows.Chunk chunk, long firstRow, LongToIntFunction cellOf) {
    if (chunk.tally.fault != null) {
      throw new BadInputException(
          "The input changed between two reads: a row " + chunk.tally.fault);
    }
    Map<Integer, ByteArrayOutputStream> hands = new HashMap<>();
    ByteBuffer idBytes = ByteBuffer.allocate(Long.BYTES);
    long id = firstRow + chunk.tally.rows - chunk.size;
    for (int at = 0; at < chunk.bytes.length; id++) {
      int length = RowBytes.length(chunk.bytes, at);
      ByteArrayOutputStream hand =
          hands.computeIfAbsent(cellOf.applyAsInt(id), cell -> new ByteArrayOutputStream());
      hand.writeBytes(idBytes.putLong(0, id).array());
      hand.write(chunk.bytes, at, length);
      at += length;
    }
    return hands.entrySet().stream()
        .map(hand -> new Tuple2<>(hand.getKey(), hand.getValue().toByteArray()))
        .iterator();
  }

  private static Shard pack(
      Iterator<Tuple2<Integer, byte[]>> hands, int cell, BatchPlan plan, int columns) {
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
    return new Shard(blocks);
  }

  /** Rows are ordered by a hash of their ids, so that sorted data still gives fair minibatches. */
  private static List<DealtRow> inRandomOrder(Iterator<Tuple2<Integer, byte[]>> hands) {
    List<DealtRow> rows = new ArrayList<>();
    while (hands.hasNext()) {
      ByteBuffer hand = ByteBuffer.wrap(hands.next()._2());
      while (hand.hasRemaining()) {
        long id = hand.getLong();
        int at = hand.position();
        rows.add(new DealtRow(id, RandomStream.key(id), hand.array(), at));
        hand.position(at + RowBytes.length(hand.array(), at));
      }
    }
    rows.sort(Comparator.comparingLong(DealtRow::order));
    return rows;
  }
}
