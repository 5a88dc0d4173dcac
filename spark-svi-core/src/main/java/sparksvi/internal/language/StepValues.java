package sparksvi.internal.language;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import sparksvi.internal.graph.Graph;
import sparksvi.internal.graph.Leaf;
import sparksvi.internal.graph.Node;
import sparksvi.internal.graph.Op;
import sparksvi.internal.joint.Joint.Coordinate;

/**
 * Each step's value, as a formula for each of its elements.
 *
 * <p>A row costs the square of the number of its linear predictors. So products and indices are
 * rewritten to keep them few: {@code x @ (s * z)} becomes {@code s * (x @ z)}, and {@code (m + s *
 * z)[i]} becomes {@code m + s * z[i]}.
 */
final class StepValues {
  private final Analysis analysis;
  private final Graph graph;
  private final List<Coordinate> globals;
  private final List<List<Node>> values = new ArrayList<>();

  /** The globals may grow, as long as each is there before a step uses it. */
  StepValues(Analysis analysis, Graph graph, List<Coordinate> globals) {
    this.globals = globals;
    this.analysis = analysis;
    this.graph = graph;
  }

  List<Node> of(int position) {
    return values.get(position);
  }

  /** Returns the element that stands at a place in the shape to which a value stretches. */
  Node stretched(int position, List<Integer> shape, int element) {
    return of(position).get(Shape.source(analysis.shape(position), shape, element));
  }

  /** Takes the next step's value. */
  void add(List<Node> value) {
    values.add(value);
  }

  /** Works out a step that is neither a distribution nor a statement. */
  List<Node> compute(int position) {
    Step step = analysis.graph().step(position);
    List<Integer> shape = analysis.shape(position);
    int size = (int) Shape.size(shape);
    List<Node> first = step.args().isEmpty() ? List.of() : of(step.arg(0));
    List<Integer> firstShape = step.args().isEmpty() ? Shape.SCALAR : analysis.shape(step.arg(0));
    int length = firstShape.isEmpty() ? 1 : firstShape.get(0);
    int rest = first.size() / length;
    return switch (step.operator()) {
      case FIELD -> field(step.name(), size);
      case CONSTANT -> step.values().stream().map(graph::constant).toList();
      case SIZE -> List.of(graph.constant(length));
      case ARITHMETIC -> each(size, at -> Arithmetic.of(step).apply(argsAt(step, shape, at)));
      case MATMUL -> product(first, of(step.arg(1)), analysis.shape(step.arg(1)).get(0));
      case TRANSPOSE -> each(size, at -> first.get(at % length * rest + at / length));
      case SUM -> List.of(graph.sum(first));
      case INDEX ->
          each(size, at -> select(column(first, at % rest, rest), of(step.arg(1)).get(at / rest)));
      case SLICE -> {
        int start = rest * ShapeRules.end(of(step.arg(1)).get(0).constant(), length);
        yield first.subList(start, start + size);
      }
      case STACK -> {
        int part = size / step.args().size();
        yield each(
            size, at -> stretched(step.arg(at / part), Shape.withoutFirst(shape), at % part));
      }
      case CONCAT -> step.args().stream().flatMap(arg -> of(arg).stream()).toList();
      case SOFTMAX -> alongLast(first, firstShape, Vectors::softmax);
      case LOG_SUM_EXP -> alongLast(first, firstShape, logs -> List.of(graph.logSumExp(logs)));
      case CUMULATIVE_SUM -> alongLast(first, firstShape, Vectors::cumulativeSum);
      case DIAGONAL ->
          each(size, at -> at % (length + 1) == 0 ? first.get(at / length) : graph.constant(0));
      default -> throw new IllegalArgumentException(step.op() + " has no value");
    };
  }

  List<Node> argsAt(Step step, List<Integer> shape, int element) {
    return step.args().stream().map(arg -> stretched(arg, shape, element)).toList();
  }

