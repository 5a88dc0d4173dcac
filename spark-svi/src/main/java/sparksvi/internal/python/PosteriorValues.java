package sparksvi.internal.python;

import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.Json;
import sparksvi.ml.BayesianModel;

/** Hands Python a posterior's long lists in one call each. */
public final class PosteriorValues {
  private PosteriorValues() {}

  public static String summary(BayesianModel model, @Nullable String variable) {
    return Json.MAPPER
        .valueToTree(variable == null ? model.summary() : model.summary(variable))
        .toString();
  }

  public static String diagnostics(BayesianModel model) {
    return Json.MAPPER.valueToTree(model.diagnostics()).toString();
  }

  /** Each variable's groups and shape. */
  public static String axes(BayesianModel model) {
    return Json.MAPPER.valueToTree(model.quantities().axes()).toString();
  }

  public static void writeDraws(BayesianModel model, String variable, String file)
      throws IOException {
    NumberFiles.writeRows(List.of(model.draws(variable)), file);
  }
}
