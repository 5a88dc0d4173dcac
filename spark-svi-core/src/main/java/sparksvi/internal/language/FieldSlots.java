package sparksvi.internal.language;

import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;
import sparksvi.internal.graph.Leaf;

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

  /** Returns the field that a leaf reads, or an empty name if it reads none. */
  public String fieldOf(Leaf leaf) {
    return switch (leaf.kind()) {
      case NUMBER -> numbers.get(leaf.slot());
      case ELEMENT, PRODUCT -> vectors.get(leaf.slot());
      case GROUP, UNSEEN, NOISE -> leaf.slot() < 0 ? "" : groupings.get(leaf.slot());
      case GLOBAL, LOCAL -> "";
    };
  }
}
