package sparksvi.inference;

import java.util.List;

/** A Monte Carlo estimate of the ELBO and of its gradient. */
public final class ElboEstimate {
  private final List<Latent<?>> latents;
  private final double value;
  private final double[][] gradients;

  ElboEstimate(List<Latent<?>> latents, double value, double[][] gradients) {
    this.latents = latents;
    this.value = value;
    this.gradients = gradients;
  }

  public double value() {
    return value;
  }

  /** Returns the gradient with respect to the parameters of a latent's posterior. */
  public double[] gradient(Latent<?> latent) {
    return gradients[latent.indexIn(latents)].clone();
  }
}
