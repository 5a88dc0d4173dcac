package sparksvi.internal.fit;

import java.io.Serializable;
import java.util.List;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.model.PriorValues;

/**
 * Everything about a fit so far but its latents.
 *
 * @param settings what must be the same for another fit to be this one, continued
 * @param streamed whether the rows kept no latents between their visits
 * @param steps the gradient steps taken
 * @param stateStep the step whose globals the fit has: the last, or after a fall the best
 * @param optimizerAge the gradients in the optimizer's memory
 * @param batchElbos for each minibatch, its rows' mean ELBO at its last visit, or NaN; in a
 *     streamed fit, less the probe's at the time
 * @param priors those that the warm start left in force, or none if there was none
 * @param elbo the final estimate, or the latest in a checkpoint
 * @param vector whether every task ran the vector kernels
 * @param inputChanged whether the input gave other rows when it was read again
 * @param correlated whether the globals are the marginals of a posterior that had correlations
 * @param doubts a sentence for each check that the posterior failed
 */
public record FitProgress(
    DataShape data,
    String settings,
    int partitions,
    boolean streamed,
    int steps,
    int stateStep,
    int optimizerAge,
    Plateau plateau,
    Discards discards,
    PriorValues priors,
    List<Double> batchElbos,
    List<ElboPoint> trace,
    FactorUse use,
    double elbo,
    double seconds,
    double medianStepSeconds,
    boolean vector,
    boolean inputChanged,
    boolean correlated,
    List<String> doubts)
    implements Serializable {
  /** An estimate of the ELBO after this many gradient steps. */
  public record ElboPoint(int iteration, double seconds, double elbo) implements Serializable {}
}
