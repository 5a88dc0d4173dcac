package sparksvi.internal.language;

import static java.lang.Double.NEGATIVE_INFINITY;
import static java.lang.Double.POSITIVE_INFINITY;

import java.util.List;
import java.util.function.Supplier;
import sparksvi.internal.Messages;
import sparksvi.internal.graph.Node;
import sparksvi.internal.graph.Op;

/**
 * The finite numbers between two ends, which may be infinite constants.
 *
 * @param hasEnds whether the ends themselves are allowed
 */
public record Interval(Node lower, Node upper, boolean hasEnds, boolean isDiscrete)
    implements Constraint {
  static Interval all(Node any) {
    return open(any.of(NEGATIVE_INFINITY), any.of(POSITIVE_INFINITY));
  }

  static Interval positive(Node any) {
    return open(any.of(0), any.of(POSITIVE_INFINITY));
  }

  static Interval counts(Node most) {
    return new Interval(most.of(0), most, true, true);
  }

  static Interval open(Node lower, Node upper) {
    return new Interval(lower, upper, false, false);
  }

  Interval closed() {
    return new Interval(lower, upper, true, isDiscrete);
  }

  boolean hasLower() {
    return !lower.is(NEGATIVE_INFINITY);
  }

  boolean hasUpper() {
    return !upper.is(POSITIVE_INFINITY);
  }

  @Override
  public Mapped map(Supplier<Node> coordinates) {
    Node free = coordinates.get();
    if (hasLower() && hasUpper()) {
      Node share = free.map(Op.SIGMOID);
      Node width = upper.minus(lower);
      return new Mapped(
          List.of(lower.plus(width.times(share))),
          width.log().plus(share.log()).plus(share.logComplement()));
    } else if (hasLower() || hasUpper()) {
      return new Mapped(
          List.of(hasLower() ? lower.plus(free.exp()) : upper.minus(free.exp())), free);
    }
    return new Mapped(List.of(free), free.of(0));
  }

  @Override
  public Node allows(List<Node> value) {
    Node x = value.get(0);
    Node above = hasEnds && hasLower() ? lower.atMost(x) : lower.below(x);
    Node below = hasEnds && hasUpper() ? x.atMost(upper) : x.below(upper);
    return above.times(below).times(isDiscrete ? x.map(Op.FLOOR).equalTo(x) : x.of(1));
  }

  @Override
  public String describe() {
    if (lower.equals(upper)) {
      return end(lower);
    }
    String kind = isDiscrete ? "a whole number" : "a finite number";
    String from = hasLower() ? (hasEnds ? " of at least " : " above ") + end(lower) : "";
    String to = hasUpper() ? (hasEnds ? " at most " : " below ") + end(upper) : "";
    return kind + from + (hasLower() && hasUpper() ? " and" : "") + to;
  }

  private static String end(Node end) {
    return end.op() == Op.CONSTANT ? Messages.number(end.constant()) : "the row's limit";
  }
}
