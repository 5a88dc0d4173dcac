package sparksvi.internal.score;

import java.util.List;
import sparksvi.internal.data.SparseRow;
import sparksvi.internal.score.Likelihood.HeldOutScore;
import sparksvi.internal.score.Likelihood.HeldOutSplit;
import sparksvi.math.RandomStream;

/** Infers each row from the part that is seen, and scores the part that is hidden. One task's. */
final class HeldOutScorer {
  private final Scorer scorer;
  private final Likelihood likelihood;
  private final Likelihood.Predictor predictor;

  HeldOutScorer(Scorer scorer, Likelihood likelihood) {
    this.scorer = scorer;
    this.likelihood = likelihood;
    predictor = likelihood.predictor(scorer);
  }

  /**
   * A row's split depends on nothing but the row, so that all models are scored on the same one.
   */
  List<HeldOutSplit> split(List<SparseRow> rows, double fraction) {
    int columns = scorer.setup.columns();
    return rows.stream()
        .map(row -> likelihood.split(row, columns, fraction, RandomStream.of(row.contentHash())))
        .toList();
  }

  List<HeldOutScore> score(List<HeldOutSplit> splits) {
    return score(scorer.infer(splits.stream().map(HeldOutSplit::seen).toList()), splits);
  }

  /** Scores splits whose seen parts are inferred already. */
  List<HeldOutScore> score(InferredRows seen, List<HeldOutSplit> splits) {
    return seen.map(row -> likelihood.score(predictor.predict(seen, row), splits.get(row)));
  }
}
