package sparksvi.ml;

import org.apache.spark.ml.util.MLReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import sparksvi.BadInputException;
import sparksvi.Internal;
import sparksvi.internal.fitted.ModelKind;
import sparksvi.internal.models.vae.VaeScorer;
import sparksvi.internal.score.BlockMapper;

/** A fitted {@link VariationalAutoencoder}. Its {@link #transform} runs the encoder. */
public final class VariationalAutoencoderModel extends SviModel<VariationalAutoencoderModel>
    implements VariationalAutoencoderParams<VariationalAutoencoderModel> {
  private static final long serialVersionUID = 1L;

  /** Has no fit. Spark Connect finds models through ServiceLoader, which demands it. */
  @Internal
  public VariationalAutoencoderModel() {
    this("");
  }

  VariationalAutoencoderModel(String uid) {
    super(uid, ModelKind.VAE);
  }

  public static MLReader<VariationalAutoencoderModel> read() {
    return Persistence.reader(VariationalAutoencoderModel.class, VariationalAutoencoderModel::new);
  }

  public static VariationalAutoencoderModel load(String path) {
    return read().load(path);
  }

  /** The value of a white pixel: {@code maxValue}, or if that is 0, what the fit chose. */
  public double effectiveMaxValue() {
    return fitted().rowCheck().maxValue();
  }

  /** Scores rows. A Bernoulli model first draws zeros and ones from grey values, once, by seed. */
  public AutoencoderEvaluation evaluate(Dataset<?> dataset) {
    double[] sums =
        BlockMapper.sum(
            dataset,
            getFeaturesCol(),
            scorerSetup(dataset, getFeaturesCol()),
            3,
            (scorer, vectors, rows) ->
                ((VaeScorer) scorer.predictor())
                    .scores(scorer.infer(rows).block().rows).stream()
                        .map(bounds -> new double[] {1, bounds.logLikelihood(), bounds.elbo()})
                        .toList());
    if (sums[0] == 0) {
      throw new BadInputException("There are no rows to score. Give at least one.");
    }
    return new AutoencoderEvaluation((long) sums[0], sums[1] / sums[0], sums[2] / sums[0]);
  }

  /**
   * Draws new rows on the data's scale: latents from the prior, and entries from the likelihood.
   * The rows are in {@code featuresCol}, and depend only on the seed.
   */
  public Dataset<Row> sample(long numRows, long seed) {
    return sampleRows(numRows, seed);
  }
}
