package sparksvi.internal.spark;

import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.spark.HashPartitioner;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.rdd.RDD;
import scala.Tuple2;
import sparksvi.internal.pass.Sums;

/**
 * Sums the partitions' reports in partition order, so that a fit repeats bit for bit. Unless they
 * are few, a second stage of tasks sums them first, each for a range of every array. The driver
 * then receives one report's worth however many partitions there are, and the sums are the same.
 *
 * @param ranges the tasks of that stage, or 0 if every report goes to the driver
 */
record Aggregation(int partitions, int ranges) implements Serializable {
  /** Up to so many reports of so many bytes in all, a second stage costs more than it saves. */
  private static final int MAX_SMALL_REPORTS = 8;

  private static final double MAX_SMALL_BYTES = 8 * Resources.MEGABYTE;

  /** A smaller piece of a report costs more to fetch than to add. */
  private static final double MIN_PIECE_BYTES = Resources.MEGABYTE / 2;

  /** Cores that would otherwise be idle are worth pieces down to this size. */
  private static final double MIN_IDLE_PIECE_BYTES = Resources.MEGABYTE / 16;

  /** Chooses for reports of up to this size, and so many task slots. */
  static Aggregation of(int partitions, double bytes, double maxResultBytes, int slots) {
    boolean areFew =
        partitions <= 2
            || (partitions <= MAX_SMALL_REPORTS && partitions * bytes <= MAX_SMALL_BYTES);
    if (partitions == 1 || (areFew && partitions * bytes <= maxResultBytes / 2)) {
      return new Aggregation(partitions, 0);
    }
    double ranges =
        Math.max(bytes / MIN_PIECE_BYTES, Math.min(slots, bytes / MIN_IDLE_PIECE_BYTES));
    return new Aggregation(partitions, (int) Math.max(1, Math.min(partitions, ranges)));
  }

  /** How many reports' worth reaches the driver. */
  int reportsReceived() {
    return ranges == 0 ? partitions : 1;
  }

  /** Runs the job that computes the shards. */
  Sums<Object> sum(RDD<Shard> shards, String description) {
    if (ranges == 0) {
      return sum(reports(shards, description).iterator());
    }
    JavaPairRDD<Integer, Packet> pieces =
        JavaPairRDD.fromJavaRDD(Jobs.map(shards, this::cut).toJavaRDD())
            .repartitionAndSortWithinPartitions(new HashPartitioner(ranges));
    try {
      return Packet.join(Jobs.run(pieces.rdd(), Aggregation::sumRange, description));
    } finally {
      SparkInternals.releaseShuffle(Jobs.shuffleBehind(pieces));
    }
  }

  /** Runs the job that computes the shards, and fetches every one's report. */
  static List<Packet> reports(RDD<Shard> shards, String description) {
    return Jobs.run(shards, partition -> Jobs.only(partition).report, description);
  }

  private static Sums<Object> sum(Iterator<Packet> packets) {
    Sums<Object> total = packets.next().unpack();
    while (packets.hasNext()) {
      total = packets.next().addTo(total);
    }
    return total;
  }

  /** Piece r of partition p has the key p ranges + r, which hashes to task r and sorts by p. */
  private List<Tuple2<Integer, Packet>> cut(Iterator<Shard> partition) {
    Packet report = Jobs.only(partition).report;
    int firstKey = Math.multiplyExact(TaskContext.getPartitionId(), ranges);
    return IntStream.range(0, ranges)
        .mapToObj(range -> new Tuple2<>(firstKey + range, report.piece(range, ranges)))
        .toList();
  }

  private static Packet sumRange(Iterator<Tuple2<Integer, Packet>> pieces) {
    return new Packet(sum(IteratorUtils.transformedIterator(pieces, Tuple2::_2)));
  }
}
