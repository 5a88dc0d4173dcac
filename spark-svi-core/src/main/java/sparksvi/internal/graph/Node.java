package sparksvi.internal.graph;

import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A formula of one row's numbers. Equal formulas of a {@link Graph} are the same object. */
public final class Node {
  private final Graph graph;
  private final int id;
  private final Op op;
  private final List<Node> args;
  private final double constant;
  private final @Nullable Leaf leaf;
  private final boolean isData;

  Node(Graph graph, int id, Op op, List<Node> args, double constant, @Nullable Leaf leaf) {
    this.graph = graph;
    this.id = id;
    this.op = op;
    this.args = args;
    this.constant = constant;
    this.leaf = leaf;
    isData = leaf == null ? args.stream().allMatch(Node::isData) : leaf.isField();
  }

  public Graph graph() {
    return graph;
  }

  /** A node's id is greater than its arguments'. */
  public int id() {
    return id;
  }

  public Op op() {
    return op;
  }

  public List<Node> args() {
    return args;
  }

  public Node arg(int index) {
    return args.get(index);
  }

  public double constant() {
    return constant;
  }

  public Leaf leaf() {
    return Objects.requireNonNull(leaf);
  }

  /** Whether it depends on fields and constants alone. */
  public boolean isData() {
    return isData;
  }

  public boolean is(double value) {
    return op == Op.CONSTANT && constant == value;
  }

  public boolean is(Leaf.Kind kind) {
    return leaf != null && leaf.kind() == kind;
  }

  /** Returns a constant of the same graph. */
  public Node of(double value) {
    return graph.constant(value);
  }

  public Node map(Op function) {
    return graph.apply(function, this);
  }

  public Node map(Op function, Node second) {
    return graph.apply(function, this, second);
  }

  public Node plus(Node other) {
    return map(Op.ADD, other);
  }

  public Node plus(double value) {
    return plus(of(value));
  }

  public Node minus(Node other) {
    return map(Op.SUBTRACT, other);
  }

  public Node times(Node other) {
    return map(Op.MULTIPLY, other);
  }

  public Node times(double value) {
    return times(of(value));
  }

  public Node over(Node other) {
    return map(Op.DIVIDE, other);
  }

  public Node negated() {
    return map(Op.NEGATE);
  }

  public Node inverse() {
    return of(1).over(this);
  }

  /** Returns 1 - this, which is also "not" of a condition. */
  public Node complement() {
    return of(1).minus(this);
  }

  public Node squared() {
    return times(this);
  }

  public Node exp() {
    return map(Op.EXP);
  }

  public Node log() {
    return map(Op.LOG);
  }

  public Node logGamma() {
    return map(Op.LOG_GAMMA);
  }

  /** Returns log(1 - this). */
  public Node logComplement() {
    return negated().map(Op.LOG1P);
  }

  /** Returns this times a logarithm, which is 0 for a count of 0 even if that is infinite. */
  public Node timesLog(Node log) {
    boolean mayBeInfinite = log.op != Op.LEAF && log.op != Op.NEGATE;
    return isData && mayBeInfinite ? equalTo(of(0)).choose(of(0), times(log)) : times(log);
  }

  public Node below(Node other) {
    return map(Op.LESS, other);
  }

  public Node equalTo(Node other) {
    return map(Op.EQUAL, other);
  }

  /** Unlike the complement of {@code other.below(this)}, it is false for NaN. */
  public Node atMost(Node other) {
    return below(other).plus(equalTo(other));
  }

  /** Returns the first where this is not zero. The other may be NaN there, and does no harm. */
  public Node choose(Node then, Node otherwise) {
    return graph.apply(Op.WHERE, this, then, otherwise);
  }
}
