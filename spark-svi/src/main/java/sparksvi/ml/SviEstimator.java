package sparksvi.ml;

import java.io.IOException;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import sparksvi.Internal;
import sparksvi.internal.data.Schema;
import sparksvi.internal.fitted.ModelKind;
import sparksvi.internal.fs.LazySpark;
import sparksvi.internal.model.FitOptions;
import sparksvi.internal.score.FrameColumns;
import sparksvi.internal.score.OutputColumn;
import sparksvi.internal.settings.Settings;
import sparksvi.internal.spark.SparkVersion;

/**
 * Fits a model by stochastic variational inference. The input is read once and cached by the fit
 * itself, so there is no need to cache it first.
 *
 * @param <E> the estimator itself, which setters return
 * @param <M> its model
 */
public abstract class SviEstimator<E extends SviEstimator<E, M>, M extends SviModel<M>>
    extends Estimator<M> implements ColumnParams<E>, FitParams, MLWritable {
  private static final long serialVersionUID = 1L;

  private final String uid;
  final ModelKind kind;
  List<String> vocabulary = List.of();
  @Nullable M initialModel;
  transient @Nullable FitListener listener;

  /** Tuning fits copies, and gives them all the same {@code checkpointDir}. */
  boolean isCopy;

  SviEstimator(String uid, ModelKind kind) {
    SparkVersion.requireServed();
    this.uid = uid;
    this.kind = kind;
    StageParams.apply(kind.table, this);
  }

  /** Returns an estimator of a kind that is chosen at run time. */
  @Internal
  public static SviEstimator<?, ?> of(ModelKind kind, Settings settings) {
    SviEstimator<?, ?> estimator =
        switch (kind) {
          case DEF -> new SparseGammaDEF();
          case BETA_GAMMA -> new BetaGammaFactorization();
          case VAE -> new VariationalAutoencoder();
          case CUSTOM -> new CustomEstimator();
        };
    return StageParams.apply(settings, estimator);
  }

  @Override
  public final String uid() {
    return uid;
  }

  public E setMaxIter(int value) {
    return StageParams.with(this, maxIter(), value);
  }

  public E setTol(double value) {
    return StageParams.with(this, tol(), value);
  }

  public E setStepSize(double value) {
    return StageParams.with(this, stepSize(), value);
  }

  public E setBatchFraction(double value) {
    return StageParams.with(this, batchFraction(), value);
  }

  public E setNumPartitions(int value) {
    return StageParams.with(this, numPartitions(), value);
  }

  public E setRecipe(String value) {
    return StageParams.with(this, recipe(), value);
  }

  public E setOptimizer(String value) {
    return StageParams.with(this, optimizer(), value);
  }

  public E setEstimator(String value) {
    return StageParams.with(this, estimator(), value);
  }

  public E setNumDraws(int value) {
    return StageParams.with(this, numDraws(), value);
  }

  public E setShapeAugmentation(int value) {
    return StageParams.with(this, shapeAugmentation(), value);
  }

  public E setRsviCorrection(boolean value) {
    return StageParams.with(this, rsviCorrection(), value);
  }

  public E setAntithetic(boolean value) {
    return StageParams.with(this, antithetic(), value);
  }

  public E setCheckpointDir(String value) {
    return StageParams.with(this, checkpointDir(), value);
  }

  public E setCheckpointInterval(int value) {
    return StageParams.with(this, checkpointInterval(), value);
  }

  public E setResume(boolean value) {
    return StageParams.with(this, resume(), value);
  }

  public E setKeepTrainingState(boolean value) {
    return StageParams.with(this, keepTrainingState(), value);
  }

  /** Names the data's columns. Without it, names are taken from the column's ML attributes. */
  public E setVocabulary(String... words) {
    vocabulary = List.of(words);
    return self();
  }

  /**
   * Goes on from a fitted model of the same size, on the same rows or new ones, for up to {@code
   * maxIter} more steps. If that model kept its training state, and the rows, settings and number
   * of partitions are the same, the result is exactly that of one longer fit.
   */
  public E setInitialModel(M model) {
    initialModel = model;
    return self();
  }

  /** Sets who is told of the fit's progress. It is copied with the estimator, but not saved. */
  public E setListener(FitListener value) {
    listener = value;
    return self();
  }

  @Override
  public StructType transformSchema(StructType schema) {
    Schema columns = FrameColumns.features(schema, getFeaturesCol());
    Settings settings = StageParams.settings(this);
    FitOptions.of(settings);
    return FrameColumns.withOutputs(schema, OutputColumn.of(kind, settings, columns.size()));
  }

  @Override
  public M fit(Dataset<?> dataset) {
    long started = System.nanoTime();
    transformSchema(dataset.schema());
    JavaRDD<Vector> rows = FrameColumns.vectors(dataset, getFeaturesCol());
    return fit(
        LazySpark.of(dataset.sparkSession()),
        rows,
        FrameColumns.features(dataset.schema(), getFeaturesCol()),
        started);
  }

  /** Fits rows that never were a DataFrame, which spares the command line Spark SQL's start-up. */
  @Internal
  public M fitRows(LazySpark spark, JavaRDD<Vector> rows, Schema columns) {
    return fit(spark, rows, columns, System.nanoTime());
  }

  private M fit(LazySpark spark, JavaRDD<Vector> rows, Schema columns, long started) {
    return new EstimatorFit<>(this, spark, started).run(rows, columns).setParent(this);
  }

  @Override
  public E copy(ParamMap extra) {
    SviEstimator<E, M> copy = defaultCopy(extra);
    copy.vocabulary = vocabulary;
    copy.initialModel = initialModel;
    copy.listener = listener;
    copy.isCopy = true;
    return copy.self();
  }

  @Override
  public MLWriter write() {
    return Persistence.writer(this);
  }

  @Override
  public void save(String path) throws IOException {
    write().save(path);
  }

  @SuppressWarnings("unchecked") // Every subclass names itself as E.
  private E self() {
    return (E) this;
  }
}
