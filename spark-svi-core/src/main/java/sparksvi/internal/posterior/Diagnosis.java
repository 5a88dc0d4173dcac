package sparksvi.internal.posterior;

import java.io.Serializable;
import java.util.List;

/**
 * How a fit ended. It has converged if there are no doubts.
 *
 * @param passes over all the rows
 * @param paretoK of the importance weights, or NaN if a Gaussian passed without them
 * @param effectiveDraws how many independent draws the fit's own are worth
 * @param logEvidence an estimate of the data's log probability, if the priors are proper
 */
public record Diagnosis(
    List<Doubt> doubts, int passes, double paretoK, double effectiveDraws, double logEvidence)
    implements Serializable {}
