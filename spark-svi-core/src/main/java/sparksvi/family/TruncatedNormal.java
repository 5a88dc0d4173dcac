package sparksvi.family;

import java.util.List;
import org.apache.commons.statistics.distribution.TruncatedNormalDistribution;
import sparksvi.BadInputException;
import sparksvi.internal.kernel.Require;
import sparksvi.math.RandomStream;

/**
 * A normal distribution cut to an interval, either end of which may be infinite. Its parameters are
 * the uncut normal's location and scale, then the lower and the upper end. Gradients cover all
 * four, but a fit holds the ends fixed, since they are the model's support.
 */
public record TruncatedNormal(double location, double scale, double lower, double upper)
    implements Family<TruncatedNormal> {
  /** A normal's mass beyond this many standard deviations is too near underflow to divide by. */
  private static final int FARTHEST_INTERVAL = 35;

  public TruncatedNormal {
    Require.finite("A truncated normal's location", location);
    Require.positive("A truncated normal's scale", scale);
    if (!(lower < upper
        && Math.max(lower - location, location - upper) <= FARTHEST_INTERVAL * scale)) {
      throw new BadInputException(
          "A truncated normal needs a non-empty interval within %d scales of its location, but has [%s, %s], location %s and scale %s"
              .formatted(FARTHEST_INTERVAL, lower, upper, location, scale));
    }
  }

  /** Returns how the draw z moves with each parameter when its quantile is held fixed. */
  public double[] velocity(double z) {
    TruncatedNormalDistribution distribution = distribution();
    double density = distribution.density(z);
    double byLower = distribution.survivalProbability(z) * distribution.density(lower) / density;
    double byUpper = distribution.cumulativeProbability(z) * distribution.density(upper) / density;
    return byAllParameters(1, standardize(z), byLower, byUpper);
  }

  @Override
  public Link link() {
    return Link.IDENTITY;
  }

  @Override
  public double[] parameters() {
    return new double[] {location, scale, lower, upper};
  }

  @Override
  public List<Constraint> constraints() {
    return List.of(Constraint.REAL, Constraint.POSITIVE, Constraint.FIXED, Constraint.FIXED);
  }

  @Override
  public TruncatedNormal withParameters(double... parameters) {
    Require.length("A truncated normal's parameters", 4, parameters);
    return new TruncatedNormal(parameters[0], parameters[1], parameters[2], parameters[3]);
  }

  @Override
  public double[] draw(RandomStream random) {
    if (lower > location) {
      // The inverse goes through the uncut normal's probabilities, which round to 1 up there.
      return new double[] {-new TruncatedNormal(-location, scale, -upper, -lower).draw(random)[0]};
    }
    return new double[] {distribution().inverseCumulativeProbability(random.nextOpenUniform())};
  }

  @Override
  public double entropy() {
    double mode = Math.max(lower, Math.min(upper, location));
    return (meanSquare() - square(standardize(mode))) / 2 - distribution().logDensity(mode);
  }

  @Override
  public double linkedEntropy() {
    return entropy();
  }

  @Override
  public double[] linkedEntropyGradient() {
    double byLower =
        distribution().density(lower) * (meanSquare() - square(standardize(lower)) - 2);
    double byUpper =
        distribution().density(upper) * (square(standardize(upper)) - meanSquare() + 2);
    return byAllParameters(0, 1 / scale, byLower / 2, byUpper / 2);
  }

  /** The mean square of the standardized draw. */
  private double meanSquare() {
    TruncatedNormalDistribution distribution = distribution();
    double atLower = standardize(lower) * distribution.density(lower);
    double atUpper = standardize(upper) * distribution.density(upper);
    return 1 + scale * (atLower - atUpper);
  }

  /**
   * Completes a gradient. Shifting or stretching the normal alone is shifting or stretching the
   * whole distribution, and then moving its ends back.
   */
  private double[] byAllParameters(
      double byShift, double byStretch, double byLower, double byUpper) {
    double byScale = byStretch - standardize(lower) * byLower - standardize(upper) * byUpper;
    return new double[] {byShift - byLower - byUpper, byScale, byLower, byUpper};
  }

  /** An infinite end gives 0, since it only ever multiplies the density there, which is 0. */
  private double standardize(double z) {
    return Double.isInfinite(z) ? 0 : (z - location) / scale;
  }

  private TruncatedNormalDistribution distribution() {
    return TruncatedNormalDistribution.of(location, scale, lower, upper);
  }

  private static double square(double value) {
    return value * value;
  }
}
