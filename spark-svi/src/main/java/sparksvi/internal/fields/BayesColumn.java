package sparksvi.internal.fields;

import static org.apache.spark.sql.types.DataTypes.DoubleType;

import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import sparksvi.BadInputException;
import sparksvi.internal.bayes.BayesSettings;
import sparksvi.internal.bayes.Forecaster;
import sparksvi.internal.bayes.Forecaster.Forecast;
import sparksvi.internal.bayes.LabelledRow;
import sparksvi.internal.bayes.RowOutputs;
import sparksvi.internal.bayes.RowScorer;
import sparksvi.internal.score.OutputColumn;
import sparksvi.internal.settings.Setting;
import sparksvi.internal.settings.Settings;

/** A column that a fitted model of the language can add. */
enum BayesColumn {
  PREDICTION(BayesSettings.PREDICTION_COL),
  PREDICTIVE(BayesSettings.PREDICTIVE_COL),
  DRAWS(BayesSettings.DRAWS_COL),
  HELD_OUT(BayesSettings.HELD_OUT_COL),
  LATENT(BayesSettings.LATENT_COL);

  @SuppressWarnings("ImmutableEnumChecker") // A setting never changes.
  final Setting<String> setting;

  BayesColumn(Setting<String> setting) {
    this.setting = setting;
  }

  /**
   * A default column that the model has nothing for is left out, and one that was set is refused.
   */
  boolean isAdded(Settings settings, RowOutputs outputs) {
    boolean isEmpty =
        switch (this) {
          case PREDICTION -> outputs.firstOutcome() == 0;
          case PREDICTIVE, DRAWS -> outputs.predicted().isEmpty();
          case LATENT -> outputs.latents().isEmpty();
          case HELD_OUT -> false;
        };
    boolean isNamed = !settings.get(setting).isEmpty();
    if (isEmpty && isNamed && settings.isSet(setting)) {
      throw new BadInputException(
          "%s is set, but the model has no %s. Leave it empty."
              .formatted(
                  setting.name(), this == LATENT ? "variable for each row" : "outcome to predict"));
    }
    return isNamed && !isEmpty;
  }

  boolean readsOutcomes() {
    return this == HELD_OUT || this == LATENT;
  }

  DataType type(RowOutputs outputs) {
    return switch (this) {
      case PREDICTION -> outputs.firstOutcome() == 1 ? DoubleType : SQLDataTypes.VectorType();
      case PREDICTIVE ->
          struct(
              outputs.predicted(),
              struct(
                  List.of("mean", "sd", "lower", "upper", "meanLower", "meanUpper"), DoubleType));
      case DRAWS -> struct(outputs.predicted(), DataTypes.createArrayType(DoubleType, false));
      case HELD_OUT -> OutputColumn.HELD_OUT;
      case LATENT -> struct(outputs.latents(), struct(List.of("mean", "sd"), DoubleType));
    };
  }

  Object forecast(Forecaster forecaster, LabelledRow row, int firstOutcome, double coverage) {
    return switch (this) {
      case PREDICTION -> {
        double[] means = forecaster.means(row, firstOutcome);
        yield firstOutcome == 1 ? means[0] : Vectors.dense(means);
      }
      case DRAWS -> RowFactory.create((Object[]) forecaster.draws(row));
      default ->
          RowFactory.create(
              forecaster.forecasts(row, coverage).stream().map(BayesColumn::cell).toArray());
    };
  }

  Object score(RowScorer.RowScore score) {
    return this == HELD_OUT
        ? RowFactory.create(score.logDensity(), 1.0)
        : RowFactory.create(
            IntStream.range(0, score.means().length)
                .mapToObj(k -> RowFactory.create(score.means()[k], score.deviations()[k]))
                .toArray());
  }

  private static Row cell(Forecast each) {
    return RowFactory.create(
        each.value().mean(),
        each.value().sd(),
        each.value().lower(),
        each.value().upper(),
        each.expected().lower(),
        each.expected().upper());
  }

  private static StructType struct(List<String> names, DataType type) {
    return DataTypes.createStructType(
        names.stream().map(name -> DataTypes.createStructField(name, type, false)).toList());
  }
}
