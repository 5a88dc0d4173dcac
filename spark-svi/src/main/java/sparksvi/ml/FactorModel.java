package sparksvi.ml;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.linalg.Matrices;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import sparksvi.BadInputException;
import sparksvi.internal.data.RowCheck;
import sparksvi.internal.engine.LocalInference;
import sparksvi.internal.family.BatchEstimator;
import sparksvi.internal.fit.BatchPlan;
import sparksvi.internal.fit.Rows;
import sparksvi.internal.fit.VarianceProbe;
import sparksvi.internal.fitted.Coherence;
import sparksvi.internal.fitted.FactorReader;
import sparksvi.internal.fitted.Fitted;
import sparksvi.internal.fitted.ModelKind;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.FitMethod;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.pass.Pass;
import sparksvi.internal.score.FrameColumns;
import sparksvi.internal.score.ScorerSetup;
import sparksvi.internal.settings.Settings;
import sparksvi.internal.spark.Footprint;
import sparksvi.internal.spark.Resources;
import sparksvi.internal.spark.SparkRows;
import sparksvi.internal.spark.TrainingRows;

/**
 * A fitted factorization: layers of non-negative weights, with layer 0 next to the data.
 *
 * @param <M> the model itself, which setters return
 */
public abstract class FactorModel<M extends FactorModel<M>> extends SviModel<M>
    implements FactorParams<M> {
  private static final long serialVersionUID = 1L;
  private static final int DEFAULT_TERMS = 10;

  FactorModel(String uid, ModelKind kind) {
    super(uid, kind);
  }

  public int numLayers() {
    return reader().layers();
  }

  /** The posterior means of a layer's weights: a row for each factor, a column for each below. */
  public Matrix weightMeans(int layer) {
    return matrix(layer, fitted()::means);
  }

  /** The posterior standard deviations, laid out as {@link #weightMeans}. */
  public Matrix weightStdDevs(int layer) {
    return matrix(layer, fitted()::stdDevs);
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
    return Factor.listOf(fitted(), layer, maxParts, true);
  }

  /** As {@link #factors}, but without those that are switched off, here or in the layer below. */
  public List<Factor> liveFactors(int layer, int maxParts) {
    return Factor.listOf(fitted(), layer, maxParts, false);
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
    return table(factors(0, maxTermsPerTopic))
        .drop("layer", "label")
        .toDF("topic", "termIndices", "termWeights", "terms", "termStdDevs", "share");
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
    JavaRDD<Vector> input = FrameColumns.vectors(dataset, getFeaturesCol());
    RowCheck check = scorerSetup(dataset, getFeaturesCol()).check();
    Fitted fitted = fitted();
    BlockModel model = fitted.model();
    FitMethod method = fitted.method();
    try (TrainingRows read = new TrainingRows(input, check, numFeatures());
        SparkRows rows = asOneBatch(read, input.context());
        Rows.KeptRows kept = rows.keep()) {
      Pass.Runner runner =
          kept.inferredBy(
              LocalInference.pass(model, method, getInferenceSteps()), fitted.globals());
      VarianceProbe probe = new VarianceProbe(model, fitted.globals(), runner);
      List<GradientVariance> variances = new ArrayList<>();
      for (BatchEstimator.EstimatorKind kind : BatchEstimator.EstimatorKind.values()) {
        int draws = kind.defaultDraws(method.paper());
        BatchEstimator estimator =
            new BatchEstimator(kind, draws, getShapeAugmentation(), getRsviCorrection(), false);
        variances.add(
            new GradientVariance(
                kind.paramValue(), draws, probe.variances(method.with(estimator), repeats)));
      }
      return variances;
    }
  }

  /** Lists factors of any layer, with a row for each. */
  static Dataset<Row> table(List<Factor> factors) {
    StructType schema =
        StructType.fromDDL(
            "layer int, factor int, childIndices array<int>, childWeights array<double>,"
                + " names array<string>, childStdDevs array<double>, share double, label array<string>");
    return SparkSession.active()
        .createDataFrame(factors.stream().map(FactorModel::row).toList(), schema);
  }

  private static Row row(Factor factor) {
    List<Factor.Part> parts = factor.parts();
    return RowFactory.create(
        factor.layer(),
        factor.index(),
        parts.stream().mapToInt(Factor.Part::index).toArray(),
        parts.stream().mapToDouble(Factor.Part::weight).toArray(),
        parts.stream().map(Factor.Part::name).toArray(String[]::new),
        parts.stream().mapToDouble(Factor.Part::stdDev).toArray(),
        factor.share(),
        factor.label().toArray(String[]::new));
  }

  private SparkRows asOneBatch(TrainingRows rows, SparkContext context) {
    Settings kept = fitted().settings().with(rowLatents().name(), "kept");
    Footprint footprint = Footprint.of(fitted().model(), kept, rows.shape(), context);
    int slots = Resources.slots(context);
    BatchPlan plan =
        BatchPlan.choose(
            footprint.model(), footprint.recipe().dealing(), rows.shape(), slots, 0, 1);
    return new SparkRows(rows, plan, footprint);
  }

  /** Each column has a setup, since each may have names of its own. */
  private Evaluation evaluateColumns(Dataset<?> dataset, String... columns) {
    List<ScorerSetup> setups =
        Arrays.stream(columns).map(column -> scorerSetup(dataset, column)).toList();
    return Evaluation.of(FrameColumns.select(dataset, columns), setups, Coherence.of(reader()));
  }

  /** Weights are stored by column, which is MLlib's order too. */
  private Matrix matrix(int layer, IntFunction<double[]> values) {
    LatentMatrix weights = reader().latent(layer);
    return Matrices.dense(weights.width(), weights.groups(), values.apply(layer));
  }

  private FactorReader reader() {
    return new FactorReader(fitted());
  }
}
