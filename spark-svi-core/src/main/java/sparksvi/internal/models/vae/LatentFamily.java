package sparksvi.internal.models.vae;

import sparksvi.gradient.NormalTransform;

/**
 * The family of a latent's posterior, whose standard member is its prior.
 *
 * <p>Each is a location and a scale applied to a standard variate. The result is called a point. It
 * is the latent itself, or for the log-normal its logarithm; the ratio of prior to posterior is the
 * same in either.
 */
public enum LatentFamily {
  GAUSSIAN,
  LOG_NORMAL,
  /** It has a scale and no location. */
  EXPONENTIAL,
  CAUCHY;

  /** Keeps a stray log-normal draw from overflowing the decoder. */
  private static final double MAX_LOG = 20;

  boolean hasLocation() {
    return this != EXPONENTIAL;
  }

  /** The standard variate at the quantile of this normal noise. */
  double standard(double noise) {
    return switch (this) {
      case GAUSSIAN, LOG_NORMAL -> noise;
      case EXPONENTIAL -> NormalTransform.EXPONENTIAL.apply(noise, 0, 1);
      case CAUCHY -> NormalTransform.CAUCHY.apply(noise, 0, 1);
    };
  }

  /** The standard variate's log density, less its constant, which cancels in every ratio. */
  double logDensity(double point) {
    return switch (this) {
      case GAUSSIAN, LOG_NORMAL -> -0.5 * point * point;
      case EXPONENTIAL -> -point;
      case CAUCHY -> -Math.log1p(point * point);
    };
  }

  double logDensitySlope(double point) {
    return switch (this) {
      case GAUSSIAN, LOG_NORMAL -> -point;
      case EXPONENTIAL -> -1;
      case CAUCHY -> -2 * point / (1 + point * point);
    };
  }

  double latent(double point) {
    return this == LOG_NORMAL ? Math.exp(Math.min(point, MAX_LOG)) : point;
  }

  /**
   * What the decoder reads. Of a Cauchy latent it reads the inverse hyperbolic sine: a rectified
   * network grows linearly, so the latent itself would make the ELBO infinite.
   */
  double decoderInput(double point) {
    return this == CAUCHY
        ? Math.copySign(Math.log(Math.abs(point) + Math.sqrt(1 + point * point)), point)
        : latent(point);
  }

  double decoderInputSlope(double point) {
    return switch (this) {
      case GAUSSIAN, EXPONENTIAL -> 1;
      case LOG_NORMAL -> point < MAX_LOG ? Math.exp(point) : 0;
      case CAUCHY -> 1 / Math.sqrt(1 + point * point);
    };
  }

  /** The point at which the latent equals its mean, or for a Cauchy its median. */
  double centre(double location, double scale) {
    return switch (this) {
      case GAUSSIAN, CAUCHY -> location;
      case LOG_NORMAL -> location + scale * scale / 2;
      case EXPONENTIAL -> scale;
    };
  }

  double deviation(double location, double scale) {
    return switch (this) {
      case GAUSSIAN, EXPONENTIAL -> scale;
      case LOG_NORMAL -> latent(centre(location, scale)) * Math.sqrt(Math.expm1(scale * scale));
      case CAUCHY -> Double.POSITIVE_INFINITY;
    };
  }
}
