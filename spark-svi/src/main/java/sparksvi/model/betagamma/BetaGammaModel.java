package sparksvi.model.betagamma;

import java.util.List;
import sparksvi.family.batch.Prior;
import sparksvi.math.Kernels;
import sparksvi.model.BlockModel;
import sparksvi.model.Latent;
import sparksvi.model.LogJoint;
import sparksvi.model.Site;
import sparksvi.optim.batch.StepSchedule;

/**
 * The beta-gamma factorization (Ruiz, Titsias and Blei, "The Generalized Reparameterization
 * Gradient"): x ~ Bernoulli(sigmoid(logit(z) w)), with beta latents z and gamma weights w.
 */
public record BetaGammaModel(int columns, int width, Prior weightPrior, Prior latentPrior)
    implements BlockModel {
  @Override
  public List<Latent> globals() {
    Latent.Start start = new Latent.Start(10, 3.0 / width, 1);
    return List.of(Latent.global("w0", columns, width, weightPrior, start));
  }

  /** Latents start narrow, so that the first gradients tell the factors apart through the noise. */
  @Override
  public List<Latent> locals() {
    return List.of(Latent.local("z0", width, latentPrior, new Latent.Start(20, 20, 0.1)));
  }

  @Override
  public LogJoint logJoint(Site[] globals, Kernels kernels) {
    return new BernoulliLogJoint(columns, width, globals[0], kernels);
  }

  @Override
  public StepSchedule autoSchedule() {
    return StepSchedule.auto(3, 20, StepSchedule.Damping.LIGHT);
  }

  @Override
  public double workPerRow(double entriesPerRow) {
    return 3.0 * columns * width;
  }
}
