package sparksvi.internal.joint;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import sparksvi.internal.graph.Graph;
import sparksvi.internal.graph.Leaf;
import sparksvi.internal.graph.Node;
import sparksvi.internal.graph.Op;

/**
 * Finds a formula's linear predictors: the largest parts of it that are linear in the variables,
 * with fields for coefficients. With those as its inputs, a regression on any number of columns has
 * one slope and one curvature for each row.
 */
final class LinearForms {
  private LinearForms() {}

  /** A predictor, as the coefficient of each leaf and the part that has no variable. */
  record LinearForm(Node node, Map<Leaf, Node> coefficients, Node offset) {}

  static List<LinearForm> of(Node formula) {
    List<Node> parts = Graph.parts(List.of(formula), Node::isData);
    // A part that goes into a curve is an input. Nothing is built on it, so that a Poisson's
    // y eta - exp(eta) has one input and not two.
    Set<Node> inputs = usedOutside(parts, linear(parts, Set.of()), formula);
    List<LinearForm> forms = new ArrayList<>();
    Set<Node> last = usedOutside(parts, linear(parts, inputs), formula);
    for (Node part : parts) {
      if (last.contains(part)) {
        Map<Leaf, Node> coefficients = new LinkedHashMap<>();
        forms.add(new LinearForm(part, coefficients, expand(part, coefficients)));
      }
    }
    return forms;
  }

  private static Set<Node> linear(List<Node> parts, Set<Node> closed) {
    Set<Node> linear = new HashSet<>();
    for (Node part : parts) {
      List<Node> varying = part.args().stream().filter(arg -> !arg.isData()).toList();
      boolean keepsLinear =
          switch (part.op()) {
            case LEAF -> !part.is(Leaf.Kind.LOCAL);
            case ADD, SUBTRACT, NEGATE -> true;
            case MULTIPLY -> varying.size() == 1;
            case DIVIDE -> part.arg(1).isData();
            default -> false;
          };
      if (keepsLinear
          && !part.isData()
          && varying.stream().allMatch(arg -> linear.contains(arg) && !closed.contains(arg))) {
        linear.add(part);
      }
    }
    return linear;
  }

  private static Set<Node> usedOutside(List<Node> parts, Set<Node> linear, Node formula) {
    Set<Node> used = new HashSet<>(List.of(formula));
    parts.stream().filter(part -> !linear.contains(part)).forEach(part -> used.addAll(part.args()));
    used.retainAll(linear);
    return used;
  }

  /** Passes each part's factor down to its arguments, and returns the offset. */
  private static Node expand(Node root, Map<Leaf, Node> coefficients) {
    List<Node> parts = Graph.parts(List.of(root), Node::isData);
    Map<Node, Node> factors = new LinkedHashMap<>(Map.of(root, root.of(1)));
    List<Node> offsets = new ArrayList<>();
    for (int index = parts.size() - 1; index >= 0; index--) {
      Node part = parts.get(index);
      Node factor = factors.get(part);
      if (factor == null) {
        continue;
      } else if (part.isData()) {
        offsets.add(factor.times(part));
      } else if (part.op() == Op.LEAF) {
        coefficients.put(part.leaf(), factor);
      } else if (part.op() == Op.MULTIPLY) {
        int varying = part.arg(0).isData() ? 1 : 0;
        factors.merge(part.arg(varying), factor.times(part.arg(1 - varying)), Node::plus);
      } else if (part.op() == Op.DIVIDE) {
        factors.merge(part.arg(0), factor.over(part.arg(1)), Node::plus);
      } else {
        for (int arg = 0; arg < part.args().size(); arg++) {
          boolean flips = part.op() == Op.NEGATE || (part.op() == Op.SUBTRACT && arg == 1);
          factors.merge(part.arg(arg), flips ? factor.negated() : factor, Node::plus);
        }
      }
    }
    return root.graph().sum(offsets);
  }
}
