package sparksvi.internal.model;

import sparksvi.internal.family.LatentState;

/**
 * Globals that stay as they are while rows are solved or read.
 *
 * @param isDraw whether each state is only its {@link LatentState#location}, drawn for one step.
 *     That step's errors average out over its rows, so a solver may be rough.
 */
@SuppressWarnings("ArrayRecordComponent")
public record Weights(LatentState[] states, FitMethod method, boolean isDraw) {}
