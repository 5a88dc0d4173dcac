package sparksvi.internal.model;

import sparksvi.internal.posterior.LatentState;

/** Closed-form sweeps that come before the gradient steps. This is the driver's half. */
public interface WarmStart {
  /**
   * What a warm start knows in advance.
   *
   * @param meanEntry the mean of the non-zero entries
   * @param batches sweeps visit only the minibatches numbered below this
   */
  record WarmStartSetup(long rows, double meanEntry, int batches, int maxSweeps, long seed) {}

  int sweeps();

  /**
   * Runs the sweep of this number. Sweeps are run in turn, from 0, and one whose pass fails may be
   * run again.
   */
  void sweep(int index, Pass.Runner runner);

  /** Returns the posterior of the global latents after the latest sweep. */
  LatentState[] globals();
}
