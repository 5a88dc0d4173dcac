package sparksvi.ml;

import java.util.List;
import sparksvi.math.RandomStream;
import sparksvi.ml.Likelihood.Score;
import sparksvi.ml.Likelihood.Split;
import sparksvi.model.SparseRow;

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
  List<Split> split(List<SparseRow> rows, double fraction) {
    int columns = scorer.source.columns();
    return rows.stream()
        .map(row -> likelihood.split(row, columns, fraction, RandomStream.of(row.contentHash())))
        .toList();
  }

  List<Score> score(List<Split> splits) {
    return score(scorer.infer(splits.stream().map(Split::seen).toList()), splits);
  }

  /** Scores splits whose seen parts are inferred already. */
  List<Score> score(InferredRows seen, List<Split> splits) {
    return seen.map(row -> likelihood.score(predictor.predict(seen, row), splits.get(row)));
  }
}
