package sparksvi.internal.train;

import java.util.Optional;
import java.util.function.Function;
import sparksvi.internal.engine.GlobalDraws;
import sparksvi.internal.engine.GlobalGradients;
import sparksvi.internal.engine.GlobalPosterior;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.Narrowing;
import sparksvi.internal.model.Sums;
import sparksvi.internal.model.WarmStart;
import sparksvi.internal.spark.FitState;

/** Where a fit's rows get their latents from. Every pass over the rows goes through it. */
sealed interface RowLatents extends AutoCloseable permits KeptLatents, InferredLatents {
  /** Runs the model's warm start, if it has one. */
  Optional<WarmStart.Warmed> warmStart();

  /** Readies the rows, and perhaps the live globals, for the steps of a new fit. */
  void begin(Narrowing narrowing, GlobalPosterior live);

  /**
   * The same, for a fit that goes on from another.
   *
   * @param isSameFit whether that had the same data and settings
   */
  void resume(Narrowing narrowing, GlobalPosterior live, FitState earlier, boolean isSameFit);

  /**
   * Visits the next minibatch, tells the fit's tracker its ELBO if that is wanted, and returns its
   * sums.
   *
   * @param draw draws the globals for the columns given, as {@link GlobalPosterior#draw}. After a
   *     loss it is called again.
   */
  Sums<GlobalGradients> visit(BlockModel model, Function<float[], GlobalDraws> draw);

  /** Readies the whole model after the last step to be measured. */
  FinalMeasure finish(Narrowing narrowing, GlobalPosterior whole);

  /** The same for other globals, under which the rows' latents are inferred afresh. */
  FinalMeasure inferUnder(BlockModel model, GlobalPosterior whole);

  /** Whether every task so far ran the vector kernels. */
  boolean ranVectorKernels();

  @Override
  void close();
}
