package sparksvi.internal.fitted;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.data.SparseRow;
import sparksvi.internal.model.InferredRows;
import sparksvi.internal.model.Output;

/** What a factor model's evaluation has added up over some rows. */
public final class EvaluationSums implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Posterior draws behind the log likelihoods, as in the G-REP paper. */
  private static final int DRAWS = 100;

  public long rows;

  /** The entries that are not missing. */
  public double entries;

  public double localElbo;
  public double hiddenLogProbability;
  public double hiddenSize;

  /** The log likelihood of all the entries, under each draw. */
  public double[] logLikelihoods = new double[DRAWS];

  /** As {@link Coherence#count}, or empty before any rows. */
  public long[] pairRows = {};

  /**
   * Evaluates one block.
   *
   * @param heldOut what the user set aside from each row, or none to hide a random part
   */
  public static EvaluationSums of(
      Scorer scorer, Coherence coherence, List<SparseRow> data, List<@Nullable SparseRow> heldOut) {
    EvaluationSums sums = new EvaluationSums();
    InferredRows inferred = scorer.infer(data);
    sums.rows = data.size();
    sums.pairRows = coherence.count(data);
    sums.localElbo = scorer.elbo(inferred);
    for (SparseRow row : data) {
      sums.entries += scorer.spec.columns() - row.missing();
    }
    for (double[][] score :
        heldOut.isEmpty()
            ? scorer.read(Output.HELD_OUT, inferred)
            : scorer.scoreAgainst(inferred, heldOut)) {
      sums.hiddenLogProbability += score[0][0];
      sums.hiddenSize += score[0][1];
    }
    sums.logLikelihoods = scorer.inference.logLikelihoods(inferred.block(), DRAWS);
    return sums;
  }

  public static EvaluationSums total(Iterator<EvaluationSums> parts) {
    EvaluationSums total = new EvaluationSums();
    parts.forEachRemaining(total::add);
    return total;
  }

  private void add(EvaluationSums other) {
    if (pairRows.length == 0) {
      pairRows = new long[other.pairRows.length];
    }
    for (int i = 0; i < other.pairRows.length; i++) {
      pairRows[i] += other.pairRows[i];
    }
    rows += other.rows;
    entries += other.entries;
    localElbo += other.localElbo;
    hiddenLogProbability += other.hiddenLogProbability;
    hiddenSize += other.hiddenSize;
    Arrays.setAll(logLikelihoods, draw -> logLikelihoods[draw] + other.logLikelihoods[draw]);
  }
}
