package sparksvi.internal.posterior;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import sparksvi.internal.data.FieldBlock;
import sparksvi.internal.joint.Layout;
import sparksvi.math.RandomStream;

/**
 * Chooses the rows on which a fit looks for its starts. It takes several rows of each of some
 * groups, since one row of each could not tell the groups' spread from the rows' own.
 *
 * @param grouping the shaft, or -1
 */
public record RowSampler(int grouping, double groupShare, double rowShare, long seed)
    implements Serializable {
  /** A sample has about so many rows, and data with no more is fitted on the driver. */
  public static final int ROWS = 5000;

  private static final double FEWEST_GROUPS = 250;

  public static RowSampler of(Layout layout, long rows, long seed) {
    double share = Math.min(1, (double) ROWS / rows);
    double groupShare = Math.min(1, Math.max(share, FEWEST_GROUPS / layout.shaftLevels()));
    return new RowSampler(layout.shaft(), groupShare, share / groupShare, seed);
  }

  /** It keeps a partition's first row, so that no sample is empty, and at most {@link #ROWS}. */
  public List<FieldBlock.Fields> select(Iterator<FieldBlock> blocks, int partition) {
    RandomStream random = RandomStream.of(seed, -1, partition);
    List<FieldBlock.Fields> kept = new ArrayList<>();
    blocks.forEachRemaining(
        block -> {
          for (int row = 0; row < block.size() && kept.size() < ROWS; row++) {
            if (kept.isEmpty() || (random.nextOpenUniform() < rowShare && hasGroupOf(block, row))) {
              kept.add(block.row(row));
            }
          }
        });
    return kept;
  }

  private boolean hasGroupOf(FieldBlock block, int row) {
    return grouping < 0
        || RandomStream.of(seed, block.levels(grouping)[row]).nextOpenUniform() < groupShare;
  }
}
