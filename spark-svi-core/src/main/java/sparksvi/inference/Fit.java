package sparksvi.inference;

import java.util.List;
import sparksvi.family.Family;
import sparksvi.internal.kernel.Require;
import sparksvi.math.RandomStream;

/** A fitted posterior, and the ELBO on the way to it. */
public final class Fit {
  private final Objective objective;
  private final List<LatentPosterior<?>> factors;
  private final double[] trace;

  Fit(Objective objective, List<LatentPosterior<?>> factors, double[] trace) {
    this.objective = objective;
    this.factors = factors;
    this.trace = trace;
  }

  @SuppressWarnings("unchecked") // The factor at a latent's index was made from that latent.
  public <F extends Family<F>> F posterior(Latent<F> latent) {
    return (F) factors.get(latent.indexIn(objective.latents())).posterior();
  }

  /** Returns each step's estimate of the ELBO, from the draws that gave its gradient. */
  public double[] trace() {
    return trace.clone();
  }

  /** Estimates the fitted posterior's ELBO from fresh, independent draws. */
  public double elbo(int draws, long seed) {
    Require.atLeast("The number of draws", 1, draws);
    return objective.value(factors, draws, RandomStream.of(seed));
  }
}
