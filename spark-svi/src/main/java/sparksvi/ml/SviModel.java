package sparksvi.ml;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.MapPartitionsFunction;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;
import sparksvi.internal.engine.InferencePass;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.spark.LocalStates;
import sparksvi.internal.spark.RowCheck;

/**
 * A fitted posterior over a model's global latents.
 *
 * <p>{@link #transform} infers each row's own latents with the globals frozen, in one pass with no
 * shuffle. A row's output depends only on the model and that row.
 *
 * @param <M> the model itself, which setters return
 */
public abstract class SviModel<M extends SviModel<M>> extends Model<M>
    implements ColumnParams<M>, FitParams, MLWritable {
  private static final long serialVersionUID = 1L;

  private final String uid;

  /** Null only while the model is being loaded, since its Params say what weights to expect. */
  private @Nullable Fitted fitted;

  private transient @Nullable Broadcast<float[][]> broadcast;
  private transient @Nullable SparkContext broadcastContext;

  SviModel(String uid) {
    this.uid = uid;
    ParamSupport.setColumnDefaults(this);
    ParamSupport.setFitDefaults(this);
  }

  abstract Design design();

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
    return fitted().columns().size();
  }

  /** The names of the data's columns; empty if they have none. */
  public String[] vocabulary() {
    return fitted().columns().names().toArray(String[]::new);
  }

  /** Returns a copy whose columns have these names, such as a CountVectorizerModel's words. */
  public M withVocabulary(String... words) {
    return copy(ParamMap.empty())
        .holding(new Fitted(fitted().state(), fitted().columns().withNames(List.of(words))));
  }

  public TrainingSummary summary() {
    return new TrainingSummary(fitted().state().progress());
  }

  /** Whether the model holds what {@code keepTrainingState} asks for. */
  public boolean hasTrainingState() {
    return fitted().state().locals() != null;
  }

  /**
   * Frees the training state on the executors, which copies of this model share. The posterior is
   * unchanged.
   */
  public void releaseTrainingState() {
    LocalStates locals = fitted().state().locals();
    if (locals != null) {
      locals.release();
      fitted = new Fitted(fitted().state().withoutTrainingState(), fitted().columns());
    }
  }

  @Override
  public StructType transformSchema(StructType schema) {
    int size = Schemas.features(schema, getFeaturesCol()).size();
    if (size >= 0 && size != numFeatures()) {
      throw new BadInputException(
          "Column '%s' has vectors of size %d, and the model needs %d. Prepare it as for the fit."
              .formatted(getFeaturesCol(), size, numFeatures()));
    }
    return Schemas.withOutputs(schema, design().outputs(numFeatures()));
  }

  @Override
  public Dataset<Row> transform(Dataset<?> dataset) {
    StructType schema = transformSchema(dataset.schema());
    int features = dataset.schema().fieldIndex(getFeaturesCol());
    MapPartitionsFunction<Row, Row> mapper =
        new BlockMapper<Row, Row>(
            scorerSource(dataset.sparkSession().sparkContext()),
            row -> Schemas.vector(row, features),
            appending(design().outputs(numFeatures())));
    Dataset<Row> mapped = dataset.toDF().mapPartitions(mapper, Encoders.row(schema));
    return Schemas.restoreMetadata(mapped, schema);
  }

  @Override
  public M copy(ParamMap extra) {
    M copy = blank().holding(fitted()).setParent(parent());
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
        + (fitted == null ? "" : ", numFeatures=" + numFeatures());
  }

  @SuppressWarnings("unchecked") // Every subclass names itself as M.
  M holding(Fitted fit) {
    fitted = fit;
    return (M) this;
  }

  Fitted fitted() {
    if (fitted == null) {
      throw new IllegalStateException(uid + " has not been fitted");
    }
    return fitted;
  }

  BlockModel blockModel() {
    return design().model(fitted().state().progress().data());
  }

  boolean isGaussian() {
    return Methods.estimator(this).isGaussian();
  }

  /** The weights are broadcast once for each context, and go when the model is collected. */
  synchronized Scorer.Source scorerSource(SparkContext context) {
    if (broadcast == null || !context.equals(broadcastContext)) {
      float[][] weights = InferencePass.message(fitted().state().globals());
      broadcast = JavaSparkContext.fromSparkContext(context).broadcast(weights);
      broadcastContext = context;
    }
    Design design = design();
    return new Scorer.Source(
        blockModel(),
        Methods.of(this, design),
        broadcast,
        numFeatures(),
        getInferenceSteps(),
        rowCheck(this, design));
  }

  static RowCheck rowCheck(ColumnParams<?> stage, Design design) {
    return new RowCheck(
        design.domain(),
        stage.getAllowMissing(),
        stage.getHandleInvalid().equals("skip"),
        design.maxValue());
  }

  /** Adds the outputs' values to each row. */
  static BlockMapper.BlockWork<Row, Row> appending(List<Output> outputs) {
    return scorer -> {
      List<Output.ColumnValues> columns =
          outputs.stream().map(output -> output.source().open(scorer)).toList();
      return (rows, data) -> {
        InferredRows inferred = scorer.infer(data);
        List<List<?>> added = new ArrayList<>();
        columns.forEach(column -> added.add(column.of(inferred)));
        return inferred.map(index -> append(rows.get(index), added, index));
      };
    };
  }

  private static Row append(Row row, List<List<?>> columns, int index) {
    Object[] values = new Object[row.size() + columns.size()];
    for (int i = 0; i < values.length; i++) {
      values[i] = i < row.size() ? row.get(i) : columns.get(i - row.size()).get(index);
    }
    return RowFactory.create(values);
  }
}
