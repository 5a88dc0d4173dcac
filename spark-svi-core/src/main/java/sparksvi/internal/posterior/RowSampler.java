package sparksvi.internal.posterior;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import sparksvi.internal.data.FieldBlock;
import sparksvi.internal.joint.Layout;
import sparksvi.math.RandomStream;

/**
 * Chooses the rows on which a fit looks for its starts. For each tier it takes several rows of each
 * of some groups, since one row of each could not tell the groups' spread from the rows' own.
 */
public record RowSampler(List<Quota> quotas, long seed) implements Serializable {
  /** A sample has about so many rows. */
  public static final int ROWS = 5000;

  private static final double FEWEST_GROUPS = 250;

  /** A share of a grouping's groups, and of those groups' rows. With no grouping, it is -1. */
  record Quota(int grouping, double groupShare, double rowShare) implements Serializable {}

  public static RowSampler of(Layout layout, long rows, long seed) {
    int tiers = layout.tiers().size();
    double share = (double) ROWS / rows;
    if (tiers == 0 || share >= 1) {
      return new RowSampler(List.of(new Quota(-1, 1, share)), seed);
    }
    List<Quota> quotas = new ArrayList<>();
    for (int grouping : layout.tiers()) {
      double wanted = Math.max(share, FEWEST_GROUPS / layout.levels(grouping)) / tiers;
      double groupShare = Math.min(1, wanted);
      quotas.add(new Quota(grouping, groupShare, share / tiers / groupShare));
    }
    return new RowSampler(quotas, seed);
  }

  /** It keeps a partition's first row, so that no sample is empty, and at most {@link #ROWS}. */
  public List<FieldBlock.Fields> select(Iterator<FieldBlock> blocks, int partition) {
    RandomStream random = RandomStream.of(seed, -1, partition);
    List<FieldBlock.Fields> kept = new ArrayList<>();
    blocks.forEachRemaining(
        block -> {
          for (int row = 0; row < block.size() && kept.size() < ROWS; row++) {
            if (kept.isEmpty() || isChosen(block, row, random)) {
              kept.add(block.row(row));
            }
          }
        });
    return kept;
  }

  private boolean isChosen(FieldBlock block, int row, RandomStream random) {
    for (Quota quota : quotas) {
      if (random.nextOpenUniform() < quota.rowShare
          && (quota.grouping < 0
              || RandomStream.of(seed, block.levels(quota.grouping)[row]).nextOpenUniform()
                  < quota.groupShare)) {
        return true;
      }
    }
    return false;
  }
}
