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

  /** Only a continuous distribution, which can be truncated, needs one. */
  default Node quantile(Node p) {
    return p.of(Double.NaN);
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
