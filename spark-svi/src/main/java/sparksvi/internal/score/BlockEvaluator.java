package sparksvi.internal.score;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Row;
import sparksvi.BadInputException;
import sparksvi.internal.data.SparseRow;
import sparksvi.internal.data.SparseRowBuilder;
import sparksvi.internal.engine.LocalInference;
import sparksvi.internal.model.Block;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.posterior.LatentState;
import sparksvi.internal.score.Likelihood.HeldOutScore;
import sparksvi.internal.score.Likelihood.HeldOutSplit;

/**
 * One task's part of a factor model's evaluation. Rows hold their data, and perhaps a held-out
 * part.
 */
public final class BlockEvaluator implements BlockMapper.OnBlock<Row, EvaluationSums> {
  private final Scorer scorer;
  private final ScorerSetup ofHeldOut;
  private final Likelihood likelihood;
  private final double fraction;
  private final Coherence coherence;
  private final HeldOutScorer heldOut;
  private final LocalInference likelihoodAlone;

  private BlockEvaluator(
      Scorer scorer,
      ScorerSetup ofHeldOut,
      Likelihood likelihood,
      double fraction,
      Coherence coherence) {
    this.ofHeldOut = ofHeldOut;
    this.scorer = scorer;
    this.likelihood = likelihood;
    this.fraction = fraction;
    this.coherence = coherence;
    heldOut = new HeldOutScorer(scorer, likelihood);
    BlockModel alone = likelihood.alone(scorer.setup.model());
    List<String> names = scorer.setup.model().globals().stream().map(LatentMatrix::name).toList();
    LatentState[] globals =
        alone.globals().stream()
            .map(latent -> scorer.globals[names.indexOf(latent.name())])
            .toArray(LatentState[]::new);
    likelihoodAlone = new LocalInference(alone, scorer.setup.method(), globals);
  }

  /** Takes a setup for each of the rows' columns, since each may have names of its own. */
  public static EvaluationSums run(
      JavaRDD<Row> rows,
      List<ScorerSetup> setups,
      Likelihood likelihood,
      double fraction,
      Coherence coherence) {
    ScorerSetup last = setups.get(setups.size() - 1);
    BlockMapper<Row, EvaluationSums> mapper =
        new BlockMapper<>(
            setups.get(0),
            row -> Schemas.vector(row.get(0)),
            scorer -> new BlockEvaluator(scorer, last, likelihood, fraction, coherence));
    EvaluationSums total =
        rows
            .mapPartitions(mapper)
            .mapPartitions(
                parts -> {
                  EvaluationSums sum = new EvaluationSums();
                  parts.forEachRemaining(sum::add);
                  return List.of(sum).iterator();
                })
            .collect()
            .stream()
            .reduce(new EvaluationSums(), EvaluationSums::add);
    if (total.hiddenSize == 0) {
      throw new BadInputException(
          ("Nothing is held out in the %d rows. Give more data. For binary data, a held-out matrix"
                  + " is scored only where the input's entries are missing.")
              .formatted(total.rows));
    }
    return total;
  }

  @Override
  public List<EvaluationSums> apply(List<Row> rows, List<SparseRow> data) {
    EvaluationSums part = new EvaluationSums();
    InferredRows inferred = scorer.infer(data);
    part.rows = data.size();
    part.pairRows = coherence.count(data);
    part.localElbo = Arrays.stream(scorer.elbo(inferred)).sum();
    part.entries = data.stream().mapToDouble(this::knownEntries).sum();
    List<HeldOutScore> scores =
        rows.get(0).size() > 1
            ? heldOut.score(inferred, pairs(rows, data))
            : heldOut.score(heldOut.split(data, fraction));
    for (HeldOutScore score : scores) {
      part.hiddenLogProbability += score.logProbability();
      part.hiddenSize += score.size();
    }
    Block bottom = inferred.block().with(new LatentState[] {inferred.block().locals[0]}, 0);
    Arrays.setAll(part.logLikelihoods, draw -> likelihoodAlone.sampledLogJoint(bottom, draw));
    return List.of(part);
  }

  private List<HeldOutSplit> pairs(List<Row> rows, List<SparseRow> data) {
    List<HeldOutSplit> splits = new ArrayList<>();
    for (int row = 0; row < rows.size(); row++) {
      SparseRow given =
          ofHeldOut.accept(Schemas.vector(rows.get(row).get(1)), () -> "A held-out row");
      SparseRow seen = data.get(row);
      splits.add(
          given == null
              ? new HeldOutSplit(seen, new SparseRowBuilder().toRow())
              : likelihood.pair(seen, given, scorer.setup.columns()));
    }
    return splits;
  }

  private int knownEntries(SparseRow row) {
    int known = scorer.setup.columns();
    for (float value : row.values) {
      known -= Float.isNaN(value) ? 1 : 0;
    }
    return known;
  }
}
