package sparksvi.ml;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Spliterators;
import java.util.stream.StreamSupport;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import sparksvi.BadInputException;
import sparksvi.internal.estimator.BatchEstimator;
import sparksvi.internal.spark.TrainingRows;
import sparksvi.internal.train.VarianceProbe;

/**
 * A fitted factorization: layers of non-negative weights, with layer 0 next to the data.
 *
 * @param <M> the model itself, which setters return
 */
public abstract class FactorModel<M extends FactorModel<M>> extends SviModel<M>
    implements FactorParams<M> {
  private static final long serialVersionUID = 1L;
  private static final int DEFAULT_TERMS = 10;

  FactorModel(String uid) {
    super(uid);
  }

  abstract Likelihood likelihood();

  public int numLayers() {
    return fitted().state().globals().length;
  }

  /** The posterior means of a layer's weights: a row for each factor, a column for each below. */
  public Matrix weightMeans(int layer) {
    return new FactorReader(this).means(layer);
  }

  /** The posterior standard deviations, laid out as {@link #weightMeans}. */
  public Matrix weightStdDevs(int layer) {
    return new FactorReader(this).stdDevs(layer);
  }

  /**
   * Each factor's share of the training data, summing to 1; an unused factor's is near 0. For
   * counts it is the share of the expected total, and for binary data of the logits' variance from
   * row to row.
   */
  public Vector factorShares(int layer) {
    return Vectors.dense(new FactorReader(this).shares(layer));
  }

  /** Returns a layer's factors in order, each with its strongest parts. It runs no Spark job. */
  public List<Factor> factors(int layer, int maxParts) {
    return new FactorReader(this).factors(layer, maxParts);
  }

  /** Describes each topic by its ten strongest columns. */
  public Dataset<Row> describeTopics() {
    return describeTopics(DEFAULT_TERMS);
  }

  /**
   * Returns MLlib LDA's columns topic, termIndices and termWeights, and then terms (the columns'
   * names, or their indexes if they have none), termStdDevs and share.
   */
  public Dataset<Row> describeTopics(int maxTermsPerTopic) {
    return FactorTables.topics(factors(0, maxTermsPerTopic));
  }

  /**
   * Draws new rows from the posterior predictive: for each, the weights from their posterior and
   * the latents from their prior. The rows are in {@code featuresCol}, and depend only on the seed.
   */
  public Dataset<Row> sample(long numRows, long seed) {
    if (numRows < 0) {
      throw new BadInputException("Cannot draw " + numRows + " rows. Ask for 0 or more.");
    }
    SparkSession spark = SparkSession.active();
    Scorer.Source source = scorerSource(spark.sparkContext());
    Likelihood likelihood = likelihood();
    JavaRDD<Row> rows =
        spark
            .range(numRows)
            .javaRDD()
            .mapPartitions(
                indexes -> {
                  RowSampler sampler = new RowSampler(source, seed);
                  return StreamSupport.stream(
                          Spliterators.spliteratorUnknownSize(indexes, 0), false)
                      .map(index -> RowFactory.create(sampler.row(index, likelihood)))
                      .iterator();
                });
    return spark.createDataFrame(
        rows, new StructType().add(Schemas.vectorField(getFeaturesCol(), numFeatures())));
  }

  /** Scores rows, hiding {@code heldOutFraction} of each. */
  public Evaluation evaluate(Dataset<?> dataset) {
    return evaluateColumns(dataset, getFeaturesCol());
  }

  /**
   * Scores rows against a second column that was set aside from them. For counts it holds further
   * tokens of the same rows. For binary data it holds the entries that {@code featuresCol} lacks.
   */
  public Evaluation evaluate(Dataset<?> dataset, String heldOutFeaturesCol) {
    return evaluateColumns(dataset, getFeaturesCol(), heldOutFeaturesCol);
  }

  /**
   * Measures each estimator's gradient variance at this posterior, on all of these rows at once.
   * The gradient is with respect to the log shape and log mean of every weight.
   *
   * @param repeats how many gradients each variance is taken from
   */
  public List<GradientVariance> gradientVariances(Dataset<?> dataset, int repeats) {
    if (repeats < 2) {
      throw new BadInputException(
          "A variance cannot be taken from " + repeats + " gradients. Ask for at least 2.");
    }
    Schemas.features(dataset.schema(), getFeaturesCol());
    JavaRDD<Vector> rows =
        Schemas.select(dataset, getFeaturesCol()).map(row -> Schemas.vector(row, 0));
    List<GradientVariance> variances = new ArrayList<>();
    try (TrainingRows census = new TrainingRows(rows, rowCheck(this, design()), numFeatures());
        VarianceProbe probe =
            new VarianceProbe(
                blockModel(),
                Methods.of(this, design()),
                fitted().state().globals(),
                census,
                getInferenceSteps())) {
      for (BatchEstimator.EstimatorKind kind : BatchEstimator.EstimatorKind.values()) {
        int draws = Methods.defaultDraws(kind);
        BatchEstimator estimator =
            new BatchEstimator(kind, draws, getShapeAugmentation(), getRsviCorrection(), false);
        variances.add(
            new GradientVariance(
                kind.name().toLowerCase(Locale.ROOT), draws, probe.variances(estimator, repeats)));
      }
    }
    return variances;
  }

  private Evaluation evaluateColumns(Dataset<?> dataset, String... columns) {
    for (String column : columns) {
      Schemas.features(dataset.schema(), column);
    }
    Scorer.Source source = scorerSource(dataset.sparkSession().sparkContext());
    return Evaluating.run(
        Schemas.select(dataset, columns), source, likelihood(), getHeldOutFraction());
  }
}
