package sparksvi.internal.language;

import java.util.List;
import java.util.function.Supplier;
import sparksvi.internal.graph.Node;

/** The formulas of a distribution of one number, vector or matrix, whose elements are a list. */
interface Law {
  Node logDensity(List<Node> value);

  /** The same for a value that the constraint may not allow. */
  default Node logDensityAnywhere(List<Node> value) {
    Node density = logDensity(value);
    return constraint().allows(value).choose(density, density.of(Double.NEGATIVE_INFINITY));
  }

  /** Makes a draw from uniform ones. It is NaN if the distribution is improper. */
  List<Node> draw(Supplier<Node> uniforms);

  /** NaN where there is none, or no closed form. */
  List<Node> means();

  Constraint constraint();
}
