package sparksvi.gradient;

import static sparksvi.internal.kernel.SpecialFunctions.digamma;
import static sparksvi.internal.kernel.SpecialFunctions.sigmoid;
import static sparksvi.internal.kernel.SpecialFunctions.tetragamma;
import static sparksvi.internal.kernel.SpecialFunctions.trigamma;

import sparksvi.family.Beta;
import sparksvi.family.Dirichlet;
import sparksvi.family.Gamma;
import sparksvi.family.Normal;
import sparksvi.gradient.GammaSource.LogGamma;
import sparksvi.math.RandomStream;

/**
 * The estimators of Ruiz, Titsias and Blei, "The Generalized Reparameterization Gradient" (G-REP).
 * The velocity holds the standardized log z or logit z fixed, and the correction accounts for how
 * the standardized distribution still changes.
 */
public final class Grep {
  private static final GammaSource GAMMAS = Grep::drawLogGamma;

  private Grep() {}

  public static GradientEstimator<Gamma> gamma() {
    return GAMMAS::gamma;
  }

  /** Normalizes K gamma draws, each standardized alone. */
  public static GradientEstimator<Dirichlet> dirichlet() {
    return GAMMAS::dirichlet;
  }

  /** The standardization is exact here, so this is {@link Advi#meanField()}. */
  public static GradientEstimator<Normal> logNormal() {
    return Advi.meanField();
  }

  /** The unbiased form, which divides logit z by its standard deviation. */
  public static GradientEstimator<Beta> beta() {
    return (q, random) -> drawBeta(q, random, false);
  }

  /**
   * The <b>biased</b> form of the paper's experiments, which picks for each draw the scale that
   * makes its correction zero. That scale has a pole on either side of the mode, so the estimates
   * have Cauchy tails: use it only with a step rule that bounds its steps.
   */
  public static GradientEstimator<Beta> zeroCorrectionBeta() {
    return new Biased<>((q, random) -> drawBeta(q, random, true));
  }

  private static LogGamma drawLogGamma(double shape, RandomStream random) {
    double logZ = new Gamma(shape, 1).draw(random)[0];
    double centred = logZ - digamma(shape);
    double variance = trigamma(shape);
    double stretch = tetragamma(shape) / (2 * variance);
    double velocity = variance + centred * stretch;
    return new LogGamma(logZ, velocity, centred + (shape - Math.exp(logZ)) * velocity + stretch);
  }

  private static Draw drawBeta(Beta q, RandomStream random, boolean zeroCorrection) {
    double x = q.draw(random)[0];
    double centred = x - digamma(q.alpha()) + digamma(q.beta());
    double densitySlope = q.alpha() * sigmoid(-x) - q.beta() * sigmoid(x);
    double[] shapes = q.parameters();
    double[] score = q.score(x);
    // How each parameter moves the mean of x; "stretch" is how it moves the log of the scale.
    double[] shift = {trigamma(q.alpha()), -trigamma(q.beta())};
    double variance = shift[0] - shift[1];
    double[] velocity = new double[2];
    double[] correction = new double[2];
    for (int i = 0; i < 2; i++) {
      double unstretched = score[i] + densitySlope * shift[i];
      double perStretch = 1 + densitySlope * centred;
      double stretch =
          zeroCorrection ? -unstretched / perStretch : tetragamma(shapes[i]) / (2 * variance);
      velocity[i] = shift[i] + centred * stretch;
      correction[i] = zeroCorrection ? 0 : unstretched + perStretch * stretch;
    }
    return Draw.scalar(x, velocity, correction);
  }
}
