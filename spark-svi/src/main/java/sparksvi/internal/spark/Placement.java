package sparksvi.internal.spark;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.Partition;
import org.apache.spark.Partitioner;
import org.apache.spark.SparkContext;
import org.apache.spark.rdd.PartitionCoalescer;
import org.apache.spark.rdd.PartitionGroup;
import org.apache.spark.rdd.RDD;
import org.jspecify.annotations.Nullable;
import scala.Option;
import scala.collection.JavaConverters;
import sparksvi.internal.spark.SparkInternals.ExecutorCache;

/**
 * Says where each shard of a pass comes from, and which executor should take it. Neither changes a
 * partition's number, so where a shard runs has no bearing on the result.
 *
 * <p>Spark sends a task to the executor that has its data. Left alone, a fit would stay for good on
 * the host that read a single input file, or on the executors that were first to start.
 */
final class Placement {
  static final int NOWHERE = -1;

  private final SparkContext context;

  /** The executors over which the shards were last spread. */
  private @Nullable Object members;

  private List<ExecutorCache> surveyed = List.of();

  Placement(SparkContext context) {
    this.context = context;
  }

  /** Spreads the shards again if an executor has come or gone. */
  RDD<Shard> balance(RDD<Shard> shards) {
    if (context.isLocal() || SparkInternals.members(context).equals(members)) {
      return shards;
    }
    List<ExecutorCache> executors = survey();
    int[][] same = new int[shards.getNumPartitions()][];
    Arrays.setAll(same, i -> new int[] {i});
    return select(shards, same, holders(shards, executors), executors);
  }

  /** Takes the shards that are still cached, and the others from {@code packed}. */
  RDD<Shard> mend(RDD<Shard> cached, RDD<Shard> packed) {
    List<ExecutorCache> executors = survey();
    int[] holders = holders(cached, executors);
    int count = holders.length;
    // With nothing to take from it, its lineage must not be run.
    RDD<Shard> survivors = Arrays.stream(holders).allMatch(at -> at == NOWHERE) ? packed : cached;
    int[][] sources = new int[count][];
    Arrays.setAll(sources, i -> new int[] {holders[i] == NOWHERE ? count + i : i});
    return select(survivors.union(packed), sources, holders, executors);
  }

  /** Makes partition i of the uncached shards {@code sources[i]}, and spreads those evenly. */
  RDD<Shard> gather(RDD<Shard> shards, int[][] sources) {
    boolean isKnown = context.isLocal() || SparkInternals.members(context).equals(members);
    int[] holders = new int[sources.length];
    Arrays.fill(holders, NOWHERE);
    return select(shards, sources, holders, isKnown ? surveyed : survey());
  }

  /** Gives no executor more than its share of the shards, and moves as few as that allows. */
  static int[] spread(int[] holders, int executors) {
    int share = (holders.length + executors - 1) / executors;
    int[] loads = new int[executors];
    int[] targets = holders.clone();
    for (int shard = 0; shard < targets.length; shard++) {
      if (targets[shard] != NOWHERE && loads[targets[shard]] < share) {
        loads[targets[shard]]++;
      } else {
        targets[shard] = NOWHERE;
      }
    }
    for (int shard = 0; shard < targets.length; shard++) {
      if (targets[shard] == NOWHERE) {
        targets[shard] =
            IntStream.range(0, executors).reduce(0, (a, b) -> loads[b] < loads[a] ? b : a);
        loads[targets[shard]]++;
      }
    }
    return targets;
  }

  private List<ExecutorCache> survey() {
    members = SparkInternals.members(context);
    surveyed = SparkInternals.executorCaches(context);
    return surveyed;
  }

  private static int[] holders(RDD<Shard> shards, List<ExecutorCache> executors) {
    int[] holders = new int[shards.getNumPartitions()];
    for (int shard = 0; shard < holders.length; shard++) {
      int partition = shard;
      holders[shard] =
          IntStream.range(0, executors.size())
              .filter(executor -> executors.get(executor).holds(shards, partition))
              .findFirst()
              .orElse(NOWHERE);
    }
    return holders;
  }

  @SuppressWarnings("NullAway") // The ordering is used only with a shuffle.
  private static RDD<Shard> select(
      RDD<Shard> parent, int[][] sources, int[] holders, List<ExecutorCache> executors) {
    String[] locations =
        executors.isEmpty()
            ? new String[sources.length]
            : Arrays.stream(spread(holders, executors.size()))
                .mapToObj(target -> executors.get(target).location())
                .toArray(String[]::new);
    return parent.coalesce(
        sources.length, false, Option.apply(new Selection(sources, locations)), null);
  }

  /**
   * Makes partition i the parent's {@code sources[i]}, to be run at {@code locations[i]}. Spark 3.5
   * insists on a scala.Serializable, which Scala 2.13 lacks and a Partitioner is in both.
   */
  private static final class Selection extends Partitioner implements PartitionCoalescer {
    private static final long serialVersionUID = 1L;

    private final transient int[][] sources;
    private final transient String[] locations;

    Selection(int[][] sources, String[] locations) {
      this.sources = sources;
      this.locations = locations;
    }

    @Override
    public int numPartitions() {
      return sources.length;
    }

    @Override
    public int getPartition(Object index) {
      return sources[(Integer) index][0];
    }

    @Override
    @SuppressWarnings("deprecation") // Its successor is not in Scala 2.12.
    public PartitionGroup[] coalesce(int count, RDD<?> parent) {
      Partition[] partitions = parent.partitions();
      PartitionGroup[] groups = new PartitionGroup[count];
      for (int i = 0; i < count; i++) {
        groups[i] = new PartitionGroup(Option.apply(locations[i]));
        for (int source : sources[i]) {
          JavaConverters.bufferAsJavaList(groups[i].partitions()).add(partitions[source]);
        }
      }
      return groups;
    }
  }
}
