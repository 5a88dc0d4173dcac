package sparksvi.internal.spark;

import java.io.Serializable;
import org.apache.spark.SparkContext;
import org.apache.spark.rdd.RDD;
import sparksvi.internal.pass.Sums;

/** Carries one pass's message to its tasks, and their sums back to the driver. */
interface Exchange extends Serializable, AutoCloseable {
  /** Set to false, it makes a local fit send all that it would send on a cluster. */
  String SHARE_MEMORY = "spark.svi.shareMemory";

  /** Sends a message. Both kinds of exchange add in one order, and so give the same sums. */
  static Exchange open(SparkContext context, Object message, Aggregation aggregation) {
    // Shared sums cannot spill to disk, so there must be no more than were at work or in transit.
    boolean shares =
        context.isLocal()
            && context.getConf().getBoolean(SHARE_MEMORY, true)
            && aggregation.partitions()
                <= Math.max(aggregation.reportsReceived(), Resources.slots(context));
    return shares
        ? new SharedExchange(message, aggregation.partitions())
        : new SerializedExchange(context, message, aggregation.ranges());
  }

  /** In a task, returns the message, which must not be changed. */
  Object receive();

  /** In a task, takes over its sums, and returns what its shard must carry for them. */
  Packet report(Sums<?> sums);

  /** Runs the job that computes the shards, and returns the total of what its tasks report. */
  Sums<?> sum(RDD<Shard> shards, String description);

  @Override
  void close();
}
