package sparksvi.ml;

import java.io.Serializable;
import java.util.List;

/**
 * How the fit of a {@link BayesianModel} ended.
 *
 * @param converged whether the posterior passed its checks, and further steps would move no mean or
 *     deviation by more than a tenth of a deviation
 * @param warnings if it did not, why, and what to try
 * @param variablesInDoubt those that the warnings are about
 * @param passes over all the rows
 * @param paretoK the shape of the importance weights' tail, or NaN if none were used
 * @param effectiveDraws how many independent draws the model's own are worth
 * @param logEvidence an estimate of the data's log probability. It needs proper priors.
 */
public record Diagnostics(
    boolean converged,
    List<String> warnings,
    List<String> variablesInDoubt,
    int passes,
    double paretoK,
    double effectiveDraws,
    double logEvidence)
    implements Serializable {}
