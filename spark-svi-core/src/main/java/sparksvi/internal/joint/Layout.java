package sparksvi.internal.joint;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import sparksvi.internal.arrow.Extent;
import sparksvi.internal.arrow.Extent.Tier;
import sparksvi.internal.graph.Leaf;

/**
 * Where each coordinate is in the vector of them all.
 *
 * <p>First come the <i>outer</i> globals. The rest are <i>inner</i>: they are Gaussian given the
 * outer ones. Those are the children among the globals, and then the groupings. The globals and
 * some small groupings are the head of an {@link Extent}, and each other grouping is a tier.
 *
 * @param globals the position of each, in the order declared
 * @param groupings in the order declared. A parent is an index of this list.
 * @param order of the groupings, as their coordinates come
 * @param inHead how many of those, from the first, are in the head
 * @param isCrossed as for an extent
 */
public record Layout(
    List<Integer> globals,
    int outer,
    List<Tier> groupings,
    List<Integer> order,
    int inHead,
    boolean isCrossed)
    implements Serializable {

  /** Keeps every correlation, by having all but the largest grouping in the head. */
  public static Layout of(Joint joint, List<Integer> levels) {
    List<Tier> groupings =
        IntStream.range(0, levels.size())
            .mapToObj(g -> new Tier(joint.groups().get(g).size(), levels.get(g), -1, new int[0]))
            .toList();
    List<Integer> order =
        IntStream.range(0, levels.size())
            .boxed()
            .sorted(Comparator.comparingLong(g -> (long) groupings.get(g).width() * levels.get(g)))
            .toList();
    return of(joint, groupings, order, Math.max(0, order.size() - 1));
  }

  static Layout of(Joint joint, List<Tier> groupings, List<Integer> order, int inHead) {
    int outer = (int) joint.globals().stream().filter(global -> !global.isChild()).count();
    int[] next = {0, outer};
    List<Integer> globals =
        joint.globals().stream().map(global -> next[global.isChild() ? 1 : 0]++).toList();
    long shafts = order.stream().skip(inHead).filter(g -> groupings.get(g).parent() < 0).count();
    return new Layout(globals, outer, groupings, order, inHead, shafts > 1);
  }

  /** The groupings that are not in the head, in order. */
  public List<Integer> tiers() {
    return order.subList(inHead, order.size());
  }

  /** Returns the layout of the head and the first so many tiers, whose shafts do not cross. */
  public Layout firstTiers(int count) {
    return new Layout(globals, outer, groupings, order.subList(0, inHead + count), inHead, false);
  }

  /**
   * Returns the layout of only some groups of each tier, which include their parents.
   *
   * @param kept for each grouping, the levels in ascending order
   */
  Layout keeping(int[][] kept) {
    List<Tier> fewer = new ArrayList<>();
    for (Tier each : groupings) {
      int[] levels = kept[fewer.size()];
      int[] parents =
          IntStream.of(each.parent() < 0 ? new int[0] : levels)
              .map(level -> Arrays.binarySearch(kept[each.parent()], each.parentLevels()[level]))
              .toArray();
      fewer.add(new Tier(each.width(), levels.length, each.parent(), parents));
    }
    return new Layout(globals, outer, fewer, order, inHead, isCrossed);
  }

  public int head() {
    return startOf(inHead);
  }

  /** Returns what is at each position of the head. */
  public List<Joint.Coordinate> headOf(Joint joint) {
    Joint.Coordinate[] head = new Joint.Coordinate[head()];
    for (int global = 0; global < globals.size(); global++) {
      head[globals.get(global)] = joint.globals().get(global);
    }
    for (int grouping : order.subList(0, inHead)) {
      List<Joint.Coordinate> each = joint.groups().get(grouping);
      for (int k = 0; k < each.size() * levels(grouping); k++) {
        head[position(grouping, 0, k)] = each.get(k % each.size());
      }
    }
    return List.of(head);
  }

  public int levels(int grouping) {
    return groupings.get(grouping).levels();
  }

  public int width(int grouping) {
    return groupings.get(grouping).width();
  }

  public int size() {
    return startOf(order.size());
  }

  public int inner() {
    return size() - outer;
  }

  public int position(int grouping, int level, int coordinate) {
    return startOf(order.indexOf(grouping)) + level * width(grouping) + coordinate;
  }

  /** Of a global, or of one of a product's coefficients. */
  public int position(Leaf leaf, int element) {
    return globals.get(leaf.index() + element * leaf.stride());
  }

  boolean isInner(Leaf leaf) {
    return leaf.kind() == Leaf.Kind.GROUP || position(leaf, 0) >= outer;
  }

  /** The shape of a matrix over the coordinates from this position on. */
  public Extent from(int first) {
    List<Integer> tiers = tiers();
    List<Tier> shapes = new ArrayList<>();
    for (int grouping : tiers) {
      Tier each = groupings.get(grouping);
      shapes.add(
          new Tier(each.width(), each.levels(), tiers.indexOf(each.parent()), each.parentLevels()));
    }
    return new Extent(head() - first, shapes, isCrossed);
  }

  private int startOf(int rank) {
    int start = globals.size();
    for (int earlier = 0; earlier < rank; earlier++) {
      start += width(order.get(earlier)) * levels(order.get(earlier));
    }
    return start;
  }
}
