package sparksvi.internal.language;

import java.util.function.Supplier;
import sparksvi.internal.graph.Graph;
import sparksvi.internal.graph.Node;
import sparksvi.internal.graph.Op;

/** The distributions that are symmetric about zero, and those that are made from them. */
final class SymmetricLaws {
  private static final double LOG_TWO = Math.log(2);

  private SymmetricLaws() {}

  /** A distribution with location 0 and scale 1. */
  interface Standard {
    Node logDensity(Node z);

    /** Of residual / scale. A scale is seldom a column, so its inverse is taken once. */
    default Node logDensity(Node residual, Node scale) {
      return logDensity(residual.times(scale.inverse()));
    }

    Node logCdf(Node z);

    Node quantile(Node p);

    default Node draw(Supplier<Node> uniforms) {
      return quantile(uniforms.get());
    }

    /** Returns E |z|, or NaN if it is infinite. Only one that has a {@link Half} needs it. */
    default Node meanSize(Graph graph) {
      return graph.constant(Double.NaN);
    }
  }

  record StandardNormal() implements Standard {
    @Override
    public Node logDensity(Node z) {
      return z.squared().times(-0.5).plus(-Math.log(2 * Math.PI) / 2);
    }

    @Override
    public Node logCdf(Node z) {
      return z.map(Op.LOG_NORMAL_CDF);
    }

    @Override
    public Node quantile(Node p) {
      return p.map(Op.NORMAL_QUANTILE);
    }

    @Override
    public Node meanSize(Graph graph) {
      return graph.constant(Math.sqrt(2 / Math.PI));
    }
  }

  record StandardT(Node degrees) implements Standard {
    @Override
    public Node logDensity(Node z) {
      Node kernel = z.squared().over(degrees).map(Op.LOG1P).times(degrees.plus(1).times(-0.5));
      return kernel.plus(logPeak());
    }

    /** Either tail is half a beta's. Near 0 that formula loses its digits, so a cubic serves. */
    @Override
    public Node logCdf(Node z) {
      Node share = degrees.over(degrees.plus(z.squared()));
      Node tail =
          z.graph().apply(Op.LOG_BETA_CDF, degrees.times(0.5), z.of(0.5), share).plus(-LOG_TWO);
      Node bend = z.squared().times(degrees.inverse().plus(1)).times(1.0 / 6);
      Node cubic = z.times(bend.complement()).times(logPeak().exp()).plus(0.5).log();
      return z.map(Op.ABS)
          .below(z.of(0.01))
          .choose(cubic, z.below(z.of(0)).choose(tail, tail.exp().logComplement()));
    }

    @Override
    public Node quantile(Node p) {
      Node isLow = p.below(p.of(0.5));
      Node tails = isLow.choose(p, p.complement()).times(2);
      Node share = p.graph().apply(Op.BETA_QUANTILE, degrees.times(0.5), p.of(0.5), tails);
      Node size = degrees.times(share.complement()).over(share).map(Op.SQRT);
      return isLow.choose(size.negated(), size);
    }

    @Override
    public Node draw(Supplier<Node> uniforms) {
      Node half = degrees.times(0.5);
      Node logPrecision = half.map(Op.LOG_GAMMA_DRAW, uniforms.get()).minus(half.log());
      return uniforms.get().map(Op.NORMAL_QUANTILE).times(logPrecision.times(-0.5).exp());
    }

    @Override
    public Node meanSize(Graph graph) {
      Node size = logPeak().exp().times(2).times(degrees).over(degrees.plus(-1));
      return graph.constant(1).below(degrees).choose(size, graph.constant(Double.NaN));
    }

    private Node logPeak() {
      return degrees.log().times(-0.5).minus(degrees.times(0.5).map(Op.LOG_BETA, degrees.of(0.5)));
    }
  }

  record StandardLaplace() implements Standard {
    @Override
    public Node logDensity(Node z) {
      return logDensity(z, z.of(1));
    }

