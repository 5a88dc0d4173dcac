package sparksvi.internal.joint;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import sparksvi.internal.arrow.Extent.Tier;
import sparksvi.internal.data.FieldBlock;

/** Which groupings lie within which, as far as some rows show, and the layout that suits that. */
public final class Nesting implements Serializable {
  private static final long serialVersionUID = 1L;

  private static final int UNSEEN = -1;
  private static final int[] CROSSED = {};

  /**
   * The head may make factoring take so many multiply-adds, or so many for each row of the data.
   * Either is a few milliseconds, or a small part of a pass.
   */
  private static final double FREE_WORK = 5e6;

  private static final double WORK_FOR_A_ROW = 5;

  private final int[] levels;

  /** For a grouping and one with no more groups, the group of the second for each of the first. */
  private final int[][][] within;

  /** Looks at some rows, given the number of groups in each grouping. */
  public Nesting(List<Integer> counts, Iterator<FieldBlock> blocks) {
    levels = counts.stream().mapToInt(Integer::intValue).toArray();
    within = new int[levels.length][levels.length][];
    for (int child = 0; child < levels.length; child++) {
      for (int parent = 0; parent < levels.length; parent++) {
        boolean isPossible = child != parent && levels[parent] <= levels[child];
        within[child][parent] = isPossible ? new int[levels[child]] : CROSSED;
        Arrays.fill(within[child][parent], UNSEEN);
      }
    }
    blocks.forEachRemaining(
        block -> forEachPair((g, h) -> note(g, h, block.levels(g), block.levels(h))));
  }

  private interface PairVisitor {
    void accept(int child, int parent);
  }

  /** Adds what other rows show, and returns this. */
  public Nesting merge(Nesting other) {
    forEachPair(
        (child, parent) -> {
          int[] parents = other.within[child][parent];
          if (parents.length == 0) {
            within[child][parent] = CROSSED;
          } else {
            note(child, parent, IntStream.range(0, parents.length).toArray(), parents);
          }
        });
    return this;
  }

  public int fewestGroups() {
    return Arrays.stream(levels).min().orElse(Integer.MAX_VALUE);
  }

  /**
   * Strings nested groupings into shafts, from the finest up. Several shafts would cross, so their
   * coarsest groupings then go to the head, for as long as that is cheap.
   */
  public Layout layout(Joint joint, long rows) {
    List<Integer> tiers =
        new ArrayList<>(
            IntStream.range(0, levels.length)
                .boxed()
                .sorted(Comparator.comparingInt(g -> -levels[g]))
                .toList());
    int[] widths = joint.groups().stream().mapToInt(List::size).toArray();
    List<Integer> head = new ArrayList<>(tiers.stream().filter(g -> widths[g] == 0).toList());
    tiers.removeAll(head);
    int[] parents = parents(tiers);
    double dense = (double) joint.globals().stream().filter(Joint.Coordinate::isChild).count();
    double rest = tiers.stream().mapToDouble(g -> (double) widths[g] * levels[g]).sum();
    while (tiers.stream().filter(g -> parents[g] < 0).count() > 1) {
      int coarsest = tiers.get(tiers.size() - 1);
      dense += (double) widths[coarsest] * levels[coarsest];
      rest -= (double) widths[coarsest] * levels[coarsest];
      if ((rest + dense / 3) * dense * dense > Math.max(FREE_WORK, WORK_FOR_A_ROW * rows)) {
        break;
      }
      head.add(tiers.remove(tiers.size() - 1));
      Arrays.setAll(parents, g -> parents[g] == coarsest ? -1 : parents[g]);
    }
    List<Tier> groupings = new ArrayList<>();
    for (int g = 0; g < levels.length; g++) {
      int[] above = parents[g] < 0 ? CROSSED : within[g][parents[g]];
      int[] known = Arrays.stream(above).map(level -> Math.max(0, level)).toArray();
      groupings.add(new Tier(widths[g], levels[g], parents[g], known));
    }
    Stream<Integer> ascending =
        IntStream.range(0, tiers.size()).mapToObj(k -> tiers.get(tiers.size() - 1 - k));
    return Layout.of(
        joint, groupings, Stream.concat(head.stream(), ascending).toList(), head.size());
  }

  /** Each grouping takes the coarsest of the earlier ones that lie within it and have no parent. */
  private int[] parents(List<Integer> descending) {
    int[] parents = new int[levels.length];
    Arrays.fill(parents, -1);
    for (int rank = 0; rank < descending.size(); rank++) {
      int parent = descending.get(rank);
      descending.stream()
          .limit(rank)
          .filter(child -> parents[child] < 0 && within[child][parent].length > 0)
          .reduce((finer, coarser) -> coarser)
          .ifPresent(child -> parents[child] = parent);
    }
    return parents;
  }

  private void forEachPair(PairVisitor visitor) {
    for (int child = 0; child < levels.length; child++) {
      for (int parent = 0; parent < levels.length; parent++) {
        if (within[child][parent].length > 0) {
          visitor.accept(child, parent);
        }
      }
    }
  }

  private void note(int child, int parent, int[] children, int[] parents) {
    int[] known = within[child][parent];
    for (int row = 0; row < children.length; row++) {
      if (known[children[row]] == UNSEEN) {
        known[children[row]] = parents[row];
      } else if (known[children[row]] != parents[row] && parents[row] != UNSEEN) {
        within[child][parent] = CROSSED;
        return;
      }
    }
  }
}
