package sparksvi.ml;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import sparksvi.BadInputException;
import sparksvi.internal.estimator.BatchEstimator;
import sparksvi.internal.score.BlockEvaluator;
import sparksvi.internal.score.Coherence;
import sparksvi.internal.score.EvaluationSums;
import sparksvi.internal.score.FactorReader;
import sparksvi.internal.score.Likelihood;
import sparksvi.internal.score.Schemas;
import sparksvi.internal.score.ScorerSetup;
import sparksvi.internal.spark.FitState;
import sparksvi.internal.spark.Resources;
import sparksvi.internal.spark.TrainingRows;
import sparksvi.internal.train.VarianceProbe;
import sparksvi.ml.ParamBinding.FactorBinding;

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

  @Override
  abstract FactorBinding binding();

  public int numLayers() {
    return binding().spec().layers();
  }

  /** The posterior means of a layer's weights: a row for each factor, a column for each below. */
  public Matrix weightMeans(int layer) {
    return reader().means(layer);
  }

  /** The posterior standard deviations, laid out as {@link #weightMeans}. */
  public Matrix weightStdDevs(int layer) {
    return reader().stdDevs(layer);
  }

  /**
   * Each factor's share of the training data, summing to 1; an unused factor's is near 0. For
   * counts it is the share of the expected total, and for binary data of the logits' variance from
   * row to row.
   */
  public Vector factorShares(int layer) {
    return Vectors.dense(reader().shares(layer));
  }

  /** Returns a layer's factors in order, each with its strongest parts. It runs no Spark job. */
  public List<Factor> factors(int layer, int maxParts) {
    return lists().of(layer, maxParts);
  }

  /** As {@link #factors}, but without those that are switched off, here or in the layer below. */
  public List<Factor> liveFactors(int layer, int maxParts) {
    return lists().live(layer, maxParts);
  }

  /** Describes each topic by its ten strongest columns. */
  public Dataset<Row> describeTopics() {
    return describeTopics(DEFAULT_TERMS);
  }

  /**
   * Returns MLlib LDA's columns topic, termIndices and termWeights, and then terms (the columns'
   * names, or their indexes if they have none), termStdDevs and share. Like LDA's, it has a row for
   * every topic, even one that is switched off.
   */
  public Dataset<Row> describeTopics(int maxTermsPerTopic) {
    return FactorTables.topics(factors(0, maxTermsPerTopic));
  }

  /**
   * Draws new rows from the posterior predictive: for each, the weights from their posterior and
   * the latents from their prior. The rows are in {@code featuresCol}, and depend only on the seed.
   */
  public Dataset<Row> sample(long numRows, long seed) {
    return sampleRows(numRows, seed);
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
    JavaRDD<Vector> input = Schemas.vectors(dataset, getFeaturesCol());
    List<GradientVariance> variances = new ArrayList<>();
    try (TrainingRows rows =
            new TrainingRows(input, rowCheck(dataset, getFeaturesCol()), numFeatures());
        VarianceProbe probe =
            new VarianceProbe(
                blockModel(),
                method(),
                contents().state().globals(),
                rows,
                Resources.slots(input.context()),
                getInferenceSteps())) {
      for (BatchEstimator.EstimatorKind kind : BatchEstimator.EstimatorKind.values()) {
        int draws = kind.defaultDraws(method().paper());
        BatchEstimator estimator =
            new BatchEstimator(kind, draws, getShapeAugmentation(), getRsviCorrection(), false);
        variances.add(
            new GradientVariance(kind.paramValue(), draws, probe.variances(estimator, repeats)));
      }
    }
    return variances;
  }

  private Evaluation evaluateColumns(Dataset<?> dataset, String... columns) {
    List<ScorerSetup> setups =
        Arrays.stream(columns).map(column -> scorerSetup(dataset, column)).toList();
    Likelihood likelihood = binding().spec().likelihood();
    Coherence coherence = Coherence.of(reader());
    EvaluationSums sums =
        BlockEvaluator.run(
            Schemas.select(dataset, columns), setups, likelihood, getHeldOutFraction(), coherence);
    return new Evaluation(sums, coherence.score(sums.pairRows, sums.rows));
  }

  private FactorReader reader() {
    FitState fit = contents().state();
    double leastLiveShare =
        binding().spec().leastLiveShare(method().paper(), fit.progress().priors());
    return new FactorReader(blockModel(), numLayers(), method(), fit, leastLiveShare);
  }

  private FactorLists lists() {
    return new FactorLists(reader(), numLayers(), contents().columns());
  }
}
