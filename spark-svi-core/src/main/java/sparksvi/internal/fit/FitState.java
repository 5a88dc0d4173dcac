package sparksvi.internal.fit;

import org.jspecify.annotations.Nullable;
import sparksvi.internal.family.LatentState;

/**
 * A fit, finished or not.
 *
 * @param globals with the optimizer's memory if the fit can be continued exactly
 * @param locals the training rows' latents, where they were kept
 */
@SuppressWarnings("ArrayRecordComponent")
public record FitState(
    LatentState[] globals, FitProgress progress, Rows.@Nullable RowStates locals) {}
