package sparksvi.ml;

import java.io.IOException;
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
import sparksvi.internal.mixed.MixedFit;
import sparksvi.internal.mixed.MixedSettings;
import sparksvi.internal.regression.MixedFrameFit;
import sparksvi.internal.settings.Settings;
import sparksvi.internal.spark.SparkVersion;

/**
 * A Bayesian regression with groups, from a formula in lme4's notation.
 *
 * <pre>{@code
 * FittedMixedModel model = new MixedModel()
 *     .setFormula("bought ~ price * promo + (1 + price | shop) + (1 | user)")
 *     .setFamily("binomial")
 *     .fit(visits);
 * System.out.println(model.table());
 * }</pre>
 *
 * <p>Terms, levels and names are R's. Text and booleans are factors, whose first level is the
 * baseline. A binomial response is 0 or 1, a boolean, text whose second level is a success, {@code
 * cbind(successes, failures)}, or a proportion with its trials as weights. Rows with a null or NaN,
 * and columns that repeat earlier ones, are dropped with a note.
 *
 * <p>The default priors are weak, and follow the data's scales. They are normal for the
 * coefficients, exponential for the deviations and uniform for the correlations. The fit's table
 * prints each of them.
 */
public final class MixedModel extends Estimator<FittedMixedModel>
    implements MixedParams<MixedModel>, MLWritable {
  private static final long serialVersionUID = 1L;

  private final String uid;
  private transient @Nullable FitListener listener;

  public MixedModel() {
    this(Identifiable.randomUID("mixedModel"));
  }

  public MixedModel(String uid) {
    SparkVersion.requireServed();
    this.uid = uid;
    StageParams.apply(MixedSettings.TABLE, this);
  }

  public static MLReader<MixedModel> read() {
    return Persistence.reader(MixedModel.class, MixedModel::new);
  }

  public static MixedModel load(String path) {
    return read().load(path);
  }

  @Override
  public String uid() {
    return uid;
  }

  public MixedModel setFormula(String value) {
    return StageParams.with(this, formula(), value);
  }

  /** One of gaussian, which is the default, binomial, poisson and negative-binomial. */
  public MixedModel setFamily(String value) {
    return StageParams.with(this, family(), value);
  }

  /**
   * A Gaussian row's variance is sigma squared over its weight. A binomial response that is a
   * proportion has its weight for its trials. Any other row counts as often as its weight says. A
   * row of weight 0 is not fitted.
   */
  public MixedModel setWeightCol(String value) {
    return StageParams.with(this, weightCol(), value);
  }

  /**
   * Replaces default priors, as in {@code coefficients = normal(0, 1); price = normal(-1, 0.5);
   * sd(1|shop) = exponential(2)}. Each is on the scale of the summary, and the most specific wins.
   *
   * <ul>
   *   <li>A coefficient's name, a term's, or {@code coefficients} for all but the intercept, take
   *       {@code normal(location, scale)}, {@code student_t(degrees, location, scale)}, {@code
   *       cauchy} or {@code flat()}. So do {@code (Intercept)}, and {@code intercept} for its value
   *       where each column is at its mean.
   *   <li>A name such as {@code sd(1|g)}, {@code sd} for all of those, {@code sigma} and {@code
   *       dispersion} take {@code exponential(rate)}, {@code half_normal(scale)}, {@code
   *       half_student_t(degrees, scale)}, {@code half_cauchy}, {@code log_normal}, {@code
   *       gamma(shape, rate)} or {@code inverse_gamma(shape, scale)}.
   *   <li>{@code cor(g)}, or {@code cor} for all groupings, takes {@code lkj(concentration)}.
   * </ul>
   */
  public MixedModel setPriors(String value) {
    return StageParams.with(this, priors(), value);
  }

  public MixedModel setMaxIter(int value) {
    return StageParams.with(this, maxIter(), value);
  }

  public MixedModel setNumPartitions(int value) {
    return StageParams.with(this, numPartitions(), value);
  }

  public MixedModel setSeed(long value) {
    return StageParams.with(this, seed(), value);
  }

  public MixedModel setCheckpointDir(String value) {
    return StageParams.with(this, checkpointDir(), value);
  }

  public MixedModel setResume(boolean value) {
    return StageParams.with(this, resume(), value);
  }

  /** Sets who is told of each pass. It is copied with the estimator, but not saved. */
  public MixedModel setListener(FitListener value) {
    listener = value;
    return this;
  }

  @Override
  public StructType transformSchema(StructType schema) {
    return MixedFrameFit.schema(schema, StageParams.settings(this));
  }

  /**
   * Reads the frame a few times, so cache one that is costly to make. A posterior that fails its
   * checks is returned all the same, and is warned of.
   */
  @Override
  public FittedMixedModel fit(Dataset<?> dataset) {
    Settings settings = StageParams.settings(this);
    MixedFit fit = MixedFrameFit.run(dataset, settings, BayesianEstimator.monitor(listener));
    FittedMixedModel model = StageParams.apply(settings, new FittedMixedModel(uid).holding(fit));
    model.diagnostics().warnings().forEach(Notes::warn);
    return model.setParent(this);
  }

  @Override
  public MixedModel copy(ParamMap extra) {
    MixedModel copy = defaultCopy(extra);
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
}
