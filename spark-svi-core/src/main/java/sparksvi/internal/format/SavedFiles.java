package sparksvi.internal.format;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.lang.reflect.RecordComponent;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import sparksvi.BadInputException;
import sparksvi.internal.Json;
import sparksvi.internal.data.Schema;
import sparksvi.internal.data.Tokenization;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.fit.FactorUse;
import sparksvi.internal.fit.FitProgress;
import sparksvi.internal.fitted.Fitted;
import sparksvi.internal.fitted.ModelKind;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.settings.Settings;

/**
 * Saves and loads the files that docs/saving.md describes. The JSON has the names of the components
 * of {@link FitProgress} and {@link Schema}, so renaming one changes the format.
 */
public final class SavedFiles {
  /** Raise it with any change to what is saved, and have {@link Migration} read the last one. */
  public static final int VERSION = 3;

  public static final String METADATA = "metadata/part-00000";
  public static final String PROGRESS = "fit.json";
  public static final String COLUMNS = "columns.json";
  public static final String WEIGHTS = "weights.npz";

  private static final String VERSION_KEY = "formatVersion";

  private SavedFiles() {}

  /** Turns any failure to read a path into a message for the user. */
  public static <T> T orDamaged(String path, Callable<T> reading) {
    try {
      return reading.call();
    } catch (BadInputException e) {
      throw e;
    } catch (Exception e) {
      String reason = String.valueOf(e.getMessage()).lines().findFirst().orElse("");
      throw new BadInputException(path + " is damaged: " + reason + ". Restore it from a copy.", e);
    }
  }

  /** Returns MLlib's line of JSON for a stage, whose own writer differs between Spark 3.5 and 4. */
  public static ObjectNode metadata(
      String className, String uid, Settings settings, String sparkVersion) {
    ObjectNode json = Json.MAPPER.createObjectNode();
    json.put("class", className).put("timestamp", System.currentTimeMillis());
    json.put("sparkVersion", sparkVersion).put("uid", uid);
    settings.writeTo(json);
    json.put(VERSION_KEY, VERSION);
    json.put("libraryVersion", SavedFiles.class.getPackage().getImplementationVersion());
    return json.put("javaVersion", System.getProperty("java.version"));
  }

  /**
   * Reads that line, which must be of one of these classes.
   *
   * @param expected what a message calls them
   */
  public static JsonNode readMetadata(Folder folder, String expected, Collection<String> classes)
      throws IOException {
    if (!folder.has(METADATA)) {
      String fault =
          folder.has("metadata")
              ? METADATA + ". A pipeline's stages are in its stages folder."
              : "metadata folder. Check the path.";
      throw new BadInputException(
          "%s is not a saved %s: it has no %s".formatted(folder, expected, fault));
    }
    JsonNode metadata = folder.readJson(METADATA);
    String className = metadata.required("class").asText();
    if (!classes.contains(className)) {
      throw new BadInputException(
          "%s holds a %s, not a %s. Load it with that class."
              .formatted(folder, className, expected));
    }
    version(metadata, folder);
    return metadata;
  }

  /** Writes all of a model but its metadata, which comes last so that it marks a whole one. */
  public static void write(Folder folder, Fitted fitted) throws IOException {
    writeFit(folder, fitted.model(), fitted.globals(), fitted.progress());
    writeColumns(folder, fitted.schema());
  }

  public static void writeColumns(Folder folder, Schema schema) throws IOException {
    folder.writeJson(COLUMNS, flattened(schema, "tokenization"));
  }

  /** Reads the columns of the stage that has this metadata. */
  public static Schema readColumns(Folder folder, JsonNode metadata) throws IOException {
    ObjectNode columns = (ObjectNode) folder.readJson(COLUMNS);
    Migration.columns(columns, version(metadata, folder));
    return whole(nested(columns, "tokenization", Tokenization.class), Schema.class);
  }

  /** Reads a model of any kind. */
  public static Fitted read(Folder folder) throws IOException {
    return read(folder, readMetadata(folder, "spark-svi model", kinds().keySet()));
  }

  /** Reads the model that has this metadata. */
  public static Fitted read(Folder folder, JsonNode metadata) throws IOException {
    ModelKind kind = Objects.requireNonNull(kinds().get(metadata.required("class").asText()));
    Settings settings = kind.table.readFrom(metadata);
    FitProgress progress = readProgress(folder);
    Schema schema = readColumns(folder, metadata);
    List<Integer> sizes = List.of(schema.names().size(), schema.formerNames().size());
    if (schema.size() != progress.data().columns()
        || !List.of(0, schema.size()).containsAll(sizes)) {
      throw new IOException(COLUMNS + " does not match the weights");
    }
    BlockModel model = kind.models.make(settings, schema, progress.data(), progress.priors());
    return new Fitted(kind, settings, schema, readWeights(folder, model), progress);
  }

  /** Writes what a model and a checkpoint have in common. */
  public static void writeFit(
      Folder folder, BlockModel model, LatentState[] globals, FitProgress progress)
      throws IOException {
    NumpyWeights.write(folder.create(WEIGHTS), model.globals(), globals);
    folder.writeJson(
        PROGRESS, Map.of(VERSION_KEY, VERSION, "progress", flattened(progress, "use")));
  }

  public static FitProgress readProgress(Folder folder) throws IOException {
    JsonNode file = folder.readJson(PROGRESS);
    int version = version(file, folder);
    ObjectNode progress = (ObjectNode) file.required("progress");
    Migration.progress(progress, version);
    return whole(nested(progress, "use", FactorUse.class), FitProgress.class);
  }

  public static LatentState[] readWeights(Folder folder, BlockModel model) throws IOException {
    return version(folder.readJson(PROGRESS), folder) < 3
        ? folder.parquetWeights(model.globals())
        : NumpyWeights.read(folder.open(WEIGHTS), model.globals());
  }

  /** The least that a model takes on disk, with so many rows' own latents. */
  public static double leastBytes(BlockModel model, long rows) {
    return Float.BYTES * LatentMatrix.parameterCount(model, rows);
  }

  /** Each kind of model, by the class name that it is saved under. */
  public static Map<String, ModelKind> kinds() {
    return Arrays.stream(ModelKind.values())
        .collect(Collectors.toMap(kind -> kind.className, kind -> kind));
  }

  /** Refuses a file from a later release. */
  private static int version(JsonNode json, Folder folder) throws IOException {
    int version = json.path(VERSION_KEY).asInt(0);
    if (version > VERSION) {
      throw new BadInputException(
          "%s has format version %d, and this spark-svi reads up to %d. Use a newer spark-svi."
              .formatted(folder, version, VERSION));
    }
    if (version < 1) {
      throw new IOException("it names no format version");
    }
    return version;
  }

  /** Returns a record as JSON, with the fields of one of its components among its own. */
  private static JsonNode flattened(Record value, String component) {
    ObjectNode json = Json.MAPPER.valueToTree(value);
    return json.setAll((ObjectNode) json.remove(component));
  }

  /** The inverse of {@link #flattened}. */
  private static JsonNode nested(ObjectNode json, String component, Class<? extends Record> type) {
    ObjectNode inner = json.putObject(component);
    for (RecordComponent field : type.getRecordComponents()) {
      inner.set(field.getName(), json.required(field.getName()));
      json.remove(field.getName());
    }
    return json;
  }

  private static <T> T whole(JsonNode json, Class<T> type) throws IOException {
    return Json.MAPPER
        .readerFor(type)
        .with(DeserializationFeature.FAIL_ON_MISSING_CREATOR_PROPERTIES)
        .readValue(json);
  }
}
