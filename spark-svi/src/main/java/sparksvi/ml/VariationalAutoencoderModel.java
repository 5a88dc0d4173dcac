package sparksvi.ml;

import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import sparksvi.BadInputException;
import sparksvi.Internal;
import sparksvi.internal.model.vae.VaeScorer;
import sparksvi.internal.model.vae.VaeSpec;
import sparksvi.internal.score.BlockMapper;
import sparksvi.internal.score.Schemas;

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
    super(uid);
    VaeBinding.setDefaults(this);
  }

  public static MLReader<VariationalAutoencoderModel> read() {
    return Persistence.reader(VariationalAutoencoderModel.class, VariationalAutoencoderModel::new);
  }

  public static VariationalAutoencoderModel load(String path) {
    return read().load(path);
  }

  /** The value of a white pixel: {@code maxValue}, or if that is 0, what the fit chose. */
  public double effectiveMaxValue() {
    return VaeSpec.chooseWhite(getMaxValue(), trainingData());
  }

  /** Scores rows. A Bernoulli model first draws zeros and ones from grey values, once, by seed. */
  public AutoencoderEvaluation evaluate(Dataset<?> dataset) {
    BlockMapper<Row, AutoencoderEvaluation> scoring =
        new BlockMapper<>(
            scorerSetup(dataset, getFeaturesCol()),
            row -> Schemas.vector(row.get(0)),
            scorer -> {
              VaeScorer networks = VaeScorer.of(scorer);
              return (rows, data) ->
                  networks.scores(scorer.infer(data).block().rows).stream()
                      .map(
                          score ->
                              new AutoencoderEvaluation(1, score.elbo(), score.logLikelihood()))
                      .toList();
            });
    AutoencoderEvaluation total =
        Schemas.select(dataset, getFeaturesCol())
            .mapPartitions(scoring)
            .fold(new AutoencoderEvaluation(0, 0, 0), AutoencoderEvaluation::plus);
    if (total.numRows() == 0) {
      throw new BadInputException("There are no rows to score. Give at least one.");
    }
    return total;
  }

  /**
   * Draws new rows on the data's scale: latents from the prior, and entries from the likelihood.
   * The rows are in {@code featuresCol}, and depend only on the seed.
   */
  public Dataset<Row> sample(long numRows, long seed) {
    return sampleRows(numRows, seed);
  }

  @Override
  Optional<Function<Dataset<?>, Map<String, Number>>> ownScoring() {
    return Optional.of(dataset -> evaluate(dataset).byName());
  }

  @Override
  boolean hasGuessedScale() {
    return getMaxValue() == 0;
  }

  @Override
  VaeBinding binding() {
    return new VaeBinding(this);
  }

  @Override
  VariationalAutoencoderModel blank() {
    return new VariationalAutoencoderModel(uid());
  }
}
