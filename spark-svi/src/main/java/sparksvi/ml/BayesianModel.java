package sparksvi.ml;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;
import sparksvi.Internal;
import sparksvi.internal.Messages;
import sparksvi.internal.bayes.BayesFit;
import sparksvi.internal.bayes.BayesSettings;
import sparksvi.internal.bayes.SharedQuantities;
import sparksvi.internal.fields.FramePredictions;
import sparksvi.internal.posterior.Diagnosis;
import sparksvi.internal.posterior.Doubt;
import sparksvi.internal.spark.SparkVersion;

/**
 * The posterior that a {@link BayesianEstimator} found. Its {@code transform} predicts rows, of
 * known groups or new ones, lazily and with no shuffle.
 */
public final class BayesianModel extends Model<BayesianModel>
    implements BayesianParams<BayesianModel>, MLWritable {
  private static final long serialVersionUID = 1L;

  private final String uid;
  private final Map<String, List<Estimate>> summaries = new ConcurrentHashMap<>();
  private @Nullable BayesFit fit;

  /** Has no posterior. Spark Connect finds models through ServiceLoader, which demands it. */
  @Internal
  public BayesianModel() {
    this("");
  }

  BayesianModel(String uid) {
    SparkVersion.requireServed();
    this.uid = uid;
    StageParams.apply(BayesSettings.TABLE, this);
  }

  public static MLReader<BayesianModel> read() {
    return Persistence.reader(BayesianModel.class, BayesianModel::new);
  }

  public static BayesianModel load(String path) {
    return read().load(path);
  }

  @Override
  public String uid() {
    return uid;
  }

  /** Whether the posterior can be trusted, and if not, why. */
  public Diagnostics diagnostics() {
    return diagnostics(fit().diagnosis());
  }

  static Diagnostics diagnostics(Diagnosis found) {
    return new Diagnostics(
        found.doubts().isEmpty(),
        found.doubts().stream().map(Doubt::message).toList(),
        found.doubts().stream().flatMap(doubt -> doubt.variables().stream()).distinct().toList(),
        found.passes(),
        found.paretoK(),
        found.effectiveDraws(),
        found.logEvidence());
  }

  /** Each element of each variable and derived value that is global or belongs to groups. */
  public List<Estimate> summary() {
    return quantities().axes().stream().flatMap(axes -> summary(axes.name()).stream()).toList();
  }

  /** The elements of one of them, group by group, and a matrix row by row. */
  public List<Estimate> summary(String variable) {
    return summaries.computeIfAbsent(
        variable,
        unused ->
            quantities()
                .summary(
                    variable,
                    (name, of) -> new Estimate(name, of.mean(), of.sd(), of.lower(), of.upper())));
  }

  /** One line of the summary, such as {@code beta[0]}. */
  public Estimate estimate(String name) {
    List<Estimate> elements = summary(name.split("\\[", 2)[0]);
    return elements.stream()
        .filter(each -> each.name().equals(name))
        .findFirst()
        .orElseThrow(
            () ->
                new BadInputException(
                    "The summary has no %s. Choose among %s."
                        .formatted(
                            Messages.quote(name),
                            Messages.list(elements.stream().map(Estimate::name).toList()))));
  }

  /**
   * For each element of {@link #summary(String)}, its draws. The draws at one index, over all the
   * variables, are one draw of the joint posterior.
   */
  public double[][] draws(String variable) {
    return quantities().draws(variable);
  }

  @Override
  public StructType transformSchema(StructType schema) {
    return predictions().schema(schema);
  }

  @Override
  public Dataset<Row> transform(Dataset<?> dataset) {
    FramePredictions predictions = predictions();
    predictions.schema(dataset.schema());
    return predictions.transform(fit(), dataset);
  }

  @Override
  public BayesianModel copy(ParamMap extra) {
    return copyValues(new BayesianModel(uid).holding(fit()), extra).setParent(parent());
  }

  @Override
  public MLWriter write() {
    return Persistence.writer(this);
  }

  @Override
  public void save(String path) throws IOException {
    write().save(path);
  }

  /** What the Python package needs beyond the summary. */
  @Internal
  public SharedQuantities quantities() {
    return new SharedQuantities(fit());
  }

  BayesianModel holding(BayesFit fitted) {
    fit = fitted;
    return this;
  }

  BayesFit fit() {
    return Objects.requireNonNull(fit, "The model has no posterior");
  }

  private FramePredictions predictions() {
    return new FramePredictions(fit().graph(), fit().slots(), StageParams.settings(this));
  }
}
