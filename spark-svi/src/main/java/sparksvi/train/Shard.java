package sparksvi.train;

import java.io.Serializable;
import sparksvi.model.Block;

/** A whole partition of a fit: its blocks, and its report from the pass that made them. */
final class Shard implements Serializable {
  private static final long serialVersionUID = 1L;

  final Block[] blocks;
  final Packet report;

  Shard(Block[] blocks) {
    this(blocks, new Packet(new float[0][]));
  }

  Shard(Block[] blocks, Packet report) {
    this.blocks = blocks;
    this.report = report;
  }
}
