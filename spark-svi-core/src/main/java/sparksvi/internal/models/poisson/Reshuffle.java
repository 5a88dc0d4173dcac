package sparksvi.internal.models.poisson;

import java.io.Serializable;
import java.util.List;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.pass.Block;
import sparksvi.internal.pass.NoPayload;
import sparksvi.internal.pass.Pass;

/**
 * Makes new factors from the old ones' counts, to merge, split or reorder them.
 *
 * @param width how many factors there are afterwards
 */
record Reshuffle(int oldWidth, int width, List<Transfer> transfers) implements Serializable {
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

  /** The pass that does so for the rows. */
  Pass<NoPayload, NoPayload> pass() {
    return new Pass.ChangePass<>("merging and splitting factors", nothing -> this::apply);
  }

  private Block apply(Block block) {
    if (!block.isStarted()) {
      return block;
    }
    float[] counts = apply(Counts.of(block.locals[0]), block.rows.size());
    return block.with(new LatentState[] {Counts.atRest(counts, block.locals[0].memory)}, 0);
  }
}
