package sparksvi.internal.spark;

import java.util.Objects;
import org.apache.spark.SparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.rdd.RDD;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.pass.Sums;

/** Sends {@link Packet}s: the message as a broadcast, and the sums as the tasks' results. */
final class SerializedExchange implements Exchange {
  private static final long serialVersionUID = 1L;

  private final transient SparkContext context;
  private final int ranges;
  private @Nullable Broadcast<Packet> message;

  SerializedExchange(SparkContext context, Object payload, int ranges) {
    this.context = context;
    this.ranges = ranges;
    message = context.broadcast(Packet.ofMessage(payload), Jobs.anyTag());
  }

  @Override
  public Object receive() {
    return Objects.requireNonNull(message).value().asMessage();
  }

  @Override
  public Packet report(Sums<?> sums) {
    return new Packet(sums);
  }

  @Override
  public Sums<?> sum(RDD<Shard> shards, String description) {
    return new Aggregation(shards.getNumPartitions(), ranges).sum(shards, description);
  }

  @Override
  public void close() {
    Broadcast<Packet> sent = message;
    // Later tasks still serialize this exchange, and a destroyed broadcast refuses that.
    message = null;
    if (sent != null && !context.isStopped()) {
      sent.destroy();
    }
  }
}
