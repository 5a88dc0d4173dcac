package sparksvi.internal.spark;

import java.io.Serializable;
import java.util.List;
import sparksvi.internal.pass.Block;

/** A whole partition of a fit: its blocks, and its report from the pass that made them. */
final class Shard implements Serializable, SparkInternals.SelfSized {
  private static final long serialVersionUID = 1L;

  final Block[] blocks;
  final Packet report;

  Shard(List<Block> blocks) {
    this(blocks, Packet.EMPTY);
  }

  Shard(List<Block> blocks, Packet report) {
    this.blocks = blocks.toArray(Block[]::new);
    this.report = report;
  }

  /** Spares Spark two walks of the shard by reflection, each time that it caches one. */
  @Override
  public long estimatedSize() {
    long bytes = report.payloadBytes();
    for (Block block : blocks) {
      bytes += block.heapBytes();
    }
    return bytes;
  }
}
