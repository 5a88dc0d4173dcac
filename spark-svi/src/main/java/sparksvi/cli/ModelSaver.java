package sparksvi.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.commons.lang3.exception.ExceptionUtils;
import sparksvi.internal.fs.Locations;
import sparksvi.internal.fs.OutputPath;
import sparksvi.internal.fs.UnplacedException;
import sparksvi.ml.SviModel;

/** Saves a fit that has just finished, somewhere else if need be. */
final class ModelSaver {
  /** What a saved model's folder holds, in any format. */
  static final String FILES = "metadata|data|weights\\.npz|locals|fit\\.json|columns\\.json";

  private ModelSaver() {}

  /** If the target fails, it throws an exception that says where the model is. */
  static void save(SviModel<?> model, OutputPath target) throws IOException {
    try {
      target.write(draft -> model.write().saveImpl(draft.toString()));
    } catch (Exception failure) { // Scala throws SparkException without declaring it.
      if (failure instanceof UnplacedException unplaced && unplaced.isDraftWhole()) {
        throw unplaced;
      }
      String reason =
          String.valueOf(ExceptionUtils.getRootCause(failure).getMessage())
              .lines()
              .findFirst()
              .orElse("");
      throw new IOException(
          "Cannot save to %s: %s. %s"
              .formatted(Locations.show(target.path()), reason, rescue(model)),
          failure);
    }
  }

  /** Saves the weights alone, which needs neither the target's file system nor the executors. */
  private static String rescue(SviModel<?> model) {
    try {
      Path folder = Files.createTempDirectory("svi-").resolve("model");
      model.withoutTrainingState().save("file:" + folder);
      return "The model is in " + folder;
    } catch (IOException | RuntimeException e) {
      return "Saving it to the temporary folder failed too: " + e.getMessage();
    }
  }
}