    /** The scale stays outside the corner, so that its own curvature is exact. */
    @Override
    public Node logDensity(Node residual, Node scale) {
      return residual.map(Op.CORNER, scale).times(scale.inverse()).negated().plus(-LOG_TWO);
    }

    @Override
    public Node logCdf(Node z) {
      return z.below(z.of(0))
          .choose(z.plus(-LOG_TWO), z.negated().exp().times(0.5).logComplement());
    }

    @Override
    public Node quantile(Node p) {
      return p.below(p.of(0.5)).choose(p.times(2).log(), p.complement().times(2).log().negated());
    }
  }

  record StandardLogistic() implements Standard {
    @Override
    public Node logDensity(Node z) {
      return z.minus(z.map(Op.SOFTPLUS).times(2));
    }

    @Override
    public Node logCdf(Node z) {
      return z.map(Op.SIGMOID).log();
    }

    @Override
    public Node quantile(Node p) {
      return p.log().minus(p.logComplement());
    }
  }

  record Shifted(Standard standard, Node location, Node scale) implements ScalarLaw {
    @Override
    public Node logDensityAt(Node x) {
      return standard.logDensity(x.minus(location), scale).minus(scale.log());
    }

    @Override
    public Node logSurvival(Node x) {
      return standard.logCdf(standardized(x).negated());
    }

    @Override
    public Node logCdf(Node x) {
      return standard.logCdf(standardized(x));
    }

    @Override
    public Node quantile(Node p) {
      return location.plus(scale.times(standard.quantile(p)));
    }

    @Override
    public Node upperQuantile(Node p) {
      return location.minus(scale.times(standard.quantile(p)));
    }

    @Override
    public Node drawOne(Supplier<Node> uniforms) {
      return location.plus(scale.times(standard.draw(uniforms)));
    }

    /** With tails too heavy for a mean, the centre is still what a prediction should be. */
    @Override
    public Node mean() {
      return location;
    }

    @Override
    public Interval constraint() {
      return Interval.all(scale);
    }

    private Node standardized(Node x) {
      return x.minus(location).times(scale.inverse());
    }
  }

  /** The size of a draw whose location is 0. */
  record Half(Shifted whole) implements ScalarLaw {
    Half(Standard standard, Node scale) {
      this(new Shifted(standard, scale.of(0), scale));
    }

    @Override
    public Node logDensityAt(Node x) {
      return whole.logDensityAt(x).plus(LOG_TWO);
    }

    @Override
    public Node logSurvival(Node x) {
      return whole.logSurvival(x).plus(LOG_TWO);
    }

    @Override
    public Node quantile(Node p) {
      return whole.quantile(p.plus(1).times(0.5));
    }

    @Override
    public Node upperQuantile(Node p) {
      return whole.upperQuantile(p.times(0.5));
    }

    @Override
    public Node drawOne(Supplier<Node> uniforms) {
      return whole.drawOne(uniforms).map(Op.ABS);
    }

    @Override
    public Node mean() {
      return whole.scale.times(whole.standard.meanSize(whole.scale.graph()));
    }

    @Override
    public Interval constraint() {
      return Interval.positive(whole.scale).closed();
    }
  }

  record LogNormal(Shifted log) implements ScalarLaw {
    @Override
    public Node logDensityAt(Node x) {
      return log.logDensityAt(x.log()).minus(x.log());
    }

    @Override
    public Node logSurvival(Node x) {
      return log.logSurvival(x.log());
    }

    @Override
    public Node logCdf(Node x) {
      return log.logCdf(x.log());
    }

    @Override
    public Node quantile(Node p) {
      return log.quantile(p).exp();
    }

    @Override
    public Node upperQuantile(Node p) {
      return log.upperQuantile(p).exp();
    }

    @Override
    public Node mean() {
      return log.location.plus(log.scale.squared().times(0.5)).exp();
    }

    @Override
    public Interval constraint() {
      return Interval.positive(log.scale);
    }
  }
}
