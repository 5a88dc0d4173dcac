package sparksvi.internal.spark;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.apache.spark.MapOutputTrackerMaster;
import org.apache.spark.SparkContext;
import org.apache.spark.rdd.RDD;
import org.apache.spark.storage.BlockId;
import org.apache.spark.storage.BlockManager;
import org.apache.spark.storage.BroadcastBlockId;
import org.apache.spark.storage.RDDBlockId;
import org.apache.spark.storage.ShuffleDataBlockId;
import scala.jdk.javaapi.CollectionConverters;

/** What Spark holds that was made after this object was, and ways to lose it. */
final class Holdings {
  private static final int MAX_POLLS = 3000;

  private final SparkContext context = Fits.context().sc();
  private final BlockManager blocks = context.env().blockManager();
  private final int firstRdd = context.newRddId();
  private final int firstShuffle = context.newShuffleId();

  List<RDD<?>> rdds() {
    return CollectionConverters.asJava(context.getPersistentRDDs()).values().stream()
        .filter(rdd -> rdd.id() > firstRdd)
        .toList();
  }

  /** The latest generation of shards. */
  @SuppressWarnings("unchecked")
  RDD<Shard> shards() {
    return (RDD<Shard>) rdds().stream().max((a, b) -> a.id() - b.id()).orElseThrow();
  }

  /**
   * The blocks that unpersisting can reach. If one task fails just as another begins to cache,
   * Spark 4.3 can drop the second block from its index by RDD, and then no caller can free it.
   */
  List<BlockId> cachedBlocks() {
    return allBlocks()
        .filter(id -> id instanceof RDDBlockId b && b.rddId() > firstRdd && isIndexed(b))
        .toList();
  }

  private boolean isIndexed(RDDBlockId block) {
    return blocks.blockInfoManager().rddBlockIds(block.rddId()).contains(block);
  }

  /** Our own broadcasts. Each job's code is one too, which Spark frees in its own time. */
  List<BlockId> messages() {
    return allBlocks()
        .filter(id -> id instanceof BroadcastBlockId broadcast && broadcast.field().isEmpty())
        .filter(
            id -> blocks.memoryStore().getValues(id).exists(all -> all.next() instanceof Packet))
        .toList();
  }

  List<File> shuffleFiles() {
    return CollectionConverters.asJava(blocks.diskBlockManager().getAllFiles()).stream()
        .filter(file -> file.getName().matches("shuffle_\\d+_\\d+_0\\.data"))
        .filter(
            file -> ((ShuffleDataBlockId) BlockId.apply(file.getName())).shuffleId() > firstShuffle)
        .toList();
  }

  void evict(int partition) {
    blocks.removeBlock(new RDDBlockId(shards().id(), partition), true);
  }

  /** With a shard evicted too, the input has to be read again, as after an executor's death. */
  void loseShuffles() {
    MapOutputTrackerMaster outputs = (MapOutputTrackerMaster) context.env().mapOutputTracker();
    for (Object shuffle : CollectionConverters.asJava(outputs.shuffleStatuses()).keySet()) {
      if ((Integer) shuffle > firstShuffle) {
        outputs.unregisterAllMapAndMergeOutput((Integer) shuffle);
      }
    }
  }

  void assertNothingIsLeft() {
    assertThat(rdds()).isEmpty();
    assertThat(SharedExchange.OPEN).isEmpty();
    await(() -> cachedBlocks().isEmpty() && messages().isEmpty() && shuffleFiles().isEmpty());
    assertThat(cachedBlocks()).isEmpty();
    assertThat(messages()).isEmpty();
    assertThat(shuffleFiles()).isEmpty();
  }

  /** Spark frees things in the background. The caller asserts that it has. */
  static void await(BooleanSupplier condition) {
    for (int poll = 0; poll < MAX_POLLS && !condition.getAsBoolean(); poll++) {
      LockSupport.parkNanos(Duration.ofMillis(10).toNanos());
    }
  }

  private Stream<BlockId> allBlocks() {
    return CollectionConverters.asJava(blocks.blockInfoManager().entries().toList()).stream()
        .map(entry -> entry._1());
  }
}
