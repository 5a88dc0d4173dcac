package sparksvi.internal.model;

import sparksvi.internal.data.DataShape;
import sparksvi.internal.posterior.LatentState;

/** Closed-form passes that come before the gradient steps. This is the driver's half. */
public interface WarmStart {
  /**
   * What a warm start knows in advance.
   *
   * @param batches the minibatches, of which it may sweep as few as it likes
   * @param maxSweeps about how many a short fit can afford
   * @param transformsNormals whether the steps will fit ADVI's families
   */
  record WarmStartSetup(
      DataShape data, int batches, int maxSweeps, long seed, boolean transformsNormals) {}

  /** The posterior of the global latents, and the priors that it goes with. */
  @SuppressWarnings("ArrayRecordComponent")
  record Warmed(LatentState[] globals, PriorValues priors) {}

  /**
   * Runs all of it, and leaves every block with the local latents of the factors that are not idle.
   * Between two passes, a block may lose whatever state it had.
   */
  Warmed run(Pass.Runner runner);
}
