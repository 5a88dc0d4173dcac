package sparksvi.internal.python;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import sparksvi.internal.Json;
import sparksvi.ml.Factor;
import sparksvi.ml.SviModel;
import sparksvi.ml.TracePoint;

/** The long lists that a model has, as JSON. A field is named after the method that gives it. */
public final class ModelFacts {
  private ModelFacts() {}

  public static String vocabulary(SviModel<?> model) throws JsonProcessingException {
    return Json.MAPPER.writeValueAsString(model.vocabulary());
  }

  public static SviModel<?> withVocabulary(SviModel<?> model, String json)
      throws JsonProcessingException {
    return model.withVocabulary(PythonValues.strings(json));
  }

  public static String trace(SviModel<?> model) {
    ArrayNode points = Json.MAPPER.createArrayNode();
    model.summary().trace().forEach(point -> points.add(json(point)));
    return points.toString();
  }

  /** The sum of the training data's entries. */
  public static double trainingTotal(SviModel<?> model) {
    return model.fitted().progress().data().total();
  }

  public static String factors(List<Factor> factors) {
    ArrayNode list = Json.MAPPER.createArrayNode();
    factors.forEach(factor -> list.add(json(factor)));
    return list.toString();
  }

  static ObjectNode json(TracePoint point) {
    return Json.MAPPER
        .createObjectNode()
        .put("iteration", point.iteration())
        .put("seconds", point.seconds())
        .put("elbo", point.elbo());
  }

  private static ObjectNode json(Factor factor) {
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
