package sparksvi.internal.spark;

import java.util.ArrayList;
import java.util.List;
import org.apache.spark.rdd.RDD;
import sparksvi.internal.pass.Block;
import sparksvi.internal.pass.Pass;

/** A task of a pass: it takes one visitor through the blocks of its partition's shards. */
final class Visit<M> extends Jobs.PartitionMap<Shard, Shard> {
  private static final long serialVersionUID = 1L;

  private final Pass<M, ?> pass;
  private final Exchange exchange;
  private final boolean keepsBlocks;

  private Visit(Pass<M, ?> pass, Exchange exchange, boolean keepsBlocks) {
    this.pass = pass;
    this.exchange = exchange;
    this.keepsBlocks = keepsBlocks;
  }

  /** Returns a shard for each partition, with its report and, if they are kept, its new blocks. */
  static RDD<Shard> of(RDD<Shard> source, Pass<?, ?> pass, Exchange exchange, boolean keepsBlocks) {
    return source.mapPartitions(
        new Visit<>(pass, exchange, keepsBlocks), true, Jobs.tag(Shard.class));
  }

  @Override
  @SuppressWarnings("unchecked") // The exchange carries this pass's message.
  List<Shard> map(scala.collection.Iterator<Shard> shards) {
    Pass.BlockVisitor<?> visitor = pass.open((M) exchange.receive());
    List<Block> kept = new ArrayList<>();
    while (shards.hasNext()) {
      for (Block block : shards.next().blocks) {
        SparkInternals.endTaskIfKilled();
        Block next = visitor.visit(block);
        if (keepsBlocks) {
          kept.add(next);
        }
      }
    }
    return List.of(new Shard(kept.toArray(Block[]::new), exchange.report(visitor.close())));
  }
}
