package sparksvi.internal.regression;

import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.struct;
import static org.apache.spark.sql.functions.when;
import static org.apache.spark.sql.types.DataTypes.DoubleType;
import static sparksvi.internal.regression.EncodedFrame.OBSERVED;
import static sparksvi.internal.regression.EncodedFrame.ORIGIN;
import static sparksvi.internal.regression.EncodedFrame.REPEATS;
import static sparksvi.internal.regression.EncodedFrame.UNIT;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.Notes;
import sparksvi.internal.bayes.BayesFit;
import sparksvi.internal.bayes.BayesSettings;
import sparksvi.internal.fields.FramePredictions;
import sparksvi.internal.formula.RegressionFormula;
import sparksvi.internal.mixed.MixedEncoder.RowUse;
import sparksvi.internal.mixed.MixedFamily;
import sparksvi.internal.mixed.MixedFields;
import sparksvi.internal.mixed.MixedFit;
import sparksvi.internal.mixed.MixedPlan;
import sparksvi.internal.mixed.MixedScores;
import sparksvi.internal.mixed.MixedSettings;
import sparksvi.internal.regression.EncodedFrame.Encoded;
import sparksvi.internal.score.FrameColumns;
import sparksvi.internal.score.OutputColumn;
import sparksvi.internal.settings.Setting;
import sparksvi.internal.settings.Settings;

/** Has the language predict a frame's encoded rows, and brings that to the response's scale. */
public final class MixedPredictions {
  private static final List<String> STATISTICS =
      List.of("mean", "sd", "lower", "upper", "meanLower", "meanUpper");

  private final BayesFit posterior;
  private final MixedPlan plan;
  private final Settings settings;

  /** A column that can be added. */
  private enum MixedOutput {
    PREDICTION(BayesSettings.PREDICTION_COL),
    PREDICTIVE(BayesSettings.PREDICTIVE_COL),
    DRAWS(BayesSettings.DRAWS_COL),
    HELD_OUT(BayesSettings.HELD_OUT_COL);

    @SuppressWarnings("ImmutableEnumChecker") // A setting never changes.
    final Setting<String> setting;

    MixedOutput(Setting<String> setting) {
      this.setting = setting;
    }

    static List<MixedOutput> wanted(Settings settings) {
      return Arrays.stream(values()).filter(each -> !settings.get(each.setting).isEmpty()).toList();
    }

    DataType type() {
      return switch (this) {
        case PREDICTION -> DoubleType;
        case PREDICTIVE ->
            DataTypes.createStructType(
                STATISTICS.stream()
                    .map(name -> DataTypes.createStructField(name, DoubleType, true))
                    .toList());
        case DRAWS -> DataTypes.createArrayType(DoubleType, true);
        case HELD_OUT ->
            DataTypes.createStructType(
                Arrays.stream(OutputColumn.HELD_OUT.fieldNames())
                    .map(name -> DataTypes.createStructField(name, DoubleType, true))
                    .toList());
      };
    }

    /** The name of the engine's own column. */
    String inner() {
      return "mixed model's " + setting.name();
    }
  }

  public MixedPredictions(MixedFit fit, Settings settings) {
    posterior = fit.posterior();
    plan = fit.plan();
    this.settings = settings;
  }

  static StructType withOutputs(StructType input, Settings settings) {
    StructType schema = input;
    for (MixedOutput output : MixedOutput.wanted(settings)) {
      schema =
          FrameColumns.withOutput(
              schema,
              DataTypes.createStructField(settings.get(output.setting), output.type(), true));
    }
    return schema;
  }

  public StructType schema(StructType input) {
    require(input, MixedOutput.wanted(settings));
    return withOutputs(input, settings);
  }

  public Dataset<Row> transform(Dataset<?> data) {
    schema(data.schema());
    List<MixedOutput> outputs = MixedOutput.wanted(settings);
    Encoded predicted = predict(data, outputs);
    List<Column> columns = new ArrayList<>(List.of(functions.col("*")));
    outputs.forEach(output -> columns.add(value(output).as(settings.get(output.setting))));
    return predicted
        .frame()
        .select(columns.toArray(Column[]::new))
        .drop(predicted.added().toArray(String[]::new));
  }

