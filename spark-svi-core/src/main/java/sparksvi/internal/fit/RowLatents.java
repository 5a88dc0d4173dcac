package sparksvi.internal.fit;

import java.util.function.Function;
import sparksvi.internal.engine.GlobalDraws;
import sparksvi.internal.engine.GlobalGradients;
import sparksvi.internal.engine.GlobalPosterior;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.PrunedModel;
import sparksvi.internal.model.Start;
import sparksvi.internal.pass.Sums;

/** Where a fit's rows get their latents from. Every pass over the rows goes through it. */
sealed interface RowLatents extends Start.StartRows, AutoCloseable
    permits KeptLatents, InferredLatents {
  /** Readies the rows for the steps, once a start has ended or where there was none. */
  default void begin(PrunedModel pruned, GlobalPosterior live) {}

  /**
   * The same, for a fit that goes on from another.
   *
   * @param isSameFit whether that had the same data and settings
   */
  default void resume(
      PrunedModel pruned, GlobalPosterior live, FitState earlier, boolean isSameFit) {}

  /**
   * Visits the next minibatch, tells the fit's tracker its ELBO if that is wanted, and returns its
   * sums.
   *
   * @param draw draws the globals for the columns given, as {@link GlobalPosterior#draw}. After a
   *     loss it is called again.
   */
  Sums<GlobalGradients> visit(BlockModel model, Function<float[], GlobalDraws> draw);

  /** Readies the whole model after the last step to be measured. */
  default FinalMeasure finish(PrunedModel pruned, GlobalPosterior whole) {
    return inferUnder(pruned.whole(), whole);
  }

  /** The same for any globals, under which the rows' latents are inferred afresh. */
  FinalMeasure inferUnder(BlockModel model, GlobalPosterior whole);

  @Override
  default void close() {}
}
