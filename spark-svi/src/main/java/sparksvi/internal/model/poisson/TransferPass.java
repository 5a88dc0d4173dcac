package sparksvi.internal.model.poisson;

import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.model.Pass;
import sparksvi.internal.model.Payload.NoPayload;
import sparksvi.internal.posterior.LatentState;

/**
 * Makes new factors from the old ones' counts, to merge, split or reorder them. As a pass it does
 * so for the rows.
 *
 * @param width how many factors there are afterwards
 */
record TransferPass(int oldWidth, int width, List<Transfer> transfers)
    implements Pass<NoPayload, NoPayload> {
  /** A part of one old factor's counts, which goes to a new factor. */
  record Transfer(int from, int to, float fraction) implements Serializable {}

  float[] apply(float[] counts, int groups) {
    float[] next = Tiles.allocate(groups * width);
    Transfer[] all = transfers.toArray(Transfer[]::new);
    for (int group = 0; group < groups; group++) {
      for (Transfer transfer : all) {
        next[group * width + transfer.to] +=
            transfer.fraction * counts[group * oldWidth + transfer.from];
      }
    }
    return next;
  }

  @Override
  public String description() {
    return "merging and splitting factors";
  }

  @Override
  public NoPayload readMessage(Iterator<float[]> arrays) {
    return NoPayload.NOTHING;
  }

  @Override
  public NoPayload readSums(Iterator<float[]> arrays) {
    return NoPayload.NOTHING;
  }

  @Override
  public BlockVisitor<NoPayload> open(NoPayload message) {
    return BlockVisitor.changing(
        block -> {
          if (!block.isStarted()) {
            return block;
          }
          float[] counts = apply(Counts.of(block.locals[0]), block.rows.size());
          return block.with(new LatentState[] {Counts.atRest(counts, block.locals[0].memory)}, 0);
        });
  }
}
