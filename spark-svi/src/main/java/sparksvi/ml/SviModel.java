package sparksvi.ml;

import java.io.IOException;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.commons.collections4.ListUtils;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;
import sparksvi.Internal;
import sparksvi.internal.data.ColumnMatch;
import sparksvi.internal.data.RowCheck;
import sparksvi.internal.data.Schema;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.fitted.Fitted;
import sparksvi.internal.fitted.ModelKind;
import sparksvi.internal.fs.LazySpark;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.score.FrameColumns;
import sparksvi.internal.score.OutputColumn;
import sparksvi.internal.score.ScorerSetup;
import sparksvi.internal.spark.LocalStates;
import sparksvi.internal.spark.SparkVersion;
import sparksvi.internal.transform.AppendedColumns;

/**
 * A fitted posterior over a model's global latents.
 *
 * <p>{@link #transform} infers each row's own latents with the globals frozen, in one pass with no
 * shuffle. A row's output depends only on the model and that row. Other columns are left as they
 * are. Where the data's columns and the model's both have names, they are matched by name, and a
 * row that has values only in columns which the model lacks gets NaN.
 *
 * @param <M> the model itself, which setters return
 */
public abstract class SviModel<M extends SviModel<M>> extends Model<M>
    implements ColumnParams<M>, FitParams, MLWritable {
  private static final long serialVersionUID = 1L;

  private final String uid;
  final ModelKind kind;

  /** Null only until a fit or a load has filled the model in. */
  private @Nullable Fitted fitted;

  /** They are tied to this SparkContext, so a serialized model goes without. */
  private transient @Nullable LocalStates locals;

  private transient @Nullable Broadcast<LatentState[]> broadcast;
  private transient @Nullable SparkContext broadcastContext;

  SviModel(String uid, ModelKind kind) {
    SparkVersion.requireServed();
    this.uid = uid;
    this.kind = kind;
    StageParams.apply(kind.table, this);
  }

  /** Loads a saved model of any kind. */
  public static SviModel<?> loadAny(String path) {
    return Persistence.loadAny(path);
  }

  @Override
  public final String uid() {
    return uid;
  }

  /** The number of columns in the data. */
  public int numFeatures() {
    return fitted().schema().size();
  }

  /** The names of the data's columns; empty if they have none. */
  public String[] vocabulary() {
    return fitted().schema().names().toArray(String[]::new);
  }

  /** Returns a copy whose columns have these names, such as a CountVectorizerModel's words. */
  public M withVocabulary(String... words) {
    return copyHolding(fitted().withVocabulary(List.of(words)), locals);
  }

  public TrainingSummary summary() {
    return new TrainingSummary(fitted().progress());
  }

  /** Returns the model, under its Params as they are now, for inference with no Spark. */
  public LocalModel toLocal() {
    return new LocalModel(fitted());
  }

  /** Whether the model holds what {@code keepTrainingState} asks for. */
  public boolean hasTrainingState() {
    return locals != null;
  }

  /**
   * Frees the training state on the executors, which copies of this model share. The posterior is
   * unchanged.
   */
  public void releaseTrainingState() {
    if (locals != null) {
      locals.release();
      locals = null;
      fitted = fitted().withoutMemory();
    }
  }

  @Override
  public StructType transformSchema(StructType schema) {
    // It throws if the columns cannot be the model's.
    ColumnMatch.of(
        FrameColumns.features(schema, getFeaturesCol()),
        fitted().schema(),
        FrameColumns.place(getFeaturesCol()));
    return FrameColumns.withOutputs(schema, outputs());
  }

  @Override
  public Dataset<Row> transform(Dataset<?> dataset) {
    return transformWith(dataset, List.of());
  }

  @Override
  public M copy(ParamMap extra) {
    return copyValues(copyHolding(fitted(), locals), extra);
  }

  @Override
  public MLWriter write() {
    return Persistence.writer(this);
  }

  /** Returns a writer that starts Spark SQL only if there is training state to save. */
  @Internal
  public MLWriter write(LazySpark spark) {
    return Persistence.writer(this, spark);
  }

  @Override
  public void save(String path) throws IOException {
    write().save(path);
  }

  @Override
  public String toString() {
    return getClass().getSimpleName()
        + ": uid="
        + uid
        + (fitted == null ? "" : ", numFeatures=" + numFeatures());
  }

  /** Returns the value that the stage wraps, under the Params that say how to use it. */
  @Internal
  public Fitted fitted() {
    if (fitted == null) {
      throw new IllegalStateException(uid + " has not been fitted");
    }
    return fitted.using(StageParams.settings(this));
  }

  /** The training rows' latents, if the model kept its training state. */
  @Internal
  public @Nullable LocalStates locals() {
    return locals;
  }

  /** Returns a copy that holds the posterior alone. */
  @Internal
  public M withoutTrainingState() {
    M copy = copyHolding(fitted().withoutMemory(), null);
    copy.clear(keepTrainingState());
    return copy;
  }

  /** Adds further columns after those that the Params ask for. */
  @Internal
  public Dataset<Row> transformWith(Dataset<?> dataset, List<OutputColumn> further) {
    transformSchema(dataset.schema());
    List<OutputColumn> outputs = ListUtils.union(outputs(), further);
    return AppendedColumns.to(
        dataset, getFeaturesCol(), scorerSetup(dataset, getFeaturesCol()), outputs);
  }

  /** Readies tasks to score a column, whose rows they give the model's columns. */
  @Internal
  public ScorerSetup scorerSetup(Dataset<?> dataset, String column) {
    SparkContext context = dataset.sparkSession().sparkContext();
    // A stream's rows cannot be measured beforehand.
    Supplier<JavaRDD<Vector>> rows =
        () ->
            dataset.isStreaming()
                ? JavaSparkContext.fromSparkContext(context).emptyRDD()
                : FrameColumns.vectors(dataset, column);
    Schema data = FrameColumns.features(dataset.schema(), column);
    return scorerSetup(
        context,
        ScorerSetup.align(
            fitted().rowCheck(),
            data,
            fitted().schema(),
            FrameColumns.place(column),
            context,
            rows));
  }

  /** Returns a model with default Params and no fit. */
  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"}) // M is the kind's class.
  static <M extends SviModel<?>> M blank(ModelKind kind, String uid) {
    SviModel<?> model =
        switch (kind) {
          case DEF -> new SparseGammaDEFModel(uid);
          case BETA_GAMMA -> new BetaGammaFactorizationModel(uid);
          case VAE -> new VariationalAutoencoderModel(uid);
          case CUSTOM -> new CustomModel(uid);
        };
    return (M) model;
  }

  @SuppressWarnings("unchecked") // Every subclass names itself as M.
  M holding(Fitted value, @Nullable LocalStates states) {
    fitted = value;
    locals = states;
    return (M) StageParams.apply(value.settings(), this);
  }

  /** Draws new rows into {@code featuresCol}. The model must have a sampler. */
  Dataset<Row> sampleRows(long numRows, long seed) {
    if (numRows < 0) {
      throw new BadInputException("Cannot draw " + numRows + " rows. Ask for 0 or more.");
    }
    SparkSession spark = SparkSession.active();
    ScorerSetup setup = scorerSetup(spark.sparkContext(), fitted().rowCheck());
    JavaRDD<Row> rows =
        spark
            .range(numRows)
            .javaRDD()
            .mapPartitions(numbers -> draw(setup.scorer().sampler(seed), numbers))
            .map(values -> RowFactory.create(Vectors.dense(values).compressed()));
    return spark.createDataFrame(
        rows, new StructType().add(FrameColumns.vectorField(getFeaturesCol(), numFeatures())));
  }

  /** An autoencoder decodes a panel of rows at a time. */
  private static Iterator<double[]> draw(
      Function<List<Long>, List<double[]>> sampler, Iterator<Long> numbers) {
    return Stream.generate(
            () -> IteratorUtils.toList(IteratorUtils.boundedIterator(numbers, Kernels.PANEL)))
        .takeWhile(panel -> !panel.isEmpty())
        .flatMap(panel -> sampler.apply(panel).stream())
        .iterator();
  }

  private List<OutputColumn> outputs() {
    return OutputColumn.of(kind, fitted().settings(), numFeatures());
  }

  private M copyHolding(Fitted value, @Nullable LocalStates states) {
    return SviModel.<M>blank(kind, uid).holding(value, states).setParent(parent());
  }

  /** The weights are broadcast once for each context, and go when the model is collected. */
  private synchronized ScorerSetup scorerSetup(SparkContext context, RowCheck check) {
    if (broadcast == null || !context.equals(broadcastContext)) {
      LatentState[] weights = fitted().withoutMemory().globals();
      broadcast = JavaSparkContext.fromSparkContext(context).broadcast(weights);
      broadcastContext = context;
    }
    return new ScorerSetup(fitted().scorerSpec(), broadcast, check);
  }
}
