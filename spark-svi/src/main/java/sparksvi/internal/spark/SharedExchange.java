package sparksvi.internal.spark;

import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.apache.spark.TaskContext;
import org.apache.spark.TaskKilledException;
import org.apache.spark.rdd.RDD;
import sparksvi.internal.pass.Sums;

/**
 * Hands arrays over by reference, where the tasks run in the driver's JVM. Spark would copy them
 * three times on the way out and seven on the way back.
 */
final class SharedExchange implements Exchange {
  private static final long serialVersionUID = 1L;
  private static final AtomicLong NEXT_ID = new AtomicLong();

  /** Those of this JVM that have not been closed. */
  static final Map<Long, Contents> OPEN = new ConcurrentHashMap<>();

  record Contents(Object message, AtomicReferenceArray<Sums<?>> reports) {}

  private final long id = NEXT_ID.getAndIncrement();

  SharedExchange(Object message, int partitions) {
    OPEN.put(id, new Contents(message, new AtomicReferenceArray<>(partitions)));
  }

  @Override
  public Object receive() {
    return contents().message();
  }

  @Override
  public Packet report(Sums<?> sums) {
    contents().reports().set(TaskContext.getPartitionId(), sums);
    return Packet.EMPTY;
  }

  @Override
  public Sums<?> sum(RDD<Shard> shards, String description) {
    Aggregation.reports(shards, description);
    AtomicReferenceArray<Sums<?>> reports = contents().reports();
    Sums<?> total = Objects.requireNonNull(reports.get(0));
    for (int partition = 1; partition < reports.length(); partition++) {
      total = total.absorb(reports.get(partition));
    }
    return total;
  }

  @Override
  public void close() {
    OPEN.remove(id);
  }

  private Contents contents() {
    Contents contents = OPEN.get(id);
    if (contents == null) {
      throw new TaskKilledException("Its job has ended");
    }
    return contents;
  }
}
