package sparksvi.gradient;

import org.apache.commons.numbers.gamma.Erfc;

/**
 * Increasing maps from standard normal noise to other families, with their derivatives. They let
 * antithetic draws serve those families too. None allocates.
 */
public enum NormalTransform {
  /** {@code location + scale * noise}. */
  NORMAL,
  /** {@code exp(location + scale * noise)}. */
  LOG_NORMAL,
  /** The exponential distribution of rate {@code 1 / scale}, shifted by the location. */
  EXPONENTIAL,
  /** The Cauchy distribution whose median is the location and whose half width is the scale. */
  CAUCHY;

  /** Returns the draw that has the same quantile as {@code noise}. */
  public double apply(double noise, double location, double scale) {
    double shifted = location + scale * standard(noise);
    return this == LOG_NORMAL ? Math.exp(shifted) : shifted;
  }

  /** Returns the derivative of {@link #apply} in the location. */
  public double byLocation(double noise, double location, double scale) {
    return this == LOG_NORMAL ? apply(noise, location, scale) : 1;
  }

  /** Returns the derivative of {@link #apply} in the scale. */
  public double byScale(double noise, double location, double scale) {
    return standard(noise) * byLocation(noise, location, scale);
  }

  /** Works from the smaller tail's probability, since the other rounds to 1. */
  private double standard(double noise) {
    return switch (this) {
      case NORMAL, LOG_NORMAL -> noise;
      case EXPONENTIAL -> noise < 0 ? -Math.log1p(-tail(noise)) : -Math.log(tail(noise));
      case CAUCHY -> Math.copySign(1 / Math.tan(Math.PI * tail(noise)), noise);
    };
  }

  private static double tail(double noise) {
    return Erfc.value(Math.abs(noise) / Math.sqrt(2)) / 2;
  }
}
