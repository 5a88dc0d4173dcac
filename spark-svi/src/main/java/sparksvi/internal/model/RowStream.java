package sparksvi.internal.model;

import java.util.function.Function;

/** A fit's rows when they are too many to keep latents for. */
public interface RowStream {
  int[] ALL_COLUMNS = {};

  /**
   * Returns a runner over so many minibatches, of which the last is followed by the first. Its
   * passes find the blocks without locals each time.
   */
  Pass.Runner over(int first, int count);

  /**
   * Does some work on a runner that keeps the first minibatches' locals from pass to pass. All its
   * blocks are of minibatch 0.
   *
   * @param columns the only ones that its rows have, as {@link
   *     sparksvi.internal.data.RowBlock#select}; or {@link #ALL_COLUMNS}
   */
  <T> T withSample(int batches, int[] columns, Function<Pass.Runner, T> work);
}
