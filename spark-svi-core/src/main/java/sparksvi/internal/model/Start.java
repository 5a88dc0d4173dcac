package sparksvi.internal.model;

import java.util.function.Function;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.pass.Pass;

/**
 * The closed-form passes that come before the gradient steps. This is the driver's half. Between
 * two passes, a block may lose whatever state it had.
 */
public interface Start {
  /** Finds the factors in a sample of the rows. */
  Found find(StartSetup setup, StartRows rows);

  /**
   * Brings them to all the rows. Rows that keep latents get theirs. Otherwise the globals, less the
   * factors that are switched off, are moved in place to near their optimum for all the rows.
   */
  void spread(LatentState[] globals, StartSetup setup, StartRows rows);

  /** Whether it predicts as well as gradient steps ever will. */
  default boolean settles() {
    return false;
  }

  /** The posterior of the global latents, and the priors that it goes with. */
  @SuppressWarnings("ArrayRecordComponent")
  record Found(LatentState[] globals, PriorValues priors) {}

  /** A fit's rows, as a start sees them. */
  interface StartRows {
    int[] ALL_COLUMNS = {};

    /**
     * Returns a runner over so many minibatches, of which the last is followed by the first. If the
     * rows keep their latents, it has all of them, and a pass skips those that it does not want.
     */
    Pass.Runner over(int first, int count);

    /**
     * Does some work on a runner that keeps the first minibatches' locals from pass to pass. If the
     * rows are streamed, it has no others, and all its blocks are of minibatch 0.
     *
     * @param columns the only ones that its rows have, as {@link RowBlock#select}; or {@link
     *     #ALL_COLUMNS}
     */
    <T> T withSample(int batches, int[] columns, Function<Pass.Runner, T> work);
  }
}
