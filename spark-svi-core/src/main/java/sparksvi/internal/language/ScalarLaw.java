package sparksvi.internal.language;

import java.util.List;
import java.util.function.Supplier;
import sparksvi.internal.graph.Node;

/** The formulas of a distribution of one number. */
public interface ScalarLaw extends Law {
  Node logDensityAt(Node x);

  /** Returns the log probability of a value above x. */
  Node logSurvival(Node x);

  /** Returns the log probability of a value of at most x. */
  default Node logCdf(Node x) {
    return logSurvival(x).exp().logComplement();
  }

  /** Returns the log probability of x or more, where x may be beyond either end, or infinite. */
  default Node logAtLeast(Node x) {
    Interval range = constraint();
    Node before = range.isDiscrete() ? x.plus(-1) : x;
    Node never = x.of(Double.NEGATIVE_INFINITY);
    Node tail = before.below(range.upper()).choose(logSurvival(before), never);
    return x.atMost(range.lower()).choose(x.of(0), tail);
  }

  /** The same for x or less. */
  default Node logAtMost(Node x) {
    Interval range = constraint();
    Node next = range.isDiscrete() ? x.plus(1) : x;
    Node tail = range.lower().below(next).choose(logCdf(x), x.of(Double.NEGATIVE_INFINITY));
    return range.upper().atMost(x).choose(x.of(0), tail);
  }

  /** Only a continuous distribution, which can be truncated, needs one. */
  default Node quantile(Node p) {
    return p.of(Double.NaN);
  }

  /** Returns the value that has this probability above it, which may be too small for 1 - p. */
  default Node upperQuantile(Node p) {
    return quantile(p.complement());
  }

  default Node drawOne(Supplier<Node> uniforms) {
    return quantile(uniforms.get());
  }

  Node mean();

  @Override
  Interval constraint();

  @Override
  default Node logDensity(List<Node> value) {
    return logDensityAt(value.get(0));
  }

  @Override
  default List<Node> draw(Supplier<Node> uniforms) {
    return List.of(drawOne(uniforms));
  }

  @Override
  default List<Node> means() {
    return List.of(mean());
  }
}
