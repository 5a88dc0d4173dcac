package sparksvi.cli;

import java.util.List;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import sparksvi.BadInputException;
import sparksvi.io.InputMatrix;
import sparksvi.io.MatrixReader;
import sparksvi.ml.FactorModel;
import sparksvi.ml.SviModel;
import sparksvi.ml.VariationalAutoencoderModel;

/** The flag of every command that starts from a saved model. */
final class SavedModel {
  static final String STEPS_HELP =
      "Gradient steps that infer each row. Default: as the model was saved with.";

  @Option(
      names = "--load",
      required = true,
      paramLabel = "MODEL_DIR",
      description = "The saved model.")
  private String path;

  @Option(
      names = "--max-value",
      paramLabel = "X",
      description = "vae: the value of a white pixel in new rows. Default: as in the fit.")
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
    if (model instanceof VariationalAutoencoderModel autoencoder) {
      return autoencoder.setMaxValue(maxValue);
    }
    throw new BadInputException("--max-value applies to a vae model alone. Leave it out.");
  }

  FactorModel<?> loadFactors() {
    return requireFactors(load());
  }

  FactorModel<?> requireFactors(SviModel<?> loaded) {
    if (loaded instanceof FactorModel<?> model) {
      return model;
    }
    throw new BadInputException(
        path + " has no factors. This command needs a def or beta-gamma model.");
  }

  /** Readies a model for the rows of {@code --input}, and returns a reader that fits them to it. */
  static MatrixReader prepare(
      SviModel<?> model, InputOptions input, SparkSession spark, @Nullable Integer steps) {
    model.setFeaturesCol(InputMatrix.FEATURES);
    model.setAllowMissing(input.allowsMissing());
    model.setHandleInvalid("error");
    if (model instanceof VariationalAutoencoderModel autoencoder) {
      refuse(steps, "--inference-steps");
      if (input.binarizes()) {
        autoencoder.setMaxValue(1);
      }
    } else if (steps != null) {
      model.setInferenceSteps(steps);
    }
    return align(input.reader(spark).allow(ModelKind.valuesFor(model)), model);
  }

  /** Throws if this flag, which only the other models take, has a value. */
  static void refuse(@Nullable Object value, String flag) {
    if (value != null) {
      throw new BadInputException(flag + " does not apply to a vae model. Leave it out.");
    }
  }

  static MatrixReader align(MatrixReader reader, SviModel<?> model) {
    String[] names = model.vocabulary();
    return reader.alignTo(model.numFeatures(), names.length == 0 ? null : List.of(names));
  }
}
