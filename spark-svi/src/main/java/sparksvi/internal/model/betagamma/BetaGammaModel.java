package sparksvi.internal.model.betagamma;

import java.util.List;
import sparksvi.internal.engine.rules.StepSchedule;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.model.LogJoint;
import sparksvi.internal.model.Site;
import sparksvi.internal.posterior.PositiveFamily;
import sparksvi.internal.posterior.Prior.BetaPrior;
import sparksvi.internal.posterior.Prior.GammaPrior;
import sparksvi.internal.posterior.StartingValue;
import sparksvi.internal.posterior.UnitFamily;

/**
 * The beta-gamma factorization (Ruiz, Titsias and Blei, "The Generalized Reparameterization
 * Gradient"): x ~ Bernoulli(sigmoid(logit(z) w)), with beta latents z and gamma weights w.
 */
public record BetaGammaModel(int columns, int width, GammaPrior weightPrior, BetaPrior latentPrior)
    implements BlockModel {
  static final StepSchedule AUTO_SCHEDULE = StepSchedule.auto(3, 20, StepSchedule.Damping.LIGHT);

  @Override
  public List<LatentMatrix> globals() {
    List<StartingValue> start = PositiveFamily.start(10, 3.0 / width, 1);
    return List.of(LatentMatrix.global("w0", columns, width, weightPrior, start));
  }

  /** Latents start narrow, so that the first gradients tell the factors apart through the noise. */
  @Override
  public List<LatentMatrix> locals() {
    return List.of(LatentMatrix.local("z0", width, latentPrior, UnitFamily.start(20, 20, 0.1)));
  }

  @Override
  public LogJoint logJoint(Site[] globals, Kernels kernels) {
    return new BernoulliLogJoint(columns, width, globals[0], kernels);
  }

  @Override
  public StepSchedule autoSchedule() {
    return AUTO_SCHEDULE;
  }

  @Override
  public double workPerRow(double entriesPerRow) {
    return 3.0 * columns * width;
  }
}
