package sparksvi.internal.model;

import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.kernel.Kernels;

/** A model whose rows are independent given its global latents. It is sent to every task. */
public interface BlockModel extends Serializable {
  /** A factor model lists each layer's weights first, from the data up. */
  List<LatentMatrix> globals();

  /**
   * A factor model has one for each layer. Given the first alone, its log joint is the likelihood.
   */
  List<LatentMatrix> locals();

  LogJoint logJoint(Site[] globals, Kernels kernels);

  /** Returns the way to fit it to such data. */
  Recipe recipe(DataShape data, FitOptions options);

  /**
   * Returns a better start for a row's latents than {@link LatentMatrix#start}, if the model has
   * one. A row's start depends on no other row. The solver serves one thread.
   */
  default Optional<Function<RowBlock, LatentState[]>> solver(Weights weights) {
    return Optional.empty();
  }

  /** Returns what the model itself makes of inferred rows. */
  default Predictor predictor(Weights weights) {
    return (output, rows) -> Optional.empty();
  }

  /** Returns the model less the factors that its priors switch off. */
  default PrunedModel pruning() {
    return PrunedModel.none(this, PrunedModel.SPARE_SHARE_FROM_COLD);
  }

  /** The priors in force, if they are a factor model's. */
  default PriorValues priors() {
    return PriorValues.NONE;
  }
}
