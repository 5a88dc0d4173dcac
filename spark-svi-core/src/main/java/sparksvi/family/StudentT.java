package sparksvi.family;

import static sparksvi.internal.kernel.SpecialFunctions.digammaDifference;
import static sparksvi.internal.kernel.SpecialFunctions.softplus;
import static sparksvi.internal.kernel.SpecialFunctions.trigamma;

import java.util.List;
import org.apache.commons.numbers.gamma.LogBeta;
import sparksvi.internal.kernel.PathwiseDerivatives;
import sparksvi.internal.kernel.Require;
import sparksvi.math.RandomStream;

/**
 * Student's t distribution. Its parameters are the degrees of freedom, the location and the scale.
 *
 * <p>For the standardized draw t, {@code log(t^2 / degrees)} is the logit of a Beta(1/2, degrees /
 * 2) variable, which gives the distribution function and the exact velocity.
 */
public record StudentT(double degrees, double location, double scale)
    implements Univariate<StudentT> {
  public StudentT {
    Require.positive("A Student t's degrees of freedom", degrees);
    Require.finite("A Student t's location", location);
    Require.positive("A Student t's scale", scale);
  }

  @Override
  public Link link() {
    return Link.IDENTITY;
  }

  @Override
  public double[] parameters() {
    return new double[] {degrees, location, scale};
  }

  @Override
  public List<Constraint> constraints() {
    return List.of(Constraint.POSITIVE, Constraint.REAL, Constraint.POSITIVE);
  }

  @Override
  public StudentT withParameters(double... parameters) {
    Require.length("A Student t's parameters", 3, parameters);
    return new StudentT(parameters[0], parameters[1], parameters[2]);
  }

  @Override
  public double[] draw(RandomStream random) {
    double logPrecision = Gamma.withMean(degrees / 2, 1).draw(random)[0];
    return new double[] {location + scale * random.nextGaussian() * Math.exp(-logPrecision / 2)};
  }

  @Override
  public double entropy() {
    return logNormalizer() + (degrees + 1) / 2 * digammaDifference(degrees / 2, 0.5);
  }

  @Override
  public double linkedEntropy() {
    return entropy();
  }

  @Override
  public double[] linkedEntropyGradient() {
    double curvature = trigamma((degrees + 1) / 2) - trigamma(degrees / 2);
    return new double[] {0.5 / degrees + (degrees + 1) / 4 * curvature, 0, 1 / scale};
  }

  @Override
  public double logDensity(double x) {
    return -(degrees + 1) / 2 * softplus(betaLogit(x)) - logNormalizer();
  }

  @Override
  public double cumulative(double x) {
    double tail = new Beta(degrees / 2, 0.5).cumulative(-betaLogit(x)) / 2;
    return x < location ? tail : 1 - tail;
  }

  @Override
  public double[] score(double x) {
    double t = (x - location) / scale;
    double pull = (degrees + 1) * t / (degrees + t * t);
    double spread = pull * t - 1;
    double logTerm = digammaDifference(degrees / 2, 0.5) - softplus(betaLogit(x));
    return new double[] {(logTerm + spread / degrees) / 2, pull / scale, spread / scale};
  }

  @Override
  public double[] velocity(double x) {
    double offset = x - location;
    if (offset == 0) {
      return new double[] {0, 1, 0};
    }
    double dLogit = PathwiseDerivatives.dLogitBetaDBeta(0.5, degrees / 2, betaLogit(x)) / 2;
    return new double[] {offset * (1 / degrees + dLogit) / 2, 1, offset / scale};
  }

  private double betaLogit(double x) {
    return 2 * Math.log(Math.abs(x - location) / scale) - Math.log(degrees);
  }

  private double logNormalizer() {
    return Math.log(scale * Math.sqrt(degrees)) + LogBeta.value(degrees / 2, 0.5);
  }
}
