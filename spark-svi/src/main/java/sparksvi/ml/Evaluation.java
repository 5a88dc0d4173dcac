package sparksvi.ml;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;
import sparksvi.internal.data.SparseRow;
import sparksvi.internal.fitted.Coherence;
import sparksvi.internal.fitted.EvaluationSums;
import sparksvi.internal.score.BlockMapper;
import sparksvi.internal.score.FrameColumns;
import sparksvi.internal.score.ScorerSetup;

/**
 * How well a factor model explains some rows. docs/models.md defines each measure.
 *
 * @param numRows the rows scored, without any that were skipped
 * @param heldOutSize how many tokens or entries were hidden
 * @param heldOutLogLikelihood the mean log probability of a hidden token, for counts, or of a
 *     hidden binary entry
 * @param coherence how often each topic's ten strongest columns occur together in these rows, from
 *     -1 for never, through 0 for as often as by chance, to 1. Topics count by their shares.
 * @param localElboPerRow the mean of the rows' parts of the ELBO, which leaves out the weights' own
 *     terms
 * @param logLikelihoodPerEntry the G-REP paper's measure: the log likelihood of an entry, averaged
 *     over the entries and over 100 posterior draws. The rows' latents have seen these entries, so
 *     it favours larger models.
 * @param logLikelihoodPerEntryStdDev the standard deviation of that from one draw to the next
 */
public record Evaluation(
    long numRows,
    long heldOutSize,
    double heldOutLogLikelihood,
    double coherence,
    double localElboPerRow,
    double logLikelihoodPerEntry,
    double logLikelihoodPerEntryStdDev)
    implements Serializable {
  /** Scores rows that hold their data and, if there is a second setup, a held-out part. */
  static Evaluation of(JavaRDD<Row> rows, List<ScorerSetup> setups, Coherence coherence) {
    BlockMapper<Row, EvaluationSums> mapper =
        new BlockMapper<>(
            setups.get(0),
            row -> FrameColumns.vector(row.get(0)),
            (scorer, block, data) ->
                List.of(EvaluationSums.of(scorer, coherence, data, heldOut(block, setups))));
    EvaluationSums total =
        EvaluationSums.total(
            rows.mapPartitions(mapper)
                .mapPartitions(parts -> List.of(EvaluationSums.total(parts)).iterator())
                .collect()
                .iterator());
    if (total.hiddenSize == 0) {
      throw new BadInputException(
          "Nothing is held out in the %d rows. Give more data. For binary data, a held-out matrix is scored only where the input's entries are missing."
              .formatted(total.rows));
    }
    double[] draws = total.logLikelihoods;
    double mean = Arrays.stream(draws).sum() / draws.length / total.entries;
    double squares =
        Arrays.stream(draws).map(draw -> Math.pow(draw / total.entries - mean, 2)).sum();
    return new Evaluation(
        total.rows,
        (long) total.hiddenSize,
        total.hiddenLogProbability / total.hiddenSize,
        coherence.score(total.pairRows, total.rows),
        total.localElbo / total.rows,
        mean,
        Math.sqrt(squares / (draws.length - 1)));
  }

  /** A part that is skipped as invalid is null. */
  private static List<@Nullable SparseRow> heldOut(List<Row> block, List<ScorerSetup> setups) {
    return setups.size() == 1
        ? List.of()
        : block.stream()
            .map(
                row ->
                    setups.get(1).accept(FrameColumns.vector(row.get(1)), () -> "A held-out row"))
            .toList();
  }

  /** exp(-{@link #heldOutLogLikelihood}). */
  public double perplexity() {
    return Math.exp(-heldOutLogLikelihood);
  }

  @Override
  public String toString() {
    return "Evaluation: numRows=%d, perplexity=%s, coherence=%s, localElboPerRow=%s"
        .formatted(numRows, perplexity(), coherence, localElboPerRow);
  }
}
