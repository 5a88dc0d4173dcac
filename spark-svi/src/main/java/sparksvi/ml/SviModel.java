package sparksvi.ml;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.ml.Model;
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
import sparksvi.internal.data.ColumnMatch;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.engine.FitMethod;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.posterior.LatentState;
import sparksvi.internal.score.Alignment;
import sparksvi.internal.score.OutputColumn;
import sparksvi.internal.score.RowSampler;
import sparksvi.internal.score.Schemas;
import sparksvi.internal.score.ScorerSetup;
import sparksvi.internal.spark.LocalStates;
import sparksvi.internal.spark.RowCheck;
import sparksvi.internal.spark.SparkVersion;
import sparksvi.internal.stage.StageAccess;
import sparksvi.internal.store.ModelContents;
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

  static {
    StageAccess.installForModels(ModelInsides::new);
  }

  private final String uid;

  /** Null only while the model is being loaded, since its Params say what weights to expect. */
  private @Nullable ModelContents contents;

  private transient @Nullable Broadcast<LatentState[]> broadcast;
  private transient @Nullable SparkContext broadcastContext;

  SviModel(String uid) {
    SparkVersion.requireServed();
    this.uid = uid;
    ParamSupport.setColumnDefaults(this);
    ParamSupport.setFitDefaults(this);
  }

  abstract ParamBinding binding();

  /** Returns a model of this kind and uid, with default Params and no fit. */
  abstract M blank();

  /** Loads a saved model of any kind. */
  public static SviModel<?> loadAny(String path) {
    return Persistence.anyModelReader().load(path);
  }

  @Override
  public final String uid() {
    return uid;
  }

  /** The number of columns in the data. */
  public int numFeatures() {
    return contents().columns().size();
  }

  /** The names of the data's columns; empty if they have none. */
  public String[] vocabulary() {
    return contents().columns().names().toArray(String[]::new);
  }

  /** Returns a copy whose columns have these names, such as a CountVectorizerModel's words. */
  public M withVocabulary(String... words) {
    return copy(ParamMap.empty())
        .holding(
            new ModelContents(contents().state(), contents().columns().withNames(List.of(words))));
  }

  public TrainingSummary summary() {
    return new TrainingSummary(contents().state().progress());
  }

  /** Whether the model holds what {@code keepTrainingState} asks for. */
  public boolean hasTrainingState() {
    return contents().state().locals() != null;
  }

  /**
   * Frees the training state on the executors, which copies of this model share. The posterior is
   * unchanged.
   */
  public void releaseTrainingState() {
    LocalStates locals = contents().state().locals();
    if (locals != null) {
      locals.release();
      contents = new ModelContents(contents().state().withoutTrainingState(), contents().columns());
    }
  }

  @Override
  public StructType transformSchema(StructType schema) {
    // It throws if the columns cannot be the model's.
    ColumnMatch.of(
        Schemas.features(schema, getFeaturesCol()),
        contents().columns(),
        Schemas.place(getFeaturesCol()));
    return Schemas.withOutputs(schema, binding().spec().outputs(numFeatures()));
  }

  @Override
  public Dataset<Row> transform(Dataset<?> dataset) {
    return transformWith(dataset, List.of());
  }

  /** Adds further columns after those that the Params ask for. */
  Dataset<Row> transformWith(Dataset<?> dataset, List<OutputColumn> further) {
    transformSchema(dataset.schema());
    List<OutputColumn> outputs = new ArrayList<>(binding().spec().outputs(numFeatures()));
    outputs.addAll(further);
    ScorerSetup setup = scorerSetup(dataset, getFeaturesCol());
    return AppendedColumns.to(dataset, getFeaturesCol(), setup, outputs);
  }

  @Override
  public M copy(ParamMap extra) {
    M copy = blank().holding(contents()).setParent(parent());
    return copyValues(copy, extra);
  }

  @Override
  public MLWriter write() {
    return Persistence.writer(this);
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
        + (contents == null ? "" : ", numFeatures=" + numFeatures());
  }

  @SuppressWarnings("unchecked") // Every subclass names itself as M.
  M holding(ModelContents fit) {
    contents = fit;
    return (M) this;
  }

  ModelContents contents() {
    if (contents == null) {
      throw new IllegalStateException(uid + " has not been fitted");
    }
    return contents;
  }

  BlockModel blockModel() {
    return binding()
        .spec()
        .forColumns(contents().columns())
        .model(trainingData())
        .withLearned(contents().state().progress().priors());
  }

  DataShape trainingData() {
    return contents().state().progress().data();
  }

  FitMethod method() {
    return binding().spec().method(FitSettings.options(this));
  }

  RowCheck rowCheck() {
    return FitSettings.rowCheck(this, binding().spec(), trainingData());
  }

  /** Whether the fit, and not the user, chose the range of the data's values. */
  boolean hasGuessedScale() {
    return false;
  }

  /** Returns the model's own scores of some rows, by name, if it is no factor model and has any. */
  Optional<Function<Dataset<?>, Map<String, Number>>> ownScoring() {
    return Optional.empty();
  }

  /** Draws new rows into {@code featuresCol}. The model must have a sampler. */
  Dataset<Row> sampleRows(long numRows, long seed) {
    if (numRows < 0) {
      throw new BadInputException("Cannot draw " + numRows + " rows. Ask for 0 or more.");
    }
    SparkSession spark = SparkSession.active();
    ScorerSetup setup = scorerSetup(spark.sparkContext(), rowCheck());
    RowSampler sampler = binding().spec().sampler().orElseThrow();
    JavaRDD<Row> rows =
        spark
            .range(numRows)
            .javaRDD()
            .mapPartitions(numbers -> sampler.rows(setup, seed, numbers))
            .map(values -> RowFactory.create(Vectors.dense(values).compressed()));
    return spark.createDataFrame(
        rows, new StructType().add(Schemas.vectorField(getFeaturesCol(), numFeatures())));
  }

  /** Returns the check of a column's rows, which also gives them the model's columns. */
  RowCheck rowCheck(Dataset<?> dataset, String column) {
    return new Alignment(rowCheck(), contents().columns()).of(dataset, column);
  }

  ScorerSetup scorerSetup(Dataset<?> dataset, String column) {
    return scorerSetup(dataset.sparkSession().sparkContext(), rowCheck(dataset, column));
  }

  /** The weights are broadcast once for each context, and go when the model is collected. */
  private synchronized ScorerSetup scorerSetup(SparkContext context, RowCheck check) {
    if (broadcast == null || !context.equals(broadcastContext)) {
      LatentState[] weights = contents().state().withoutTrainingState().globals();
      broadcast = JavaSparkContext.fromSparkContext(context).broadcast(weights);
      broadcastContext = context;
    }
    return new ScorerSetup(
        blockModel(),
        method(),
        broadcast,
        numFeatures(),
        getInferenceSteps(),
        check,
        hasGuessedScale());
  }
}
