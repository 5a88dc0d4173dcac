package sparksvi.internal.joint;

import java.util.List;
import sparksvi.internal.graph.Node;

/**
 * A log joint on the unconstrained scale, with its Jacobians.
 *
 * @param groups for each grouping, the coordinates of one group
 * @param locals the coordinates of one row's latents
 */
public record Joint(
    List<Coordinate> globals,
    List<List<Coordinate>> groups,
    List<RowFamily> locals,
    List<Summand> summands) {
  /** The tables that are not a grouping's, which has a row for each group. */
  public static final int ROWS = -1;

  public static final int ONCE = -2;

  /** Returns the same joint, with every global that is not bounded among the children. */
  public Joint withRealsInner() {
    List<Coordinate> moved =
        globals.stream()
            .map(each -> new Coordinate(each.name, each.isBounded, each.isChild || !each.isBounded))
            .toList();
    return new Joint(moved, groups, locals, summands);
  }

  /**
   * One number of a variable.
   *
   * @param isBounded whether it is a logarithm, a logit or the like, and so has no unit
   * @param isChild whether it is one of several whose prior depends on other variables
   */
  public record Coordinate(String name, boolean isBounded, boolean isChild) {}

  /** A formula that is summed over the rows of a table. The label says what it is to the user. */
  public record Summand(String label, Node formula, int table) {}
}
