package sparksvi.internal.spark;

import java.util.Iterator;
import java.util.List;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.spark.HashPartitioner;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.rdd.RDD;
import scala.Tuple2;
import scala.collection.JavaConverters;
import sparksvi.internal.model.Sums;

/**
 * Sums the partitions' reports in a fixed order, so that a fit repeats bit for bit. When they are
 * many, executors sum groups of them first.
 */
final class Aggregation {
  /** Up to here, a second stage costs more than it saves the driver. */
  private static final int MAX_DIRECT = 8;

  private Aggregation() {}

  /** How many results reach the driver, when each has this size. */
  static int results(int partitions, double bytes, double maxResultBytes) {
    double wanted = Math.min(partitions, Math.max(MAX_DIRECT, Math.ceil(Math.sqrt(partitions))));
    return (int) Math.max(1, Math.min(wanted, maxResultBytes / 2 / bytes));
  }

  /** Runs the job that computes the shards. */
  static Sums<BareArrays> sum(RDD<Shard> shards, int results, String description) {
    if (results >= shards.getNumPartitions()) {
      return sum(reports(shards, description).iterator());
    }
    JavaPairRDD<Integer, Packet> grouped =
        shards
            .toJavaRDD()
            .mapToPair(shard -> new Tuple2<>(TaskContext.getPartitionId(), shard.report))
            .repartitionAndSortWithinPartitions(new HashPartitioner(results));
    try {
      Packet[] sums = Jobs.run(grouped.rdd(), new GroupSum(), Packet.class, description);
      return sum(List.of(sums).iterator());
    } finally {
      SparkInternals.releaseShuffle(Jobs.shuffleBehind(grouped));
    }
  }

  /** Runs the job that computes the shards, and fetches every one's report. */
  static List<Packet> reports(RDD<Shard> shards, String description) {
    return List.of(Jobs.run(shards, new FetchReport(), Packet.class, description));
  }

  private static Sums<BareArrays> sum(Iterator<Packet> packets) {
    Sums<BareArrays> total = packets.next().unpack();
    while (packets.hasNext()) {
      total = packets.next().addTo(total);
    }
    return total;
  }

  private static final class FetchReport extends Jobs.ResultTask<Shard, Packet> {
    private static final long serialVersionUID = 1L;

    @Override
    Packet run(scala.collection.Iterator<Shard> partition) {
      return Jobs.only(partition).report;
    }
  }

  private static final class GroupSum extends Jobs.ResultTask<Tuple2<Integer, Packet>, Packet> {
    private static final long serialVersionUID = 1L;

    @Override
    @SuppressWarnings("deprecation") // Its successor is not in Scala 2.12.
    Packet run(scala.collection.Iterator<Tuple2<Integer, Packet>> group) {
      return new Packet(
          sum(IteratorUtils.transformedIterator(JavaConverters.asJavaIterator(group), Tuple2::_2)));
    }
  }
}
