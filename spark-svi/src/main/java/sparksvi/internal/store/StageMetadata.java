package sparksvi.internal.store;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Iterator;
import java.util.function.BiConsumer;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import sparksvi.internal.store.format.FormatVersion;

/**
 * MLlib's line of JSON for a stage. Spark's own writer has different signatures in 3.5 and 4.
 * Defaults are saved too, so a model behaves the same after a release changes them.
 */
public final class StageMetadata {
  private StageMetadata() {}

  public static ObjectNode of(Params stage, String sparkVersion) throws JsonProcessingException {
    ObjectNode json = Storage.JSON.createObjectNode();
    json.put("class", stage.getClass().getName());
    json.put("timestamp", System.currentTimeMillis());
    json.put("sparkVersion", sparkVersion);
    json.put("uid", stage.uid());
    ObjectNode values = json.putObject("paramMap");
    ObjectNode defaults = json.putObject("defaultParamMap");
    for (Param<?> param : stage.params()) {
      put(stage, param, values, defaults);
    }
    json.put(FormatVersion.KEY, FormatVersion.CURRENT);
    json.put("libraryVersion", StageMetadata.class.getPackage().getImplementationVersion());
    json.put("javaVersion", System.getProperty("java.version"));
    return json;
  }

  public static void restoreParams(JsonNode metadata, Params stage) {
    forEachParam(metadata.required("defaultParamMap"), stage, stage::setDefault);
    forEachParam(metadata.required("paramMap"), stage, stage::set);
  }

  private static <T> void put(Params stage, Param<T> param, ObjectNode values, ObjectNode defaults)
      throws JsonProcessingException {
    if (stage.isSet(param)) {
      values.set(param.name(), Storage.JSON.readTree(param.jsonEncode(stage.get(param).get())));
    }
    if (stage.hasDefault(param)) {
      defaults.set(
          param.name(), Storage.JSON.readTree(param.jsonEncode(stage.getDefault(param).get())));
    }
  }

  private static void forEachParam(
      JsonNode values, Params stage, BiConsumer<Param<Object>, Object> setter) {
    for (Iterator<String> names = values.fieldNames(); names.hasNext(); ) {
      String name = names.next();
      if (!stage.hasParam(name)) {
        throw new IllegalArgumentException("it sets the unknown Param " + name);
      }
      Param<Object> param = stage.getParam(name);
      setter.accept(param, param.jsonDecode(values.get(name).toString()));
    }
  }
}
