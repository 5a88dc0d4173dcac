package sparksvi.internal.engine;

import java.io.Serializable;
import java.util.List;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.engine.rules.Plateau;

/**
 * Everything about a fit so far but its latents.
 *
 * @param settings what must be the same for another fit to be this one, continued
 * @param steps the gradient steps taken
 * @param optimizerAge the gradients in the optimizer's memory
 * @param batchElbos for each minibatch, its rows' mean ELBO at its last visit, or NaN
 * @param activity for each local latent and factor, what {@link
 *     sparksvi.internal.engine.ActivityPass} measures; empty in a checkpoint
 * @param elbo the final estimate, or the latest in a checkpoint
 * @param vector whether every task ran the vector kernels
 */
public record FitProgress(
    DataShape data,
    String settings,
    int partitions,
    int steps,
    int optimizerAge,
    Plateau plateau,
    List<Double> batchElbos,
    List<ElboPoint> trace,
    List<List<Double>> activity,
    double elbo,
    double seconds,
    double medianStepSeconds,
    boolean vector)
    implements Serializable {
  /** An estimate of the ELBO after this many gradient steps. */
  public record ElboPoint(int iteration, double seconds, double elbo) implements Serializable {}
}
