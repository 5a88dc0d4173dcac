package sparksvi.internal.models.custom;

import com.fasterxml.jackson.annotation.JsonAutoDetect.Visibility;
import com.fasterxml.jackson.annotation.PropertyAccessor;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import sparksvi.BadInputException;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.data.Domain;
import sparksvi.internal.data.Schema;
import sparksvi.internal.language.ModelGraph;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.PriorValues;
import sparksvi.internal.models.traced.Outline;
import sparksvi.internal.models.traced.TracedModel;
import sparksvi.internal.settings.FitSettings;
import sparksvi.internal.settings.Setting;
import sparksvi.internal.settings.Settings;
import sparksvi.internal.settings.Values;
import sparksvi.model.custom.RowModel;
import sparksvi.model.custom.Variable;

/**
 * The settings of a user's own model. It saves a {@link RowModel} as its class name and its fields,
 * never as a serialized object, and a traced model as its steps.
 */
public final class CustomSettings implements Values<RowModel> {
  public static final Setting<RowModel> ROW_MODEL =
      new Setting<>(
          "rowModel",
          Setting.Effect.FIT,
          new CustomSettings(),
          null,
          "the latents, log joint and gradient of the model to fit");
  public static final Setting<String> MODEL_SPEC =
      new Setting<>(
          "modelSpec",
          Setting.Effect.FIT,
          Values.TEXT,
          null,
          "the model to fit, as the JSON of its traced steps");
  public static final Settings TABLE =
      FitSettings.TABLE.plus(
          ROW_MODEL, MODEL_SPEC, FitSettings.FEATURES_COL.derivedBy(CustomSettings::featuresCol));

  private static final long serialVersionUID = 1L;
  private static final ObjectMapper JSON =
      new ObjectMapper().disable(SerializationFeature.FAIL_ON_EMPTY_BEANS);

  /** Going by getters, an ordinary class would lose a private setting without a word. */
  private static final ObjectMapper BY_FIELDS =
      JSON.copy()
          .setVisibility(PropertyAccessor.GETTER, Visibility.NONE)
          .setVisibility(PropertyAccessor.IS_GETTER, Visibility.NONE)
          .setVisibility(PropertyAccessor.FIELD, Visibility.ANY);

  private CustomSettings() {}

  public static BlockModel model(
      Settings settings, Schema columns, DataShape data, PriorValues learned) {
    return isTraced(settings)
        ? TracedModel.of(outline(settings).graph(), data)
        : new RowModelAdapter(settings.get(ROW_MODEL), data.columns());
  }

  /** Returns the size of the first local variable, or 0 if there is none or the data decides. */
  public static int width(Settings settings) {
    if (isTraced(settings)) {
      return outline(settings).latentWidth();
    }
    return settings.get(ROW_MODEL).locals().stream().mapToInt(Variable::size).findFirst().orElse(0);
  }

  public static Domain domain(Settings settings) {
    return isTraced(settings) ? outline(settings).domain() : Domain.REALS;
  }

  @Override
  public Class<RowModel> type() {
    return RowModel.class;
  }

  @Override
  public boolean include(RowModel model) {
    return true;
  }

  /**
   * It makes sure that the model can be read back, so that a fit does not end in a useless save.
   */
  @Override
  public JsonNode toJson(RowModel model) {
    JsonNode settings = mapper(model.getClass()).valueToTree(model);
    JsonNode json =
        JSON.createObjectNode().put("class", model.getClass().getName()).set("settings", settings);
    fromJson(json);
    return json;
  }

  @Override
  public RowModel fromJson(JsonNode saved) {
    try {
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
              + saved
              + " cannot be read from JSON. Make it a public record of plain settings.",
          e);
    }
  }

  private static boolean isTraced(Settings settings) {
    boolean isTraced = settings.isSet(MODEL_SPEC);
    if (isTraced == settings.isSet(ROW_MODEL)) {
      throw new BadInputException(
          isTraced
              ? "Both modelSpec and rowModel are set. Set only one of them."
              : "The estimator has no model to fit. Call setModelSpec or setRowModel.");
    }
    return isTraced;
  }

  private static Outline outline(Settings settings) {
    return new Outline(ModelGraph.fromJson(settings.get(MODEL_SPEC)));
  }

  /** Unless it is set, it is the field that a traced model names. */
  private static String featuresCol(Settings settings) {
    return settings.isSet(MODEL_SPEC) && !settings.isSet(FitSettings.FEATURES_COL)
        ? outline(settings).field()
        : settings.given(FitSettings.FEATURES_COL);
  }

  private static ObjectMapper mapper(Class<?> type) {
    return type.isRecord() ? JSON : BY_FIELDS;
  }
}
