package sparksvi.gradient;

import static sparksvi.internal.kernel.SpecialFunctions.digamma;

import sparksvi.family.Beta;
import sparksvi.family.ChiSquared;
import sparksvi.family.Dirichlet;
import sparksvi.family.Family;
import sparksvi.family.FisherF;
import sparksvi.family.Gamma;
import sparksvi.family.Nakagami;
import sparksvi.family.NormalTail;
import sparksvi.family.StudentT;
import sparksvi.family.VonMises;
import sparksvi.gradient.GammaSource.LogGamma;
import sparksvi.internal.kernel.MarsagliaTsang;
import sparksvi.internal.kernel.Require;
import sparksvi.math.RandomStream;

/**
 * The estimators of Naesseth, Ruiz, Linderman and Blei, "Reparameterization Gradients through
 * Acceptance-Rejection Sampling Algorithms". The velocity is that of a rejection sampler's
 * proposal, and the correction accounts for the rejections.
 */
public final class Rsvi {
  private final int augmentation;
  private final boolean corrected;
  private final GammaSource gammas = this::drawLogGamma;

  private Rsvi(int augmentation, boolean corrected) {
    this.augmentation = augmentation;
    this.corrected = corrected;
  }

  /**
   * Draws each gamma at its shape plus {@code steps} (the paper's B), where the correction is
   * smaller, and scales it back with uniform draws. The paper takes 4. A shape below 1 takes at
   * least one step. The normal tail and the von Mises have no gamma to augment.
   */
  public static Rsvi withAugmentation(int steps) {
    return new Rsvi(Require.atLeast("RSVI's shape augmentation", 0, steps), true);
  }

  /** Returns the <b>biased</b> form that drops the correction, and with it the need for f(x). */
  public Rsvi withoutCorrection() {
    return new Rsvi(augmentation, false);
  }

  public GradientEstimator<Gamma> gamma() {
    return labelled(gammas::gamma);
  }

  public GradientEstimator<Beta> beta() {
    return labelled(gammas::beta);
  }

  public GradientEstimator<Dirichlet> dirichlet() {
    return labelled(gammas::dirichlet);
  }

  public GradientEstimator<StudentT> studentT() {
    return labelled(gammas::studentT);
  }

  public GradientEstimator<ChiSquared> chiSquared() {
    return labelled(gammas::chiSquared);
  }

  public GradientEstimator<FisherF> fisherF() {
    return labelled(gammas::fisherF);
  }

  public GradientEstimator<Nakagami> nakagami() {
    return labelled(gammas::nakagami);
  }

  public GradientEstimator<NormalTail> normalTail() {
    return labelled(this::drawNormalTail);
  }

  public GradientEstimator<VonMises> vonMises() {
    return labelled(this::drawVonMises);
  }

  private <F extends Family<F>> GradientEstimator<F> labelled(GradientEstimator<F> estimator) {
    return corrected ? estimator : new Biased<>(estimator);
  }

  // Each correction below is the score, plus the log density's slope times the velocity, plus the
  // velocity's own slope: equation 8 of the paper, on the link scale.

  private LogGamma drawLogGamma(double shape, RandomStream random) {
    int steps = shape < 1 ? Math.max(augmentation, 1) : augmentation;
    double augmented = shape + steps;
    double base = augmented - 1.0 / 3;
    double w = MarsagliaTsang.acceptedOffset(augmented, random);
    double logZ = Math.log(base) + 3 * Math.log1p(w);
    double velocity = (1 - w / 2) / (base * (1 + w));
    double correction =
        logZ
            - digamma(augmented)
            + (augmented - Math.exp(logZ)) * velocity
            - 0.5 / (base * (1 + w));
    for (int i = 0; i < steps; i++) {
      double logFactor = -random.nextExponential() / (shape + i);
      logZ += logFactor;
      velocity -= logFactor / (shape + i);
    }
    return new LogGamma(logZ, velocity, corrected ? correction : 0);
  }

  /** The proposal is {@code sqrt(cutoff^2 - 2 log u)}; any exact draw is as good as its own. */
  private Draw drawNormalTail(NormalTail q, RandomStream random) {
    double cutoff = q.cutoff();
    double z = q.draw(random)[0];
    double correction = q.mean() - cutoff - cutoff / (z * z);
    return Draw.scalar(z, new double[] {cutoff / z}, new double[] {corrected ? correction : 0});
  }

  /** Best and Fisher's proposal moves {@code log tan(angle / 2)} at the rate {@code -1 / root}. */
  private Draw drawVonMises(VonMises q, RandomStream random) {
    double z = q.draw(random)[0];
    double sine = Math.sin(z - q.direction());
    double cosine = Math.cos(z - q.direction());
    double root = Math.hypot(1, 2 * q.concentration());
    double correction = cosine - q.meanCosine() + (q.concentration() * sine * sine - cosine) / root;
    return Draw.scalar(
        z, new double[] {1, -sine / root}, new double[] {0, corrected ? correction : 0});
  }
}
