package sparksvi.ml;

import java.io.IOException;
import java.util.Objects;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.Notes;
import sparksvi.internal.bayes.BayesFit;
import sparksvi.internal.bayes.BayesSettings;
import sparksvi.internal.fields.FrameFit;
import sparksvi.internal.fields.FramePredictions;
import sparksvi.internal.posterior.InferenceMonitor;
import sparksvi.internal.settings.Settings;
import sparksvi.internal.spark.SparkVersion;
import sparksvi.model.ModelSpec;

/**
 * Finds the posterior of a {@link ModelSpec}, with its correlations, and checks it. There is no
 * step size to choose and no column to scale. The fit caches its input by itself.
 */
public final class BayesianEstimator extends Estimator<BayesianModel>
    implements BayesianParams<BayesianEstimator>, MLWritable {
  private static final long serialVersionUID = 1L;

  private final String uid;
  private transient @Nullable FitListener listener;

  public BayesianEstimator() {
    this(Identifiable.randomUID("bayesianEstimator"));
  }

  public BayesianEstimator(String uid) {
    SparkVersion.requireServed();
    this.uid = uid;
    StageParams.apply(BayesSettings.TABLE, this);
  }

  public static MLReader<BayesianEstimator> read() {
    return Persistence.reader(BayesianEstimator.class, BayesianEstimator::new);
  }

  public static BayesianEstimator load(String path) {
    return read().load(path);
  }

  @Override
  public String uid() {
    return uid;
  }

  public BayesianEstimator setModelSpec(ModelSpec value) {
    return StageParams.with(this, modelSpec(), value.toJson());
  }

  public BayesianEstimator setPriorOnly(boolean value) {
    return StageParams.with(this, priorOnly(), value);
  }

  public BayesianEstimator setMaxIter(int value) {
    return StageParams.with(this, maxIter(), value);
  }

  public BayesianEstimator setNumPartitions(int value) {
    return StageParams.with(this, numPartitions(), value);
  }

  public BayesianEstimator setSeed(long value) {
    return StageParams.with(this, seed(), value);
  }

  public BayesianEstimator setCheckpointDir(String value) {
    return StageParams.with(this, checkpointDir(), value);
  }

  public BayesianEstimator setResume(boolean value) {
    return StageParams.with(this, resume(), value);
  }

  /** Sets who is told of each pass. It is copied with the estimator, but not saved. */
  public BayesianEstimator setListener(FitListener value) {
    listener = value;
    return this;
  }

  @Override
  public StructType transformSchema(StructType schema) {
    Settings settings = StageParams.settings(this);
    return FramePredictions.schemaBeforeFit(BayesSettings.graph(settings), settings, schema);
  }

  /** A posterior that fails its checks is returned all the same, and is warned of. */
  @Override
  public BayesianModel fit(Dataset<?> dataset) {
    Settings settings = StageParams.settings(this);
    BayesFit fit = FrameFit.run(dataset, settings, monitor(listener));
    BayesianModel model = StageParams.apply(settings, new BayesianModel(uid).holding(fit));
    model.diagnostics().warnings().forEach(Notes::warn);
    return model.setParent(this);
  }

  @Override
  public BayesianEstimator copy(ParamMap extra) {
    BayesianEstimator copy = defaultCopy(extra);
    copy.listener = listener;
    return copy;
  }

  @Override
  public MLWriter write() {
    return Persistence.writer(this);
  }

  @Override
  public void save(String path) throws IOException {
    write().save(path);
  }

  static InferenceMonitor monitor(@Nullable FitListener listener) {
    long started = System.nanoTime();
    FitListener heard = Objects.requireNonNullElse(listener, point -> {});
    return (passes, elbo) -> {
      double seconds = (System.nanoTime() - started) / 1e9;
      if (Double.isNaN(elbo)) {
        heard.onWarmStart(seconds);
      } else {
        heard.onProgress(new TracePoint(passes, seconds, elbo));
      }
    };
  }
}
