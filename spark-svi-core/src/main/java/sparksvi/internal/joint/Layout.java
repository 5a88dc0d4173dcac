package sparksvi.internal.joint;

import java.io.Serializable;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import sparksvi.internal.graph.Leaf;

/**
 * Where each coordinate is in the vector of them all.
 *
 * <p>First come the <i>outer</i> globals. The rest are <i>inner</i>: they are Gaussian given the
 * outer ones. Those are the children among the globals, and then the groups. The largest grouping
 * comes last, and is the <i>shaft</i> of an {@link Arrow}. All before it is the <i>head</i>.
 *
 * @param globals the position of each, in the order declared
 * @param starts for each grouping, where its first group is
 * @param shaft which grouping, or -1 if there is none
 */
public record Layout(
    List<Integer> globals,
    int outer,
    List<Integer> starts,
    List<Integer> widths,
    List<Integer> levels,
    int shaft)
    implements Serializable {
  public static Layout of(Joint joint, List<Integer> levels) {
    List<Integer> widths = joint.groups().stream().map(List::size).toList();
    int shaft =
        IntStream.range(0, widths.size())
            .boxed()
            .max(Comparator.comparingLong(g -> (long) widths.get(g) * levels.get(g)))
            .orElse(-1);
    int outer = (int) joint.globals().stream().filter(global -> !global.isChild()).count();
    int[] next = {0, outer};
    List<Integer> globals =
        joint.globals().stream().map(global -> next[global.isChild() ? 1 : 0]++).toList();
    int[] starts = new int[widths.size()];
    for (int grouping = 0; grouping < starts.length; grouping++) {
      if (grouping != shaft) {
        starts[grouping] = next[1];
        next[1] += widths.get(grouping) * levels.get(grouping);
      }
    }
    if (shaft >= 0) {
      starts[shaft] = next[1];
    }
    return new Layout(globals, outer, IntStream.of(starts).boxed().toList(), widths, levels, shaft);
  }

  /** Returns the layout with so many groups in the shaft, and the same head. */
  public Layout withShaftLevels(int count) {
    List<Integer> fewer =
        IntStream.range(0, levels.size())
            .mapToObj(g -> g == shaft ? count : levels.get(g))
            .toList();
    return new Layout(globals, outer, starts, widths, fewer, shaft);
  }

  public int head() {
    return shaft < 0 ? globals.size() : starts.get(shaft);
  }

  /** Returns what is at each position of the head. */
  public List<Joint.Coordinate> headOf(Joint joint) {
    Joint.Coordinate[] head = new Joint.Coordinate[head()];
    for (int global = 0; global < globals.size(); global++) {
      head[globals.get(global)] = joint.globals().get(global);
    }
    for (int grouping = 0; grouping < starts.size(); grouping++) {
      List<Joint.Coordinate> each = joint.groups().get(grouping);
      for (int k = 0; grouping != shaft && k < each.size() * levels.get(grouping); k++) {
        head[starts.get(grouping) + k] = each.get(k % each.size());
      }
    }
    return List.of(head);
  }

  public int shaftWidth() {
    return shaft < 0 ? 0 : widths.get(shaft);
  }

  public int shaftLevels() {
    return shaft < 0 ? 0 : levels.get(shaft);
  }

  public int size() {
    return head() + shaftWidth() * shaftLevels();
  }

  public int inner() {
    return size() - outer;
  }

  public int position(int grouping, int level, int coordinate) {
    return starts.get(grouping) + level * widths.get(grouping) + coordinate;
  }

  /** Of a global, or of one of a product's coefficients. */
  public int position(Leaf leaf, int element) {
    return globals.get(leaf.index()) + element * leaf.stride();
  }

  boolean isInner(Leaf leaf) {
    return leaf.kind() == Leaf.Kind.GROUP || position(leaf, 0) >= outer;
  }

  /** The shape of a matrix over the coordinates from this position on. */
  public Arrow.Extent from(int first) {
    return new Arrow.Extent(head() - first, shaftWidth(), shaftLevels());
  }
}
