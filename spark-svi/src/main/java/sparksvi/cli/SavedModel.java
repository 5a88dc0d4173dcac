package sparksvi.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.ml.param.Param;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import sparksvi.BadInputException;
import sparksvi.internal.fitted.Fitted;
import sparksvi.internal.fitted.ModelKind;
import sparksvi.internal.format.Folder;
import sparksvi.internal.format.SavedFiles;
import sparksvi.internal.fs.LazySpark;
import sparksvi.internal.fs.Locations;
import sparksvi.internal.mixed.MixedSettings;
import sparksvi.internal.store.HadoopFolder;
import sparksvi.io.AllowedValues;
import sparksvi.io.InputMatrix;
import sparksvi.io.MatrixReader;
import sparksvi.ml.FittedMixedModel;
import sparksvi.ml.SviModel;

/** The flag of every command that starts from a saved model. */
final class SavedModel {
  static final String STEPS_HELP =
      "Gradient steps that infer each row. Default: as the model was saved with.";

  static final String COVERAGE_HELP =
      "A mixed model: the probability that an interval has. Default: as saved, usually 0.9.";

  /** What a message calls any model but a mixed one. */
  static final String OF_A_MATRIX = "a model of a matrix";

  private static final String MAX_VALUE = "maxValue";

  /** By name, so that a command with no Spark loads none of its classes. */
  private static final String MIXED_CLASS = "sparksvi.ml.FittedMixedModel";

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

  /** Whether a mixed model is saved there. Whatever else is there, or is not, loading explains. */
  boolean isMixed(SparkOptions spark) {
    Configuration hadoop = spark.isPlainlyLocal(path) ? null : spark.hadoopSettings(path);
    try {
      Folder folder =
          hadoop == null
              ? new Folder.LocalFolder(Path.of(path))
              : new HadoopFolder(Locations.qualified(path, hadoop), hadoop);
      return folder.readJson(SavedFiles.METADATA).path("class").asText().equals(MIXED_CLASS);
    } catch (IOException | RuntimeException e) {
      return false;
    }
  }

  /** Loads a mixed model, through the session that is running. */
  FittedMixedModel loadMixed(@Nullable Double coverage) {
    if (maxValue != null) {
      throw new BadInputException("--max-value does not apply to a mixed model. Leave it out.");
    }
    FittedMixedModel model = FittedMixedModel.load(path);
    if (coverage != null) {
      ParamFlags.with(MixedSettings.TABLE, "coverage", coverage).chosen().forEach(model::set);
    }
    return model;
  }

  /** Refuses a mixed model, for a command that needs factors. */
  void refuseMixed(SparkOptions spark) {
    if (isMixed(spark)) {
      throw new BadInputException(
          "%s is a mixed model, which has no factors. svi inspect --load prints its table, and svi transform its predictions."
              .formatted(path));
    }
  }

  /** Loads the model as a stage, through the session that is running. */
  SviModel<?> load() {
    SviModel<?> model = SviModel.loadAny(path);
    withMaxValue(model.fitted()).settings().chosen().forEach(model::set);
    return model;
  }

  /** Loads the model alone. One of this machine needs no Spark, and in today's format no Hadoop. */
  Fitted loadFitted(SparkOptions spark) {
    if (spark.isPlainlyLocal(path)) {
      try {
        return withMaxValue(SavedFiles.read(new Folder.LocalFolder(Path.of(path))));
      } catch (IOException | RuntimeException e) {
        // Hadoop's reader migrates an earlier format, and explains whatever else is wrong.
      }
    }
    return withMaxValue(HadoopFolder.loadModel(path, spark.hadoopSettings(path)));
  }

  private Fitted withMaxValue(Fitted model) {
    if (maxValue == null) {
      return model;
    }
    if (!model.settings().takes(MAX_VALUE)) {
      throw new BadInputException(
          "--max-value applies to a %s model alone. Leave it out."
              .formatted(namesOf(kind -> kind.table.takes(MAX_VALUE))));
    }
    return model.using(ParamFlags.with(model.settings(), MAX_VALUE, maxValue));
  }

  Fitted requireFactors(Fitted model) {
    if (!model.kind().hasFactors()) {
      throw new BadInputException(
          "%s has no factors. This command needs a %s model."
              .formatted(path, namesOf(ModelKind::hasFactors)));
    }
    return model;
  }

  /** Readies a model for the rows of {@code --input}, and returns a reader that fits them to it. */
  static MatrixReader prepare(
      SviModel<?> model, InputOptions input, SparkSession spark, @Nullable Integer steps) {
    model.setFeaturesCol(InputMatrix.FEATURES);
    model.setAllowMissing(input.allowsMissing());
    model.setHandleInvalid("error");
    ModelKind kind = model.fitted().kind();
    if (!kind.table.takes("inferenceSteps")) {
      refuse(model, steps, "--inference-steps");
    } else if (steps != null) {
      model.setInferenceSteps(steps);
    }
    if (input.binarizes() && model.hasParam(MAX_VALUE)) {
      model.set(MAX_VALUE, 1.0);
    }
    return input.reader(LazySpark.of(spark)).allow(allowedValues(kind)).alignTo(model);
  }

  /** Throws if this flag, which only the other models take, has a value. */
  static void refuse(SviModel<?> model, @Nullable Object value, String flag) {
    if (value != null) {
      throw new BadInputException(
          flag + " does not apply to a " + model.fitted().kind() + " model. Leave it out.");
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

  /** What the reader can check of a model's data, with a better message than the stage's own. */
  static AllowedValues allowedValues(ModelKind kind) {
    return switch (kind.domain) {
      case COUNTS -> AllowedValues.COUNTS;
      case BINARY -> AllowedValues.BINARY;
      case INTENSITIES, REALS -> AllowedValues.ANY;
    };
  }

  /** Names the built-in models that pass a test, for a message. */
  private static String namesOf(Predicate<ModelKind> test) {
    return ModelKind.builtIn().stream()
        .filter(test)
        .map(ModelKind::toString)
        .collect(Collectors.joining(" or "));
  }
}
