package sparksvi.internal.python;

import com.fasterxml.jackson.databind.node.ArrayNode;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.Json;
import sparksvi.internal.bayes.DrawStatistics;
import sparksvi.internal.mixed.MixedFit.GroupEffect;
import sparksvi.ml.BayesianModel;
import sparksvi.ml.FittedMixedModel;

/** Hands Python a posterior's long lists in one call each. */
public final class PosteriorValues {
  private PosteriorValues() {}

  public static String summary(BayesianModel model, @Nullable String variable) {
    return Json.MAPPER
        .valueToTree(variable == null ? model.summary() : model.summary(variable))
        .toString();
  }

  /** Takes a record, or a list or a map of values. */
  public static String json(Object value) {
    return Json.MAPPER.valueToTree(value).toString();
  }

  /** Each group's effect as an array, in the order of the columns of {@code groupEffects}. */
  public static String groupEffects(FittedMixedModel model) {
    ArrayNode lines = Json.MAPPER.createArrayNode();
    for (GroupEffect effect : model.mixedFit().groupEffects()) {
      DrawStatistics of = effect.statistics();
      ArrayNode line =
          lines.addArray().add(effect.grouping()).add(effect.level()).add(effect.term());
      line.add(of.mean()).add(of.sd()).add(of.lower()).add(of.upper());
    }
    return lines.toString();
  }

  public static void writeDraws(FittedMixedModel model, String parameter, String file)
      throws IOException {
    NumberFiles.writeRows(List.of(model.draws(parameter)), file);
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
