package sparksvi.ml;

import java.io.Serializable;
import java.util.Arrays;
import sparksvi.internal.score.EvaluationSums;

/** How well a factor model explains some rows. docs/models.md defines each measure. */
public final class Evaluation implements Serializable {
  private static final long serialVersionUID = 2L;

  private final EvaluationSums sums;
  private final double coherence;

  Evaluation(EvaluationSums sums, double coherence) {
    this.coherence = coherence;
    this.sums = sums;
  }

  /** The rows scored, without any that were skipped. */
  public long numRows() {
    return sums.rows;
  }

  /** The mean log probability of a hidden token, for counts, or of a hidden binary entry. */
  public double heldOutLogLikelihood() {
    return sums.hiddenLogProbability / sums.hiddenSize;
  }

  /** exp(-{@link #heldOutLogLikelihood}). */
  public double perplexity() {
    return Math.exp(-heldOutLogLikelihood());
  }

  /**
   * How often each topic's ten strongest columns occur together in these rows, from -1 for never,
   * through 0 for as often as by chance, to 1. Topics count by their shares.
   */
  public double coherence() {
    return coherence;
  }

  /** How many tokens or entries were hidden. */
  public long heldOutSize() {
    return (long) sums.hiddenSize;
  }

  /** The mean of the rows' parts of the ELBO, which leaves out the weights' own terms. */
  public double localElboPerRow() {
    return sums.localElbo / sums.rows;
  }

  /**
   * The G-REP paper's measure: the log likelihood of an entry, averaged over the entries and over
   * 100 posterior draws. The rows' latents have seen these entries, so it favours larger models.
   */
  public double logLikelihoodPerEntry() {
    return Arrays.stream(sums.logLikelihoods).sum() / sums.logLikelihoods.length / sums.entries;
  }

  /** The standard deviation of that measure from one draw to the next. */
  public double logLikelihoodPerEntryStdDev() {
    double mean = logLikelihoodPerEntry();
    return Math.sqrt(
        Arrays.stream(sums.logLikelihoods)
                .map(total -> Math.pow(total / sums.entries - mean, 2))
                .sum()
            / (sums.logLikelihoods.length - 1));
  }

  @Override
  public String toString() {
    return "Evaluation: numRows=%d, perplexity=%s, coherence=%s, localElboPerRow=%s"
        .formatted(numRows(), perplexity(), coherence, localElboPerRow());
  }
}
