package sparksvi.internal.language;

import java.util.function.Supplier;
import sparksvi.internal.graph.Node;
import sparksvi.internal.graph.Op;

/** The other continuous distributions. */
final class BoundedLaws {
  private BoundedLaws() {}

  record ExponentialLaw(Node rate) implements ScalarLaw {
    @Override
    public Node logDensityAt(Node x) {
      return rate.log().plus(logSurvival(x));
    }

    @Override
    public Node logSurvival(Node x) {
      return rate.times(x).negated();
    }

    @Override
    public Node quantile(Node p) {
      return p.logComplement().negated().over(rate);
    }

    @Override
    public Node mean() {
      return rate.inverse();
    }

    @Override
    public Interval constraint() {
      return Interval.positive(rate).closed();
    }
  }

  record WeibullLaw(Node shape, Node scale) implements ScalarLaw {
    @Override
    public Node logDensityAt(Node x) {
      return shape.log().minus(x.log()).plus(logHazard(x)).plus(logSurvival(x));
    }

    @Override
    public Node logSurvival(Node x) {
      return logHazard(x).exp().negated();
    }

    @Override
    public Node quantile(Node p) {
      return scale.times(p.logComplement().negated().log().over(shape).exp());
    }

    @Override
    public Node mean() {
      return scale.times(shape.inverse().plus(1).logGamma().exp());
    }

    @Override
    public Interval constraint() {
      return Interval.positive(shape);
    }

    /** Of the hazard summed up to x. */
    private Node logHazard(Node x) {
      return shape.times(x.log().minus(scale.log()));
    }
  }

  record GammaLaw(Node shape, Node rate) implements ScalarLaw {
    @Override
    public Node logDensityAt(Node x) {
      Node kernel = shape.plus(-1).times(x.log()).minus(rate.times(x));
      return kernel.plus(shape.times(rate.log()).minus(shape.logGamma()));
    }

    @Override
    public Node logSurvival(Node x) {
      return shape.map(Op.LOG_GAMMA_SURVIVAL, rate.times(x));
    }

    @Override
    public Node logCdf(Node x) {
      return shape.map(Op.LOG_GAMMA_CDF, rate.times(x));
    }

    @Override
    public Node quantile(Node p) {
      return shape.map(Op.GAMMA_QUANTILE, p).over(rate);
    }

    @Override
    public Node drawOne(Supplier<Node> uniforms) {
      return shape.map(Op.LOG_GAMMA_DRAW, uniforms.get()).minus(rate.log()).exp();
    }

    @Override
    public Node mean() {
      return shape.over(rate);
    }

    @Override
    public Interval constraint() {
      return Interval.positive(shape);
    }
  }

  record InverseGammaLaw(GammaLaw inverse) implements ScalarLaw {
    @Override
    public Node logDensityAt(Node x) {
      return inverse.logDensityAt(x.inverse()).minus(x.log().times(2));
    }

    @Override
    public Node logSurvival(Node x) {
      return inverse.logCdf(x.inverse());
    }

    @Override
    public Node logCdf(Node x) {
      return inverse.logSurvival(x.inverse());
    }

    @Override
    public Node quantile(Node p) {
      return inverse.quantile(p.complement()).inverse();
    }

    @Override
    public Node drawOne(Supplier<Node> uniforms) {
      return inverse.drawOne(uniforms).inverse();
    }

    @Override
    public Node mean() {
      Node excess = inverse.shape.plus(-1);
      return excess.of(0).below(excess).choose(inverse.rate.over(excess), excess.of(Double.NaN));
    }

    @Override
    public Interval constraint() {
      return inverse.constraint();
    }
  }

  record BetaLaw(Node alpha, Node beta) implements ScalarLaw {
    @Override
    public Node logDensityAt(Node x) {
      Node kernel = alpha.plus(-1).times(x.log()).plus(beta.plus(-1).times(x.logComplement()));
      return kernel.minus(alpha.map(Op.LOG_BETA, beta));
    }

    @Override
    public Node logSurvival(Node x) {
      // With a small alpha much of the mass is at values that 1 - x would round away.
      Node mirrored = x.graph().apply(Op.LOG_BETA_CDF, beta, alpha, x.complement());
      return x.below(x.of(1e-8)).choose(logCdf(x).exp().logComplement(), mirrored);
    }

    @Override
    public Node logCdf(Node x) {
      return x.graph().apply(Op.LOG_BETA_CDF, alpha, beta, x);
    }

    @Override
    public Node quantile(Node p) {
      return p.graph().apply(Op.BETA_QUANTILE, alpha, beta, p);
    }

    @Override
    public Node drawOne(Supplier<Node> uniforms) {
      Node first = alpha.map(Op.LOG_GAMMA_DRAW, uniforms.get());
      return first.minus(beta.map(Op.LOG_GAMMA_DRAW, uniforms.get())).map(Op.SIGMOID);
    }

    @Override
    public Node mean() {
      return alpha.over(alpha.plus(beta));
    }

    @Override
    public Interval constraint() {
      return Interval.open(alpha.of(0), alpha.of(1));
    }
  }

  /** With an infinite end it is improper, and its density is taken to be 1. */
  record UniformLaw(Interval constraint) implements ScalarLaw {
    @Override
    public Node logDensityAt(Node x) {
      return isProper() ? width().log().negated() : x.of(0);
    }

    @Override
    public Node logSurvival(Node x) {
      return constraint.upper().minus(x).over(width()).log();
    }

    @Override
    public Node quantile(Node p) {
      return constraint.lower().plus(width().times(p));
    }

    @Override
    public Node mean() {
      return quantile(width().of(0.5));
    }

    boolean isProper() {
      return constraint.hasLower() && constraint.hasUpper();
    }

    private Node width() {
      Node upper = constraint.upper();
      return isProper() ? upper.minus(constraint.lower()) : upper.of(Double.NaN);
    }
  }
}
