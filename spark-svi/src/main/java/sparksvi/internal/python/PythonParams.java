package sparksvi.internal.python;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import scala.Option;
import sparksvi.BadInputException;
import sparksvi.internal.Json;

/**
 * Keeps a stage's Params equal to those of its Python twin. PySpark's own way would replace the
 * defaults that a model was saved with by today's.
 */
public final class PythonParams {
  private PythonParams() {}

  /** The jar's version, which must be the Python package's. */
  public static String version() {
    return String.valueOf(PythonParams.class.getPackage().getImplementationVersion());
  }

  /** Returns the stage's values and its defaults, as they would be saved. */
  public static String read(Params stage) throws JsonProcessingException {
    ObjectNode json = Json.MAPPER.createObjectNode();
    ObjectNode values = json.putObject("paramMap");
    ObjectNode defaults = json.putObject("defaultParamMap");
    for (Param<?> each : stage.params()) {
      Param<Object> param = stage.getParam(each.name());
      put(param, stage.get(param), values);
      put(param, stage.getDefault(param), defaults);
    }
    return json.toString();
  }

  /** Sets the Params of a JSON object, and clears all others. */
  public static void write(Params stage, String json) throws JsonProcessingException {
    JsonNode values = Json.MAPPER.readTree(json);
    for (Param<?> param : stage.params()) {
      if (values.has(param.name())) {
        set(stage, param, values.get(param.name()));
      } else {
        stage.clear(param);
      }
    }
  }

  private static <T> void put(Param<T> param, Option<T> value, ObjectNode json)
      throws JsonProcessingException {
    if (value.isDefined()) {
      json.set(param.name(), Json.MAPPER.readTree(param.jsonEncode(value.get())));
    }
  }

  private static <T> void set(Params stage, Param<T> param, JsonNode json) {
    try {
      stage.set(param, param.jsonDecode(json.toString()));
    } catch (IllegalArgumentException invalid) {
      String shown = json.isTextual() ? json.asText() : json.toString();
      throw new BadInputException(
          param.name() + " cannot be " + shown + ". It is " + param.doc() + ".", invalid);
    }
  }
}
