package sparksvi.internal.python;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.charset.Charset;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;
import sparksvi.internal.Json;
import sparksvi.ml.Factor;
import sparksvi.ml.SviModel;
import sparksvi.ml.TracePoint;

/**
 * Values on their way to or from Python. A field of JSON is named after the method that gives it.
 */
public final class PythonValues {
  private PythonValues() {}

  /** Takes strings or records, in a list or an array. */
  public static String json(@Nullable Object values) throws JsonProcessingException {
    return Json.MAPPER.writeValueAsString(values);
  }

  public static String[] strings(String json) throws JsonProcessingException {
    return Json.MAPPER.readValue(json, String[].class);
  }

  public static Charset charset(String name) {
    try {
      return Charset.forName(name);
    } catch (IllegalArgumentException unknown) {
      throw new BadInputException(
          "There is no encoding '" + name + "'. Try UTF-8, UTF-16 or windows-1252.", unknown);
    }
  }

  public static String trace(SviModel<?> model) throws JsonProcessingException {
    return json(model.fitted().progress().trace());
  }

  /** The sum of the training data's entries. */
  public static double trainingTotal(SviModel<?> model) {
    return model.fitted().progress().data().total();
  }

  public static String factors(List<Factor> factors) {
    ArrayNode list = Json.MAPPER.createArrayNode();
    factors.forEach(factor -> list.add(describe(factor)));
    return list.toString();
  }

  static ObjectNode describe(TracePoint point) {
    return Json.MAPPER
        .createObjectNode()
        .put("iteration", point.iteration())
        .put("seconds", point.seconds())
        .put("elbo", point.elbo());
  }

  private static ObjectNode describe(Factor factor) {
    ObjectNode json =
        Json.MAPPER
            .createObjectNode()
            .put("layer", factor.layer())
            .put("index", factor.index())
            .put("share", factor.share())
            .put("isLive", factor.isLive())
            .put("direction", factor.direction().name())
            .putNull("parent");
    factor.parent().ifPresent(parent -> json.put("parent", parent));
    factor.label().forEach(json.putArray("label")::add);
    ArrayNode parts = json.putArray("parts");
    for (Factor.Part part : factor.parts()) {
      parts
          .addObject()
          .put("index", part.index())
          .put("name", part.name())
          .put("weight", part.weight())
          .put("stdDev", part.stdDev());
    }
    return json;
  }
}
