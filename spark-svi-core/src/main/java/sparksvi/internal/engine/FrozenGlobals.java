package sparksvi.internal.engine;

import org.jspecify.annotations.Nullable;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.FitMethod;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.model.PrunedModel;
import sparksvi.internal.model.Site;
import sparksvi.internal.model.Weights;
import sparksvi.internal.pass.Payload;

/**
 * Fitted globals, and a few draws of them for inference to cycle through, since drawing them can
 * cost far more than a block's step. Threads may share it.
 */
public final class FrozenGlobals {
  static final int MAX_POOL = 16;
  private static final int MIN_POOL = 2;
  private static final long POOL_FLOATS = 32_000_000;

  public final BlockModel model;
  public final Weights weights;
  final PrunedModel pruning;

  /** The same without the factors that are switched off, if any are. */
  final FrozenGlobals live;

  private final @Nullable GlobalDraws[] pool;
  private @Nullable GlobalPosterior posterior;

  /** Takes globals that this method fitted. They are only read. */
  public FrozenGlobals(BlockModel model, FitMethod fitted, LatentState[] globals) {
    this.model = model;
    weights = new Weights(LatentState.withoutMemory(globals), fitted.forInference(), false);
    pruning = model.pruning();
    live =
        pruning.isNeeded()
            ? new FrozenGlobals(pruning.live(), fitted, pruning.narrowGlobals(weights.states()))
            : this;
    long affordable = POOL_FLOATS / (long) LatentMatrix.weightCount(model);
    pool = new GlobalDraws[(int) Math.max(MIN_POOL, Math.min(MAX_POOL, affordable))];
  }

  int poolSize() {
    return pool.length;
  }

  synchronized GlobalDraws pooled(int slot) {
    GlobalDraws draws = pool[slot];
    if (draws == null) {
      draws = draw(-1L - slot);
      pool[slot] = draws;
    }
    return draws;
  }

  synchronized GlobalDraws draw(long clock) {
    if (posterior == null) {
      posterior = new GlobalPosterior(model, weights.method(), weights.states(), 1);
    }
    return Payload.map(posterior.draw(clock, Site.UNWANTED), float[]::clone);
  }
}
