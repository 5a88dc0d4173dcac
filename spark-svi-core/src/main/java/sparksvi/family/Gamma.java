package sparksvi.family;

import static sparksvi.internal.kernel.SpecialFunctions.digamma;
import static sparksvi.internal.kernel.SpecialFunctions.logGamma;
import static sparksvi.internal.kernel.SpecialFunctions.trigamma;

import java.util.List;
import org.apache.commons.numbers.gamma.RegularizedGamma;
import sparksvi.internal.kernel.MarsagliaTsang;
import sparksvi.internal.kernel.PathwiseDerivatives;
import sparksvi.internal.kernel.Require;
import sparksvi.math.RandomStream;

/**
 * The gamma distribution, drawn as log z. Its parameters are <b>shape and mean</b>, as in the
 * papers: shape and rate lie along a narrow ridge of the ELBO, which gradient steps climb slowly.
 */
public record Gamma(double shape, double rate) implements Univariate<Gamma> {
  /** Below this logarithm, the first term of a lower tail's series is exact in a double. */
  static final double LOG_NEGLIGIBLE = -100;

  public Gamma {
    Require.positive("A gamma's shape", shape);
    Require.positive("A gamma's rate", rate);
  }

  public static Gamma withMean(double shape, double mean) {
    return new Gamma(shape, shape / Require.positive("A gamma's mean", mean));
  }

  public double mean() {
    return shape / rate;
  }

  /** Returns the mean of log z. */
  public double meanLog() {
    return digamma(shape) - Math.log(rate);
  }

  /** Returns KL(this || other). */
  public double klDivergence(Gamma other) {
    return logGamma(other.shape)
        - other.shape * (meanLog() + Math.log(other.rate))
        + other.rate * mean()
        - linkedEntropy();
  }

  @Override
  public Link link() {
    return Link.LOG;
  }

  @Override
  public double[] parameters() {
    return new double[] {shape, mean()};
  }

  @Override
  public List<Constraint> constraints() {
    return List.of(Constraint.POSITIVE, Constraint.POSITIVE);
  }

  @Override
  public Gamma withParameters(double... parameters) {
    Require.length("A gamma's parameters", 2, parameters);
    return withMean(parameters[0], parameters[1]);
  }

  @Override
  public double[] draw(RandomStream random) {
    return new double[] {MarsagliaTsang.logDraw(shape, random) - Math.log(rate)};
  }

  @Override
  public double entropy() {
    return linkedEntropy() + meanLog();
  }

  @Override
  public double linkedEntropy() {
    return logGamma(shape) + shape * (1 - digamma(shape));
  }

  @Override
  public double[] linkedEntropyGradient() {
    return new double[] {1 - shape * trigamma(shape), 0};
  }

  @Override
  public double logDensity(double x) {
    double logUnit = atUnitRate(x);
    return shape * logUnit - Math.exp(logUnit) - logGamma(shape);
  }

  @Override
  public double cumulative(double x) {
    double logUnit = atUnitRate(x);
    if (logUnit < LOG_NEGLIGIBLE) {
      return Math.exp(logDensity(x)) / shape;
    }
    return logUnit > -LOG_NEGLIGIBLE ? 1 : RegularizedGamma.P.value(shape, Math.exp(logUnit));
  }

  @Override
  public double[] score(double x) {
    double excess = Math.exp(x) / mean() - 1;
    return new double[] {x - meanLog() - excess, rate * excess};
  }

  @Override
  public double[] velocity(double x) {
    return new double[] {
      PathwiseDerivatives.dLogGammaDShape(shape, atUnitRate(x)) - 1 / shape, 1 / mean()
    };
  }

  private double atUnitRate(double x) {
    return x + Math.log(rate);
  }
}
