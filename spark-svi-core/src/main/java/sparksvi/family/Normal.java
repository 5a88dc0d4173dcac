package sparksvi.family;

import java.util.List;
import java.util.Objects;
import org.apache.commons.numbers.gamma.Erfc;
import sparksvi.BadInputException;
import sparksvi.internal.kernel.Require;
import sparksvi.math.RandomStream;

/**
 * A normal distribution on the link scale: the normal, log-normal and logit-normal families of
 * ADVI. Its parameters are the mean and the standard deviation of the linked draw.
 */
public record Normal(double location, double scale, Link link) implements Univariate<Normal> {
  static final double LOG_ROOT_TWO_PI = 0.5 * Math.log(2 * Math.PI);

  public Normal {
    Require.finite("A normal's location", location);
    Require.positive("A normal's scale", scale);
    Objects.requireNonNull(link, "link");
  }

  public Normal(double location, double scale) {
    this(location, scale, Link.IDENTITY);
  }

  public static Normal logNormal(double location, double scale) {
    return new Normal(location, scale, Link.LOG);
  }

  public static Normal logitNormal(double location, double scale) {
    return new Normal(location, scale, Link.LOGIT);
  }

  /** Returns KL(this || other), where both have the same link. */
  public double klDivergence(Normal other) {
    if (other.link != link) {
      throw new BadInputException(
          "A KL divergence needs equal links, but they are " + link + " and " + other.link);
    }
    double ratio = scale / other.scale;
    double distance = other.standardize(location);
    return (ratio * ratio + distance * distance - 1) / 2 - Math.log(ratio);
  }

  @Override
  public double[] parameters() {
    return new double[] {location, scale};
  }

  @Override
  public List<Constraint> constraints() {
    return List.of(Constraint.REAL, Constraint.POSITIVE);
  }

  @Override
  public Normal withParameters(double... parameters) {
    Require.length("A normal's parameters", 2, parameters);
    return new Normal(parameters[0], parameters[1], link);
  }

  @Override
  public double[] draw(RandomStream random) {
    return new double[] {location + scale * random.nextGaussian()};
  }

  /** The logit-normal's entropy has no closed form, and is integrated numerically. */
  @Override
  public double entropy() {
    return linkedEntropy()
        + (link == Link.LOGIT ? Quadrature.meanLogJacobian(this) : link.logJacobian(location));
  }

  @Override
  public double linkedEntropy() {
    return Math.log(scale) + LOG_ROOT_TWO_PI + 0.5;
  }

  @Override
  public double[] linkedEntropyGradient() {
    return new double[] {0, 1 / scale};
  }

  @Override
  public double logDensity(double x) {
    double noise = standardize(x);
    return -noise * noise / 2 - Math.log(scale) - LOG_ROOT_TWO_PI;
  }

  @Override
  public double cumulative(double x) {
    return Erfc.value(-standardize(x) / Math.sqrt(2)) / 2;
  }

  @Override
  public double[] score(double x) {
    double noise = standardize(x);
    return new double[] {noise / scale, (noise * noise - 1) / scale};
  }

  @Override
  public double[] velocity(double x) {
    return new double[] {1, standardize(x)};
  }

  private double standardize(double x) {
    return (x - location) / scale;
  }
}
