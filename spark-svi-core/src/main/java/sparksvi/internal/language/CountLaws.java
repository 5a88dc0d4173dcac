package sparksvi.internal.language;

import java.util.List;
import java.util.function.Supplier;
import sparksvi.internal.graph.Node;
import sparksvi.internal.graph.Op;

/** The distributions of whole numbers. */
final class CountLaws {
  private CountLaws() {}

  /** Returns 1 - p, which for a sigmoid keeps its digits near 0. */
  private static Node rest(Node probability) {
    return probability.logComplement().exp();
  }

  record BinomialLaw(Node trials, Node probability) implements ScalarLaw {
    @Override
    public Node logDensityAt(Node x) {
      if (trials.is(1)) {
        // With the sign of the logit flipped for a 1, a row needs only one softplus.
        return probability.op() == Op.SIGMOID
            ? probability.arg(0).times(x.times(2).complement()).map(Op.SOFTPLUS).negated()
            : x.choose(probability.log(), probability.logComplement());
      }
      Node failures = trials.minus(x);
      Node ways = trials.plus(1).log().plus(x.plus(1).map(Op.LOG_BETA, failures.plus(1)));
      return x.timesLog(probability.log())
          .plus(failures.timesLog(probability.logComplement()))
          .minus(ways);
    }

    @Override
    public Node logSurvival(Node x) {
      return x.graph().apply(Op.LOG_BETA_CDF, x.plus(1), trials.minus(x), probability);
    }

    @Override
    public Node logCdf(Node x) {
      return x.graph().apply(Op.LOG_BETA_CDF, trials.minus(x), x.plus(1), rest(probability));
    }

    @Override
    public Node drawOne(Supplier<Node> uniforms) {
      return trials.is(1)
          ? uniforms.get().below(probability)
          : trials.graph().apply(Op.BINOMIAL_DRAW, trials, probability, uniforms.get());
    }

    @Override
    public Node mean() {
      return trials.times(probability);
    }

    @Override
    public Interval constraint() {
      return Interval.counts(trials);
    }
  }

  record PoissonLaw(Node mean) implements ScalarLaw {
    @Override
    public Node logDensityAt(Node x) {
      return x.timesLog(mean.log()).minus(mean).minus(x.plus(1).logGamma());
    }

    @Override
    public Node logSurvival(Node x) {
      return x.plus(1).map(Op.LOG_GAMMA_CDF, mean);
    }

    @Override
    public Node logCdf(Node x) {
      return x.plus(1).map(Op.LOG_GAMMA_SURVIVAL, mean);
    }

    @Override
    public Node drawOne(Supplier<Node> uniforms) {
      return mean.map(Op.POISSON_DRAW, uniforms.get());
    }

    @Override
    public Interval constraint() {
      return Interval.counts(mean.of(Double.POSITIVE_INFINITY));
    }
  }

  /** A Poisson whose rate is gamma, with the dispersion for its shape. */
  record NegativeBinomialLaw(Node mean, Node dispersion) implements ScalarLaw {
    @Override
    public Node logDensityAt(Node x) {
      Node ways = x.plus(dispersion).log().plus(dispersion.map(Op.LOG_BETA, x.plus(1)));
      // A mean of 0 has no logarithm, and is common where it has an exposure.
      Node ofCount = x.equalTo(x.of(0)).choose(x.of(0), x.times(share().log()));
      boolean hasLogLink = mean.log().op() != Op.LOG;
      Node logRest =
          hasLogLink ? share().logComplement() : mean.over(dispersion).map(Op.LOG1P).negated();
      return ofCount.plus(dispersion.times(logRest)).minus(ways);
    }

    @Override
    public Node logSurvival(Node x) {
      return x.graph().apply(Op.LOG_BETA_CDF, x.plus(1), dispersion, share());
    }

    @Override
    public Node logCdf(Node x) {
      return x.graph().apply(Op.LOG_BETA_CDF, dispersion, x.plus(1), rest(share()));
    }

    @Override
    public Node drawOne(Supplier<Node> uniforms) {
      Node rate = new BoundedLaws.GammaLaw(dispersion, dispersion).drawOne(uniforms).times(mean);
      return new PoissonLaw(rate).drawOne(uniforms);
    }

    @Override
    public Interval constraint() {
      return new PoissonLaw(mean).constraint();
    }

    /** Returns mean / (mean + dispersion). */
    private Node share() {
      return mean.log().minus(dispersion.log()).map(Op.SIGMOID);
    }
  }

  record PointMassLaw(Node mean) implements ScalarLaw {
    @Override
    public Node logDensityAt(Node x) {
      return x.equalTo(mean).log();
    }

    @Override
    public Node logSurvival(Node x) {
      return x.below(mean).log();
    }

    @Override
    public Node quantile(Node p) {
      return mean;
    }

    @Override
    public Interval constraint() {
      boolean isWhole = mean.is(Math.rint(mean.constant()));
      return new Interval(mean, mean, true, isWhole);
    }
  }

  record CategoricalLaw(List<Node> probabilities) implements Law {
    @Override
    public Node logDensity(List<Node> value) {
      return Vectors.pick(probabilities.stream().map(Node::log).toList(), value.get(0));
    }

    @Override
    public List<Node> draw(Supplier<Node> uniforms) {
      Node uniform = uniforms.get();
      List<Node> edges = Vectors.cumulativeSum(probabilities).subList(0, probabilities.size() - 1);
      return List.of(uniform.graph().sum(edges.stream().map(edge -> edge.below(uniform)).toList()));
    }

    /** The mean of a label means nothing, so a prediction has each label's probability instead. */
    @Override
    public List<Node> means() {
      return List.of(probabilities.get(0).of(Double.NaN));
    }

    @Override
    public Interval constraint() {
      return Interval.counts(probabilities.get(0).of(probabilities.size() - 1));
    }
  }
}
