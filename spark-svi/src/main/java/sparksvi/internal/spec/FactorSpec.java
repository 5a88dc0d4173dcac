package sparksvi.internal.spec;

import java.util.Optional;
import sparksvi.BadInputException;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.engine.MethodOptions;
import sparksvi.internal.engine.rules.Pace;
import sparksvi.internal.model.PriorValues;
import sparksvi.internal.score.Likelihood;
import sparksvi.internal.score.RowSampler;

/** A model whose rows are explained by layers of factors with positive weights. */
public interface FactorSpec extends ModelSpec {
  /** Gradient steps alone leave a spare factor just under this part of an even share. */
  double SPARE_SHARE_FROM_COLD = 0.1;

  /**
   * How many layers there are. The model lists their weights and their latents first, from the data
   * up, and any other globals after them.
   */
  int layers();

  /**
   * The part of an even share under which a factor that the fit stepped is as good as switched off.
   *
   * @param learned the priors that a warm start left, if it leaves any
   */
  double leastLiveShare(boolean paper, PriorValues learned);

  Likelihood likelihood();

  /** Is auto, kept or inferred. */
  String rowLatents();

  /** Whether a default fit of such data is done sooner if it streams the rows. */
  boolean gainsByStreaming(DataShape data);

  @Override
  default boolean streams(DataShape data, MethodOptions options) {
    if (!rowLatents().equals("inferred")) {
      return rowLatents().equals("auto")
          && options.pace(true) == Pace.BRISK
          && gainsByStreaming(data);
    }
    if (options.paper()) {
      throw new BadInputException(
          "rowLatents is 'inferred', but the paper recipe keeps every row's latents. Set only one of them.");
    }
    return true;
  }

  @Override
  default Optional<RowSampler> sampler() {
    return Optional.of(RowSampler.of(likelihood()));
  }
}
