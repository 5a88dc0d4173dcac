package sparksvi.internal.graph;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;

/**
 * Makes {@link Node}s. It folds constants, shares equal formulas, and cancels a logarithm against
 * the function within it, so that {@code log(sigmoid(x))} is right for any x. It serves one thread.
 */
public final class Graph {
  /** With its derivatives, a larger model would take minutes to compile, and gigabytes. */
  private static final int MAX_NODES = 2_000_000;

  private final Map<Key, Node> nodes = new HashMap<>();

  private record Key(Op op, List<Node> args, double constant, @Nullable Leaf leaf) {}

  public Node constant(double value) {
    return intern(new Key(Op.CONSTANT, List.of(), value + 0.0, null));
  }

  public Node leaf(Leaf leaf) {
    return intern(new Key(Op.LEAF, List.of(), 0, leaf));
  }

  public Node apply(Op op, Node... args) {
    Node a = args[0];
    Node b = args[Math.min(1, args.length - 1)];
    Node c = args[args.length - 1];
    if (a.op() == Op.CONSTANT && b.op() == Op.CONSTANT && c.op() == Op.CONSTANT) {
      return constant(op.apply(a.constant(), b.constant(), c.constant()));
    }
    Node simpler = simplified(op, a, b, c);
    if (simpler != null) {
      return simpler;
    }
    boolean swaps = (op == Op.ADD || op == Op.MULTIPLY) && a.id() > b.id();
    return intern(new Key(op, swaps ? List.of(b, a) : List.of(args), 0, null));
  }

  /** Adds in halves, so that the formula stays shallow. */
  public Node sum(List<Node> terms) {
    int half = terms.size() / 2;
    if (half == 0) {
      return terms.isEmpty() ? constant(0) : terms.get(0);
    }
    return sum(terms.subList(0, half)).plus(sum(terms.subList(half, terms.size())));
  }

  public Node logSumExp(List<Node> logs) {
    Node shift = logs.stream().reduce(logs.get(0), (a, b) -> a.map(Op.SHIFT, b));
    return shift.plus(sum(logs.stream().map(log -> log.minus(shift).exp()).toList()).log());
  }

  /** Lists what some formulas are made of, arguments first. It does not look inside an end. */
  public static List<Node> parts(Collection<Node> roots, Predicate<Node> isEnd) {
    List<Node> parts = new ArrayList<>();
    BitSet seen = new BitSet();
    for (Deque<Node> left = new ArrayDeque<>(roots); !left.isEmpty(); ) {
      Node node = left.pop();
      if (!seen.get(node.id())) {
        seen.set(node.id());
        parts.add(node);
        if (!isEnd.test(node)) {
          left.addAll(node.args());
        }
      }
    }
    parts.sort(Comparator.comparingInt(Node::id));
    return parts;
  }

  public static List<Node> leaves(Node root) {
    return parts(List.of(root), node -> false).stream()
        .filter(node -> node.op() == Op.LEAF)
        .toList();
  }

  private @Nullable Node simplified(Op op, Node a, Node b, Node c) {
    return switch (op) {
      case ADD -> a.is(0) ? b : b.is(0) ? a : null;
      case SUBTRACT -> b.is(0) ? a : a.is(0) ? b.negated() : null;
      case MULTIPLY -> a.is(0) || b.is(1) ? a : b.is(0) || a.is(1) ? b : negation(a, b);
      case DIVIDE -> a.is(0) || b.is(1) ? a : null;
      case NEGATE -> a.op() == Op.NEGATE ? a.arg(0) : null;
      case POWER -> powerOf(a, b);
      case WHERE -> a.is(0) || b.equals(c) ? c : a.op() == Op.CONSTANT ? b : null;
      case SHIFT -> a.equals(b) ? a : null;
      case LOG -> logOf(a);
      case LOG1P -> a.op() == Op.NEGATE ? logComplementOf(a.arg(0)) : null;
      default -> null;
    };
  }

  /** A general power is slow. */
  private static @Nullable Node powerOf(Node base, Node exponent) {
    if (exponent.is(0)) {
      return base.of(1);
    } else if (exponent.is(1)) {
      return base;
    } else if (exponent.is(2)) {
      return base.squared();
    }
    return exponent.is(-1) ? base.inverse() : null;
  }

  private static @Nullable Node negation(Node a, Node b) {
    return a.is(-1) ? b.negated() : b.is(-1) ? a.negated() : null;
  }

  private static @Nullable Node logOf(Node x) {
    boolean hasExp = x.args().stream().anyMatch(arg -> arg.op() == Op.EXP);
    return switch (x.op()) {
      case EXP -> x.arg(0);
      case SIGMOID -> x.arg(0).negated().map(Op.SOFTPLUS).negated();
      case MULTIPLY -> hasExp ? x.arg(0).log().plus(x.arg(1).log()) : null;
      case DIVIDE -> hasExp ? x.arg(0).log().minus(x.arg(1).log()) : null;
      case SUBTRACT -> x.arg(0).is(1) ? x.arg(1).logComplement() : null;
      default -> null;
    };
  }

  private static @Nullable Node logComplementOf(Node p) {
    if (p.op() == Op.SIGMOID) {
      return p.arg(0).map(Op.SOFTPLUS).negated();
    } else if (p.op() == Op.SUBTRACT && p.arg(0).is(1)) {
      return p.arg(1).log();
    } else if (p.op() != Op.EXP) {
      return null;
    }
    Node log = p.arg(0);
    return log.op() == Op.LOG_NORMAL_CDF
        ? log.arg(0).negated().map(Op.LOG_NORMAL_CDF)
        : log.map(Op.EXPM1).negated().log();
  }

  private Node intern(Key key) {
    if (nodes.size() >= MAX_NODES) {
      throw new BadInputException(
          "With its derivatives, the model takes over 2,000,000 operations for each row. Use fewer"
              + " variables in each observation, or multiply a field by a variable directly.");
    }
    return nodes.computeIfAbsent(
        key, k -> new Node(this, nodes.size(), k.op(), k.args(), k.constant(), k.leaf()));
  }
}
