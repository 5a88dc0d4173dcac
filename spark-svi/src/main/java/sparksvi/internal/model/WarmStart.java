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
      DataShape data, int batches, int maxSweeps, long seed, boolean transformsNormals) {
    /** How many minibatches come nearest to so many rows, and at least one. */
    public int batchesWith(double rows) {
      return (int) Math.max(1, Math.min(batches, Math.rint(batches * rows / (double) data.rows())));
    }

    /** Returns the setup for so many of the minibatches, as one, with so many of the columns. */
    public WarmStartSetup ofSample(int sampled, int columns) {
      double part = sampled / (double) batches;
      DataShape sample =
          new DataShape(
              (long) Math.ceil(part * data.rows()),
              columns,
              (long) Math.ceil(part * data.entries()),
              part * data.total(),
              0);
      return new WarmStartSetup(sample, 1, maxSweeps, seed, transformsNormals);
    }
  }

  /** The posterior of the global latents, and the priors that it goes with. */
  @SuppressWarnings("ArrayRecordComponent")
  record Warmed(LatentState[] globals, PriorValues priors) {}

  /**
   * Runs all of it, and leaves every block with the local latents of the factors that are not idle.
   * Between two passes, a block may lose whatever state it had.
   */
  Warmed run(Pass.Runner runner);
}
