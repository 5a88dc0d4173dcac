package sparksvi.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import sparksvi.internal.fs.Locations;
import sparksvi.internal.fs.OutputPath;
import sparksvi.internal.fs.UnplacedException;

/** Saves what {@code svi fit} has found, so that a failure loses none of it. */
final class ModelSaving {
  /** What a saved model's folder holds, of any kind and in any format. */
  private static final String MODEL_FILES =
      "metadata|data|(weights|draws)\\.npz|locals|(fit|columns|posterior|mixed)\\.json";

  private ModelSaving() {}

  static OutputPath claim(Outputs outputs, String location) {
    return outputs.claimFolder("--output", location, MODEL_FILES);
  }

  /**
   * Saves somewhere else if the target fails, and throws an exception that says where.
   *
   * @param onDriver as much of the model as can be saved without the executors
   */
  static void save(MLWriter model, MLWritable onDriver, OutputPath target) throws IOException {
    try {
      target.write(draft -> model.saveImpl(draft.toString()));
    } catch (Exception failure) { // Scala throws SparkException without declaring it.
      if (failure instanceof UnplacedException unplaced && unplaced.isDraftWhole) {
        throw unplaced;
      }
      String reason =
          String.valueOf(ExceptionUtils.getRootCause(failure).getMessage())
              .lines()
              .findFirst()
              .orElse("");
      throw new IOException(
          "Cannot save to %s: %s. %s"
              .formatted(Locations.show(target.path()), reason, rescue(onDriver)),
          failure);
    }
  }

  private static String rescue(MLWritable model) {
    try {
      Path folder = Files.createTempDirectory("svi-").resolve("model");
      model.save("file:" + folder);
      return "The model is in " + folder;
    } catch (IOException | RuntimeException e) {
      return "Saving it to the temporary folder failed too: " + e.getMessage();
    }
  }
}
