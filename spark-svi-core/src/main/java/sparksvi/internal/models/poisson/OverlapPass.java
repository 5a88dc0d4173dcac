package sparksvi.internal.models.poisson;

import java.util.List;
import java.util.stream.IntStream;
import sparksvi.internal.pass.Block;
import sparksvi.internal.pass.NoPayload;
import sparksvi.internal.pass.Pass;
import sparksvi.internal.pass.Sums;

/**
 * Reports the {@link Overlaps} of groups of factors, by their shares of each swept row that has any
 * counts.
 *
 * @param groupOf each factor's group, or -1 for none
 */
public record OverlapPass(List<Integer> groupOf, int groups) implements Pass<NoPayload, Overlaps> {
  /** Makes the pass in which each factor is a group of its own. */
  static OverlapPass ofFactors(int width) {
    return new OverlapPass(IntStream.range(0, width).boxed().toList(), width);
  }

  @Override
  public String description() {
    return "which factors go together";
  }

  @Override
  public BlockVisitor<Overlaps> open(NoPayload message) {
    Overlaps overlaps = new Overlaps(groups);
    int[] targets = groupOf.stream().mapToInt(group -> group).toArray();
    return new BlockVisitor<>() {
      private long rows;

      @Override
      public Block visit(Block block) {
        if (block.isStarted()) {
          float[] shares = new float[block.rows.size() * groups];
          int filled = 0;
          for (int row = 0; row < block.rows.size(); row++) {
            filled += addShares(Counts.of(block.locals[0]), row, shares, filled * groups) ? 1 : 0;
          }
          overlaps.add(shares, filled);
          rows += filled;
        }
        return block;
      }

      private boolean addShares(float[] counts, int row, float[] shares, int at) {
        float total = 0;
        for (int k = 0; k < targets.length; k++) {
          total += counts[row * targets.length + k];
        }
        for (int k = 0; k < targets.length && total > 0; k++) {
          if (targets[k] >= 0) {
            shares[at + targets[k]] += counts[row * targets.length + k] / total;
          }
        }
        return total > 0;
      }

      @Override
      public Sums<Overlaps> close() {
        return new Sums<>(overlaps, rows, 0);
      }
    };
  }
}
