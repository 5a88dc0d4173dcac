package sparksvi.ml;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import org.apache.spark.ml.param.Param;
import sparksvi.BadInputException;
import sparksvi.model.custom.RowModel;

/** Saves a {@link RowModel} as its class name and its properties, never as a serialized object. */
final class RowModelParam extends Param<RowModel> {
  private static final long serialVersionUID = 1L;
  private static final ObjectMapper JSON =
      new ObjectMapper().disable(SerializationFeature.FAIL_ON_EMPTY_BEANS);

  RowModelParam(String owner) {
    super(owner, "rowModel", "the latents, log joint and gradient of the model to fit");
  }

  /**
   * It makes sure that the model can be read back, so that a fit does not end in a useless save.
   */
  @Override
  public String jsonEncode(RowModel model) {
    JsonNode settings = JSON.valueToTree(model);
    String json =
        JSON.createObjectNode()
            .put("class", model.getClass().getName())
            .set("settings", settings)
            .toString();
    jsonDecode(json);
    return json;
  }

  @Override
  public RowModel jsonDecode(String json) {
    try {
      JsonNode saved = JSON.readTree(json);
      String name = saved.required("class").asText();
      // Nothing of a class runs until it is known to be a RowModel.
      Class<?> type = Class.forName(name, false, Thread.currentThread().getContextClassLoader());
      return JSON.treeToValue(saved.required("settings"), type.asSubclass(RowModel.class));
    } catch (ClassNotFoundException e) {
      throw new BadInputException(
          "The model's class, " + e.getMessage() + ", is missing. Add its jar.", e);
    } catch (JsonProcessingException e) {
      throw new BadInputException(
          "The row model "
              + json
              + " cannot be read from JSON. Make it a public record of plain settings.",
          e);
    }
  }
}
