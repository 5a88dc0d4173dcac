package sparksvi.ml;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import sparksvi.BadInputException;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.model.vae.VaeModel;
import sparksvi.internal.model.vae.VaeScorer;

/** A fitted {@link VariationalAutoencoder}. Its {@link #transform} runs the encoder. */
public final class VariationalAutoencoderModel extends SviModel<VariationalAutoencoderModel>
    implements VariationalAutoencoderParams<VariationalAutoencoderModel> {
  private static final long serialVersionUID = 1L;

  VariationalAutoencoderModel(String uid) {
    super(uid);
    VaeDesign.setDefaults(this);
  }

  public static MLReader<VariationalAutoencoderModel> read() {
    return Persistence.reader(VariationalAutoencoderModel.class, VariationalAutoencoderModel::new);
  }

  public static VariationalAutoencoderModel load(String path) {
    return read().load(path);
  }

  /** The value of a white pixel: {@code maxValue}, or if that is 0, what the fit chose. */
  public double effectiveMaxValue() {
    return design().maxValue();
  }

  /** Scores rows. A Bernoulli model first draws zeros and ones from grey values, once, by seed. */
  public AutoencoderEvaluation evaluate(Dataset<?> dataset) {
    Schemas.features(dataset.schema(), getFeaturesCol());
    BlockMapper<Row, AutoencoderEvaluation> scoring =
        new BlockMapper<>(
            scorerSource(dataset.sparkSession().sparkContext()),
            row -> Schemas.vector(row, 0),
            scorer -> {
              VaeScorer networks = VaeOutputs.open(scorer);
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
    if (numRows < 0) {
      throw new BadInputException("Cannot draw " + numRows + " rows. Ask for 0 or more.");
    }
    SparkSession spark = SparkSession.active();
    Scorer.Source source = scorerSource(spark.sparkContext());
    JavaRDD<Row> rows =
        spark.range(numRows).javaRDD().mapPartitions(numbers -> draw(source, seed, numbers));
    return spark.createDataFrame(
        rows, new StructType().add(Schemas.vectorField(getFeaturesCol(), numFeatures())));
  }

  @Override
  Design design() {
    return new VaeDesign(this);
  }

  @Override
  VariationalAutoencoderModel blank() {
    return new VariationalAutoencoderModel(uid());
  }

  private static Iterator<Row> draw(Scorer.Source source, long seed, Iterator<Long> numbers) {
    VaeScorer networks = new VaeScorer((VaeModel) source.model(), new Scorer(source).globals, seed);
    return Stream.generate(() -> nextPanel(numbers))
        .takeWhile(panel -> !panel.isEmpty())
        .flatMap(panel -> networks.samples(panel).stream())
        .map(values -> RowFactory.create(Vectors.dense(values).compressed()))
        .iterator();
  }

  private static List<Long> nextPanel(Iterator<Long> numbers) {
    List<Long> panel = new ArrayList<>();
    while (panel.size() < Kernels.PANEL && numbers.hasNext()) {
      panel.add(numbers.next());
    }
    return panel;
  }
}
