package sparksvi.ml;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLReader;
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
import sparksvi.internal.Messages;
import sparksvi.internal.bayes.DrawStatistics;
import sparksvi.internal.formula.Coding;
import sparksvi.internal.formula.ColumnType;
import sparksvi.internal.formula.RegressionFormula;
import sparksvi.internal.mixed.MixedFit;
import sparksvi.internal.mixed.MixedLegend.NamedParameter;
import sparksvi.internal.mixed.MixedScores;
import sparksvi.internal.mixed.MixedSettings;
import sparksvi.internal.mixed.MixedTable;
import sparksvi.internal.regression.MixedPredictions;
import sparksvi.internal.spark.SparkVersion;

/** The posterior that a {@link MixedModel} found. */
public final class FittedMixedModel extends Model<FittedMixedModel>
    implements MixedParams<FittedMixedModel>, MLWritable {
  private static final long serialVersionUID = 1L;

  private final String uid;
  private @Nullable MixedFit fit;
  private volatile @Nullable List<Estimate> summary;

  /** Has no posterior. Spark Connect finds models through ServiceLoader, which demands it. */
  @Internal
  public FittedMixedModel() {
    this("");
  }

  FittedMixedModel(String uid) {
    SparkVersion.requireServed();
    this.uid = uid;
    StageParams.apply(MixedSettings.TABLE, this);
  }

  public static MLReader<FittedMixedModel> read() {
    return Persistence.reader(FittedMixedModel.class, FittedMixedModel::new);
  }

  public static FittedMixedModel load(String path) {
    return read().load(path);
  }

  @Override
  public String uid() {
    return uid;
  }

  /** The fit as text, in the order of lme4's summary, with its priors and its verdict. */
  public String table() {
    return MixedTable.of(mixedFit());
  }

  /**
   * The coefficients under R's names. Then for each term of groups, {@code sd(1|g)}, {@code
   * sd(x|g)} and {@code cor(1,x|g)}. Last is a Gaussian's {@code sigma}, or a negative binomial's
   * {@code dispersion}, with which the variance is {@code mean + mean^2 / dispersion}.
   */
  public List<Estimate> summary() {
    List<Estimate> known = summary;
    if (known == null) {
      List<String> names = names();
      List<DrawStatistics> all = mixedFit().statistics();
      known = IntStream.range(0, all.size()).mapToObj(k -> line(names.get(k), all.get(k))).toList();
      summary = known;
    }
    return known;
  }

  /** The fixed effects, with which the summary starts. */
  public List<Estimate> coefficients() {
    return List.copyOf(summary().subList(0, mixedFit().plan().fixed().size()));
  }

  /** One line of the summary. */
  public Estimate estimate(String name) {
    return summary().get(place(name));
  }

  /** Of one line of the summary. The draws at one index, over all lines, are one joint draw. */
  public double[] draws(String name) {
    return mixedFit().draws()[place(name)];
  }

  /** The prior of each line of the summary, in order. */
  public Map<String, String> priorsUsed() {
    Map<String, String> priors = new LinkedHashMap<>();
    mixedFit().legend().parameters().forEach(each -> priors.put(each.name(), each.prior()));
    return priors;
  }

  /** Whether the posterior can be trusted, and if not, why. */
  public Diagnostics diagnostics() {
    return BayesianModel.diagnostics(mixedFit().diagnosis());
  }

  /**
   * How each group departs from the fixed effects, as lme4's {@code ranef} has it. The columns are
   * grouping, level, term, mean, sd, q05 and q95.
   */
  public Dataset<Row> groupEffects() {
    StructType schema = new StructType();
    for (String name : List.of("grouping", "level", "term")) {
      schema = schema.add(name, "string", false);
    }
    for (String name : List.of("mean", "sd", "q05", "q95")) {
      schema = schema.add(name, "double", false);
    }
    List<Row> rows = mixedFit().groupEffects().stream().map(FittedMixedModel::row).toList();
    return SparkSession.active().createDataFrame(rows, schema);
  }

  /** The rows that were fitted, which those of weight 0 are not. */
  public long numRows() {
    return mixedFit().plan().rows();
  }

  /** The rows that the fit dropped for a missing value. */
  public long numDroppedRows() {
    return mixedFit().plan().droppedRows();
  }

  /** How many groups each grouping has, in the formula's order. */
  public Map<String, Integer> numGroups() {
    return mixedFit().groupCounts();
  }

  /** Scores the predictions of rows that have their responses, and any weights. */
  public MixedEvaluation evaluate(Dataset<?> dataset) {
    MixedScores scores = predictions().scores(dataset);
    return new MixedEvaluation(
        scores.rows(),
        scores.dropped(),
        scores.logDensity(),
        scores.rmse(),
        scores.meanAbsoluteError(),
        scores.rSquared(),
        scores.coverage(),
        scores.accuracy(),
        scores.auc(),
        scores.poissonDeviance());
  }

  @Override
  public StructType transformSchema(StructType schema) {
    return predictions().schema(schema);
  }

  /**
   * Predicts the formula's left side, lazily and with no shuffle. A group that the fit never saw is
   * drawn from the population of groups, and a row with a missing predictor gets nulls.
   *
   * <p>A binomial prediction is a share of successes. The interval of a new observation is for the
   * row's own trials, or for a Gaussian its own weight, if the frame has them, and otherwise for 1.
   */
  @Override
  public Dataset<Row> transform(Dataset<?> dataset) {
    return predictions().transform(dataset);
  }

  @Override
  public FittedMixedModel copy(ParamMap extra) {
    return copyValues(new FittedMixedModel(uid).holding(mixedFit()), extra).setParent(parent());
  }

  @Override
  public MLWriter write() {
    return Persistence.writer(this);
  }

  @Override
  public void save(String path) throws IOException {
    write().save(path);
  }

  /** Each column that the fit read, in order, as "number", "boolean" or "text". */
  @Internal
  public Map<String, String> inputColumns() {
    Coding coding = mixedFit().plan().coding();
    Map<String, String> columns = new LinkedHashMap<>();
    for (ColumnType type : coding.types()) {
      String kind = type == ColumnType.DATE ? "text" : type.name().toLowerCase(Locale.ROOT);
      columns.put(coding.columns().get(columns.size()), kind);
    }
    return columns;
  }

  /** Each row's response beside its prediction, in the {@link MixedScores#COLUMNS}. */
  @Internal
  public Dataset<Row> compared(Dataset<?> dataset) {
    return predictions().compared(dataset);
  }

  @Internal
  public MixedFit mixedFit() {
    return Objects.requireNonNull(fit, "The model has no posterior");
  }

  FittedMixedModel holding(MixedFit fitted) {
    fit = fitted;
    return this;
  }

  private MixedPredictions predictions() {
    return new MixedPredictions(mixedFit(), StageParams.settings(this));
  }

  private List<String> names() {
    return mixedFit().legend().parameters().stream().map(NamedParameter::name).toList();
  }

  private int place(String name) {
    int place = names().indexOf(name);
    if (place < 0) {
      throw new BadInputException(
          "The summary has no %s. %s"
              .formatted(Messages.quote(name), RegressionFormula.advice(name, names())));
    }
    return place;
  }

  private static Estimate line(String name, DrawStatistics of) {
    return new Estimate(name, of.mean(), of.sd(), of.lower(), of.upper());
  }

  private static Row row(MixedFit.GroupEffect effect) {
    DrawStatistics of = effect.statistics();
    return RowFactory.create(
        effect.grouping(),
        effect.level(),
        effect.term(),
        of.mean(),
        of.sd(),
        of.lower(),
        of.upper());
  }
}
