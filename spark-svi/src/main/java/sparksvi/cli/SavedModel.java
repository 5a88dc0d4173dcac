package sparksvi.cli;

import org.apache.spark.ml.param.Param;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import sparksvi.BadInputException;
import sparksvi.internal.stage.ModelView;
import sparksvi.internal.stage.RegisteredModel;
import sparksvi.internal.stage.StageAccess;
import sparksvi.io.InputMatrix;
import sparksvi.io.MatrixReader;
import sparksvi.ml.FactorModel;
import sparksvi.ml.SviModel;

/** The flag of every command that starts from a saved model. */
final class SavedModel {
  static final String STEPS_HELP =
      "Gradient steps that infer each row. Default: as the model was saved with.";

  private static final String MAX_VALUE = "maxValue";

  @Option(
      names = "--load",
      required = true,
      paramLabel = "MODEL_DIR",
      description = "The saved model.")
  private String path;

  @Option(
      names = "--max-value",
      paramLabel = "X",
      description =
          "The value of a white pixel in new rows, for a model that has one. Default: as in the fit.")
  private @Nullable Double maxValue;

  String path() {
    return path;
  }

  /** Loads the model, through the session that is running. */
  SviModel<?> load() {
    SviModel<?> model = SviModel.loadAny(path);
    if (maxValue == null) {
      return model;
    }
    if (!model.hasParam(MAX_VALUE)) {
      throw new BadInputException(
          "--max-value applies to a %s model alone. Leave it out."
              .formatted(ModelFlag.namesOf(kind -> kind.newEstimator().hasParam(MAX_VALUE))));
    }
    ParamFlags.set(model, MAX_VALUE, maxValue);
    return model;
  }

  FactorModel<?> loadFactors() {
    return requireFactors(load());
  }

  FactorModel<?> requireFactors(SviModel<?> loaded) {
    if (loaded instanceof FactorModel<?> model) {
      return model;
    }
    throw new BadInputException(
        "%s has no factors. This command needs a %s model."
            .formatted(
                path,
                ModelFlag.namesOf(kind -> FactorModel.class.isAssignableFrom(kind.modelClass()))));
  }

  /** Readies a model for the rows of {@code --input}, and returns a reader that fits them to it. */
  static MatrixReader prepare(
      SviModel<?> model, InputOptions input, SparkSession spark, @Nullable Integer steps) {
    model.setFeaturesCol(InputMatrix.FEATURES);
    model.setAllowMissing(input.allowsMissing());
    model.setHandleInvalid("error");
    ModelView view = StageAccess.view(model);
    if (!view.takes("inferenceSteps")) {
      refuse(model, steps, "--inference-steps");
    } else if (steps != null) {
      model.setInferenceSteps(steps);
    }
    if (input.binarizes() && model.hasParam(MAX_VALUE)) {
      model.set(MAX_VALUE, 1.0);
    }
    return input.reader(spark).allow(ModelFlag.allowedValues(view)).alignTo(model);
  }

  /** Throws if this flag, which only the other models take, has a value. */
  static void refuse(SviModel<?> model, @Nullable Object value, String flag) {
    if (value != null) {
      throw new BadInputException(
          flag + " does not apply to a " + RegisteredModel.of(model) + " model. Leave it out.");
    }
  }

  /** Turns off every column that the model was saved with. */
  static void clearOutputs(SviModel<?> model) {
    for (Param<?> param : model.params()) {
      if (param.name().endsWith("Col")) {
        model.set(param.name(), "");
      }
    }
  }
}
