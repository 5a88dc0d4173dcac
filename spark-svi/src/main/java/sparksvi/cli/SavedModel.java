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

  String path() {
    return path;
  }

  /** Loads the model, through the session that is running. */
  SviModel<?> load() {
    return SviModel.loadAny(path);
  }

  FactorModel<?> loadFactors() {
    if (load() instanceof FactorModel<?> model) {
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
    if (steps != null) {
      model.setInferenceSteps(steps);
    }
    return align(input.reader(spark).allow(ModelKind.valuesFor(model)), model);
  }

  static MatrixReader align(MatrixReader reader, SviModel<?> model) {
    String[] names = model.vocabulary();
    return reader.alignTo(model.numFeatures(), names.length == 0 ? null : List.of(names));
  }
}
