package sparksvi.internal.language;

import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;
import sparksvi.internal.graph.Graph;
import sparksvi.internal.graph.Leaf;
import sparksvi.internal.graph.Node;
import sparksvi.internal.graph.Op;

/**
 * Which field is in each slot of a block of rows.
 *
 * @param widths of the vectors
 */
public record FieldSlots(
    List<String> numbers, List<String> vectors, List<Integer> widths, List<String> groupings)
    implements Serializable {
  /** Returns each field once. */
  public List<String> all() {
    return Stream.of(numbers, vectors, groupings).flatMap(List::stream).distinct().toList();
  }

  /** Returns each field that some formulas read, once. */
  public List<String> fieldsOf(List<Node> formulas) {
    return Graph.parts(formulas, node -> false).stream()
        .filter(node -> node.op() == Op.LEAF)
        .map(leaf -> fieldOf(leaf.leaf()))
        .filter(name -> !name.isEmpty())
        .distinct()
        .toList();
  }

  /** Returns the field that a leaf reads, or an empty name if it reads none. */
  private String fieldOf(Leaf leaf) {
    return switch (leaf.kind()) {
      case NUMBER -> numbers.get(leaf.slot());
      case ELEMENT, PRODUCT -> vectors.get(leaf.slot());
      case GROUP, UNSEEN, NOISE -> leaf.slot() < 0 ? "" : groupings.get(leaf.slot());
      case GLOBAL, LOCAL -> "";
    };
  }
}
