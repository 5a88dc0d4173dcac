package sparksvi.internal.fit;

import java.util.List;
import java.util.function.Supplier;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.pass.Pass;
import sparksvi.internal.pass.Sums;

/** A fit's rows, dealt out by a {@link BatchPlan} to wherever their passes run. */
public interface Rows {
  DataShape shape();

  /** The columns that are zero or missing in every row, in order. */
  List<Integer> emptyColumns();

  /** Whether the input gave other rows when it was read again. */
  boolean hasChanged();

  /** Whether every task so far ran the vector kernels. */
  boolean ranVectorKernels();

  /** Under a plan that does not stream, returns all the rows, with no locals yet. */
  KeptRows keep();

  /**
   * Under one that does, returns these minibatches, all as minibatch 0.
   *
   * @param columns the only ones that its rows have, as {@link RowBlock#select}; or none for all
   */
  KeptRows keep(int[] batches, int[] columns);

  /**
   * Returns a runner that finds these minibatches without locals, and drops what it makes of them.
   */
  Pass.Runner stream(int... batches);

  /** Hands over streamed rows, whose locals this pass infers when they are first read. */
  RowStates detach(
      Pass.ChangePass<LatentState[]> inference, LatentState[] globals, List<LatentMatrix> locals);

  /** The rows' latents, where they outlive a fit. Whoever has them must release them. */
  interface RowStates {
    void release();
  }

  /** Rows whose locals last from pass to pass, unless they are lost. */
  interface KeptRows extends Pass.Runner, AutoCloseable {
    /**
     * Does some work on these rows, and after a loss does it again from its start. The work should
     * make its own message, since rows that are read again may differ.
     *
     * @param inferLocals gives local state to the blocks that lack it
     */
    <T> T retry(Supplier<T> work, Runnable inferLocals);

    /** Returns a runner that does so for each pass, with the same message. */
    default Pass.Runner retrying(Runnable inferLocals) {
      return new Pass.Runner() {
        @Override
        public <M, S> Sums<S> run(Pass<M, S> pass, M message) {
          return retry(() -> KeptRows.this.run(pass, message), inferLocals);
        }
      };
    }

    /**
     * Gives the blocks their locals by a pass, and returns a runner that does so after each loss.
     */
    default Pass.Runner inferredBy(Pass<LatentState[], ?> inference, LatentState[] globals) {
      retrying(() -> {}).run(inference, globals);
      return retrying(() -> run(inference, globals));
    }

    /**
     * Before the first pass, gives the blocks the state that an earlier fit had for the same ones.
     */
    void restore(RowStates earlier, List<LatentMatrix> locals);

    RowStates detach(List<LatentMatrix> locals);

    @Override
    void close();
  }
}
