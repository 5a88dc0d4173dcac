package sparksvi.ml;

import java.io.Serializable;
import java.util.Arrays;

/** How well a factor model explains some rows. docs/scoring.md defines each measure. */
public final class Evaluation implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Posterior draws behind {@link #logLikelihoodPerEntry}, as in the G-REP paper. */
  static final int DRAWS = 100;

  long rows;
  double entries;
  double localElbo;
  double hiddenLogProbability;
  double hiddenSize;
  final double[] logLikelihoods = new double[DRAWS];

  Evaluation() {}

  /** The rows scored, without any that were skipped. */
  public long numRows() {
    return rows;
  }

  /** The mean log probability of a hidden token, for counts, or of a hidden binary entry. */
  public double heldOutLogLikelihood() {
    return hiddenLogProbability / hiddenSize;
  }

  /** exp(-{@link #heldOutLogLikelihood}). */
  public double perplexity() {
    return Math.exp(-heldOutLogLikelihood());
  }

  /** How many tokens or entries were hidden. */
  public long heldOutSize() {
    return (long) hiddenSize;
  }

  /** The mean of the rows' parts of the ELBO, which leaves out the weights' own terms. */
  public double localElboPerRow() {
    return localElbo / rows;
  }

  /**
   * The G-REP paper's measure: the log likelihood of an entry, averaged over the entries and over
   * 100 posterior draws. The rows' latents have seen these entries, so it favours larger models.
   */
  public double logLikelihoodPerEntry() {
    return Arrays.stream(logLikelihoods).sum() / DRAWS / entries;
  }

  /** The standard deviation of that measure from one draw to the next. */
  public double logLikelihoodPerEntryStdDev() {
    double mean = logLikelihoodPerEntry();
    return Math.sqrt(
        Arrays.stream(logLikelihoods).map(total -> Math.pow(total / entries - mean, 2)).sum()
            / (DRAWS - 1));
  }

  Evaluation add(Evaluation other) {
    rows += other.rows;
    entries += other.entries;
    localElbo += other.localElbo;
    hiddenLogProbability += other.hiddenLogProbability;
    hiddenSize += other.hiddenSize;
    Arrays.setAll(logLikelihoods, draw -> logLikelihoods[draw] + other.logLikelihoods[draw]);
    return this;
  }
}
