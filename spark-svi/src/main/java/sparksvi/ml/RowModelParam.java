package sparksvi.ml;

import com.fasterxml.jackson.annotation.JsonAutoDetect.Visibility;
import com.fasterxml.jackson.annotation.PropertyAccessor;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import org.apache.spark.ml.param.Param;
import sparksvi.BadInputException;
import sparksvi.model.custom.RowModel;

/** Saves a {@link RowModel} as its class name and its fields, never as a serialized object. */
final class RowModelParam extends Param<RowModel> {
  private static final long serialVersionUID = 1L;
  private static final ObjectMapper JSON =
      new ObjectMapper().disable(SerializationFeature.FAIL_ON_EMPTY_BEANS);

  /** Going by getters, an ordinary class would lose a private setting without a word. */
  private static final ObjectMapper BY_FIELDS =
      JSON.copy()
          .setVisibility(PropertyAccessor.GETTER, Visibility.NONE)
          .setVisibility(PropertyAccessor.IS_GETTER, Visibility.NONE)
          .setVisibility(PropertyAccessor.FIELD, Visibility.ANY);

  RowModelParam(String owner) {
    super(owner, "rowModel", "the latents, log joint and gradient of the model to fit");
  }

  /**
   * It makes sure that the model can be read back, so that a fit does not end in a useless save.
   */
  @Override
  public String jsonEncode(RowModel model) {
    JsonNode settings = mapper(model.getClass()).valueToTree(model);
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
      if (!RowModel.class.isAssignableFrom(type)) {
        throw new BadInputException(
            name + " is not a RowModel. Load the model with the jar that fitted it.");
      }
      return mapper(type).treeToValue(saved.required("settings"), type.asSubclass(RowModel.class));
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

  private static ObjectMapper mapper(Class<?> type) {
    return type.isRecord() ? JSON : BY_FIELDS;
  }
}
