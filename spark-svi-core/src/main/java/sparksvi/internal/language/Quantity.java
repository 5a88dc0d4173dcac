package sparksvi.internal.language;

import java.util.ArrayList;
import java.util.List;
import sparksvi.internal.graph.Node;
import sparksvi.internal.joint.Joint;

/**
 * Something that a fit reports: a variable, a derived value or an outcome.
 *
 * @param table as for a {@link Joint.Summand}
 * @param values of an outcome, a new draw. A categorical one is a vector with 1 at its label.
 * @param means of an outcome, given the variables. Of anything else they are the values.
 */
public record Quantity(
    String name,
    Operator role,
    int table,
    List<Integer> shape,
    List<Node> values,
    List<Node> means) {
  /** Returns a name such as b[2], or with a group's label, b[Ohio,2]. */
  public String elementName(List<String> label, int element) {
    return elementName(name, label, shape, element);
  }

  static String elementName(String name, List<String> label, List<Integer> shape, int element) {
    List<String> indices = new ArrayList<>(label);
    indices.addAll(Shape.indices(shape, element));
    return indices.isEmpty() ? name : name + "[" + String.join(",", indices) + "]";
  }
}
