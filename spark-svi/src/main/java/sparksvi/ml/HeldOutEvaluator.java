package sparksvi.ml;

import java.io.IOException;
import java.util.Arrays;
import org.apache.spark.ml.evaluation.Evaluator;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.StructField;
import sparksvi.BadInputException;
import sparksvi.internal.score.BlockMapper;
import sparksvi.internal.score.FrameColumns;
import sparksvi.internal.score.OutputColumn;
import sparksvi.internal.settings.Setting;
import sparksvi.internal.settings.Settings;
import sparksvi.internal.settings.Values;
import sparksvi.internal.spark.SparkVersion;

/**
 * Scores a factor model on a part of each row that inference did not see, for CrossValidator and
 * TrainValidationSplit. An evaluator is given only a model's output, so the model must add the
 * column that this reads: call {@code setHeldOutCol("heldOut")} on the estimator.
 */
public final class HeldOutEvaluator extends Evaluator implements MLWritable {
  private static final long serialVersionUID = 1L;

  private static final Setting<String> HELD_OUT_COL =
      new Setting<>(
          "heldOutCol",
          Setting.Effect.USE,
          Values.TEXT,
          "heldOut",
          "the column of held-out scores that the model adds");
  private static final Setting<String> METRIC_NAME =
      new Setting<>(
          "metricName",
          Setting.Effect.USE,
          Values.oneOf("logLikelihood", "perplexity"),
          "logLikelihood",
          "logLikelihood, the mean over hidden tokens or entries, or perplexity, exp of minus that");
  static final Settings TABLE = Settings.NONE.plus(HELD_OUT_COL, METRIC_NAME);

  private final String uid;

  public HeldOutEvaluator() {
    this(Identifiable.randomUID("heldOutEvaluator"));
  }

  public HeldOutEvaluator(String uid) {
    SparkVersion.requireServed();
    this.uid = uid;
    StageParams.apply(TABLE, this);
  }

  public static MLReader<HeldOutEvaluator> read() {
    return Persistence.reader(HeldOutEvaluator.class, HeldOutEvaluator::new);
  }

  public static HeldOutEvaluator load(String path) {
    return read().load(path);
  }

  public Param<String> heldOutCol() {
    return StageParams.param(this, HELD_OUT_COL);
  }

  public String getHeldOutCol() {
    return getOrDefault(heldOutCol());
  }

  public HeldOutEvaluator setHeldOutCol(String value) {
    return StageParams.with(this, heldOutCol(), value);
  }

  public Param<String> metricName() {
    return StageParams.param(this, METRIC_NAME);
  }

  public String getMetricName() {
    return getOrDefault(metricName());
  }

  public HeldOutEvaluator setMetricName(String value) {
    return StageParams.with(this, metricName(), value);
  }

  @Override
  public double evaluate(Dataset<?> dataset) {
    String column = getHeldOutCol();
    if (Arrays.stream(dataset.schema().fields()).noneMatch(this::holdsScores)) {
      throw new BadInputException(
          "There is no column '%s' of held-out scores. Call setHeldOutCol(\"%s\") on the estimator or model."
              .formatted(column, column));
    }
    double[] totals =
        BlockMapper.sum(
            FrameColumns.select(dataset, column)
                .filter(row -> !row.isNullAt(0))
                .map(
                    row ->
                        new double[] {
                          row.getStruct(0).getDouble(0), row.getStruct(0).getDouble(1)
                        }),
            2);
    if (totals[1] == 0) {
      throw new BadInputException(
          "Nothing is held out in these rows. Give the evaluator more data.");
    }
    double mean = totals[0] / totals[1];
    return isLargerBetter() ? mean : Math.exp(-mean);
  }

  @Override
  public boolean isLargerBetter() {
    return getMetricName().equals("logLikelihood");
  }

  @Override
  public String uid() {
    return uid;
  }

  @Override
  public HeldOutEvaluator copy(ParamMap extra) {
    return defaultCopy(extra);
  }

  @Override
  public MLWriter write() {
    return Persistence.writer(this);
  }

  @Override
  public void save(String path) throws IOException {
    write().save(path);
  }

  private boolean holdsScores(StructField field) {
    return field.name().equals(getHeldOutCol())
        && field.dataType().simpleString().equals(OutputColumn.HELD_OUT.simpleString());
  }
}