  private List<Node> field(String name, int size) {
    int slot = analysis.slots().vectors().indexOf(name);
    return slot < 0
        ? List.of(
            graph.leaf(Leaf.of(Leaf.Kind.NUMBER, analysis.slots().numbers().indexOf(name), 0)))
        : each(size, element -> graph.leaf(Leaf.of(Leaf.Kind.ELEMENT, slot, element)));
  }

  private List<Node> product(List<Node> left, List<Node> right, int shared) {
    int columns = right.size() / shared;
    return each(
        left.size() / shared * columns,
        at -> dot(Vectors.part(left, at / columns, shared), column(right, at % columns, columns)));
  }

  private Node dot(List<Node> a, List<Node> b) {
    if (!a.stream().allMatch(Node::isData)) {
      return b.stream().allMatch(Node::isData) ? dot(b, a) : Vectors.dot(a, b);
    }
    Node first = b.get(0);
    for (Node factor : first.op() == Op.MULTIPLY ? first.args() : List.<Node>of()) {
      if (b.stream().allMatch(node -> node.op() == Op.MULTIPLY && node.args().contains(factor))) {
        return factor.times(
            dot(a, b.stream().map(node -> node.arg(1 - node.args().indexOf(factor))).toList()));
      }
    }
    if (a.size() < 2 || stride(a, Leaf.Kind.ELEMENT) != 1 || stride(b, Leaf.Kind.GLOBAL) < 1) {
      return Vectors.dot(a, b);
    }
    int slot = a.get(0).leaf().slot();
    // A layout moves the children apart from the other globals, which would break the stride.
    List<Coordinate> spanned =
        globals.subList(first.leaf().index(), b.get(b.size() - 1).leaf().index() + 1);
    boolean isSplit = spanned.stream().map(Coordinate::isChild).distinct().count() > 1;
    return isSplit || a.size() < analysis.slots().widths().get(slot)
        ? Vectors.dot(a, b)
        : graph.leaf(
            new Leaf(Leaf.Kind.PRODUCT, slot, first.leaf().index(), stride(b, Leaf.Kind.GLOBAL)));
  }

  /** Returns the distance between leaves of one kind and slot that are evenly spaced, or else 0. */
  private static int stride(List<Node> nodes, Leaf.Kind kind) {
    if (!nodes.stream().allMatch(node -> node.is(kind))) {
      return 0;
    }
    Leaf first = nodes.get(0).leaf();
    int stride = nodes.get(1).leaf().index() - first.index();
    boolean isEven =
        IntStream.range(0, nodes.size())
            .allMatch(
                k ->
                    nodes
                        .get(k)
                        .leaf()
                        .equals(Leaf.of(kind, first.slot(), first.index() + k * stride)));
    return isEven ? stride : 0;
  }

  private Node select(List<Node> choices, Node index) {
    Node first = choices.get(0);
    if (index.op() == Op.CONSTANT) {
      return choices.get(Math.floorMod((int) index.constant(), choices.size()));
    } else if (choices.stream().allMatch(first::equals)) {
      return first;
    } else if (choices.stream().allMatch(Node::isData)) {
      return Vectors.pick(choices, index);
    } else if (first.op() != Op.LEAF
        && choices.stream().allMatch(node -> node.op() == first.op())) {
      List<Node> args =
          each(
              first.args().size(),
              arg -> select(choices.stream().map(node -> node.arg(arg)).toList(), index));
      return graph.apply(first.op(), args.toArray(Node[]::new));
    }
    return Vectors.dot(each(choices.size(), k -> index.equalTo(index.of(k))), choices);
  }

  private static List<Node> alongLast(
      List<Node> value, List<Integer> shape, UnaryOperator<List<Node>> function) {
    int length = shape.get(shape.size() - 1);
    return IntStream.range(0, value.size() / length)
        .boxed()
        .flatMap(row -> function.apply(Vectors.part(value, row, length)).stream())
        .toList();
  }

  private static List<Node> column(List<Node> matrix, int column, int columns) {
    return each(matrix.size() / columns, row -> matrix.get(row * columns + column));
  }

  static List<Node> each(int size, IntFunction<Node> element) {
    return IntStream.range(0, size).mapToObj(element).toList();
  }
}