  /** Has the {@link MixedScores#COLUMNS}. */
  public Dataset<Row> compared(Dataset<?> data) {
    List<MixedOutput> outputs = List.of(MixedOutput.PREDICTIVE, MixedOutput.HELD_OUT);
    require(data.schema(), outputs);
    List<Column> values =
        List.of(
            OBSERVED,
            statistic("mean"),
            statistic("lower"),
            statistic("upper"),
            when(OBSERVED.isNotNull(), logDensity()),
            REPEATS,
            plan.hasTrials() ? FrameColumns.column(MixedFields.TRIALS) : lit(1.0));
    return predict(data, outputs)
        .frame()
        .select(
            IntStream.range(0, values.size())
                .mapToObj(k -> values.get(k).as(MixedScores.COLUMNS.get(k)))
                .toArray(Column[]::new));
  }

  public MixedScores scores(Dataset<?> data) {
    MixedFamily family = plan.family();
    double origin = family == MixedFamily.GAUSSIAN ? plan.shift() : 0;
    MixedScores scores;
    try {
      scores =
          FormulaFrame.source(compared(data), MixedScores.COLUMNS)
              .summarize(() -> new MixedScores(family, origin));
    } catch (Exception failure) { // Scala throws checked exceptions without declaring them.
      Optional<BadInputException> bad = BadInputException.behind(failure);
      if (bad.isPresent()) {
        throw bad.get();
      }
      throw failure;
    }
    if (scores.rows() == 0) {
      throw new BadInputException("No row can be scored. Give some that have no missing value.");
    } else if (scores.dropped() > 0) {
      Notes.note(
          "The scores leave out %s with a missing value, a weight of 0 or no trials."
              .formatted(Messages.count(scores.dropped(), "row")));
    }
    return scores;
  }

  /** A column that is not needed is still used if it is there, as the weights and trials are. */
  private void require(StructType schema, List<MixedOutput> outputs) {
    RegressionFormula formula = plan.request().parse();
    List<String> computed =
        Stream.concat(formula.variables().stream(), formula.offsets().stream())
            .flatMap(variable -> variable.names().stream())
            .toList();
    List<String> predictors = plan.request().predictors();
    boolean isScored = outputs.contains(MixedOutput.HELD_OUT);
    boolean readsResponse = isScored || plan.hasTrials();
    for (String name : plan.coding().columns()) {
      boolean isWeight = name.equals(plan.request().weightCol());
      boolean isRead = List.of(schema.fieldNames()).contains(name) && (isWeight || readsResponse);
      if (isScored || isRead || predictors.contains(name)) {
        boolean isLabel = formula.groupingColumns().contains(name) && !computed.contains(name);
        FormulaFrame.require(schema, plan.coding(), name, isLabel);
      }
    }
  }

  private Encoded predict(Dataset<?> data, List<MixedOutput> outputs) {
    RowUse use = outputs.contains(MixedOutput.HELD_OUT) ? RowUse.SCORE : RowUse.PREDICT;
    Encoded encoded = EncodedFrame.of(data, plan, use);
    Settings engine = MixedSettings.ofEngine(settings, "");
    List<String> added = new ArrayList<>(encoded.added());
    for (MixedOutput output : outputs) {
      engine = engine.with(output.setting.name(), output.inner());
      added.add(output.inner());
    }
    FramePredictions language = new FramePredictions(posterior.graph(), posterior.slots(), engine);
    return new Encoded(language.transform(posterior, encoded.frame()), added);
  }

  private Column value(MixedOutput output) {
    Column inner = FrameColumns.column(output.inner());
    return switch (output) {
      case PREDICTION -> rescaled(inner);
      case PREDICTIVE ->
          when(
              ORIGIN.isNotNull(),
              struct(
                  STATISTICS.stream()
                      .map(name -> statistic(name).as(name))
                      .toArray(Column[]::new)));
      case DRAWS ->
          when(
              ORIGIN.isNotNull(),
              functions.transform(
                  inner.getField(MixedFields.RESPONSE), MixedPredictions::rescaled));
      case HELD_OUT ->
          when(
              OBSERVED.isNotNull(),
              struct(logDensity().multiply(REPEATS).as("logProbability"), REPEATS.as("size")));
    };
  }

  private static Column statistic(String name) {
    Column inner =
        FrameColumns.column(MixedOutput.PREDICTIVE.inner())
            .getField(MixedFields.RESPONSE)
            .getField(name);
    return name.equals("sd") ? inner.multiply(UNIT) : rescaled(inner);
  }

  /** A density, unlike a count's probability, depends on the unit. */
  private Column logDensity() {
    return FrameColumns.column(MixedOutput.HELD_OUT.inner())
        .getField("logProbability")
        .minus(Math.log(plan.unit()));
  }

  private static Column rescaled(Column inner) {
    return ORIGIN.plus(inner.multiply(UNIT));
  }
}
