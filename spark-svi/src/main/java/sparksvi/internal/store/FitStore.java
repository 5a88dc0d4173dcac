package sparksvi.internal.store;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;
import sparksvi.BadInputException;
import sparksvi.internal.engine.FitProgress;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.spark.FitState;
import sparksvi.internal.spark.LocalStates;

/** A {@link FitState} in a folder: the part that saved models and checkpoints have in common. */
public final class FitStore {
  /** Raise it with any change to what is saved, and keep reading every earlier version. */
  public static final int FORMAT_VERSION = 1;

  private static final String PROGRESS = "fit.json";
  private static final String WEIGHTS = "data/part-00000.parquet";
  private static final String LOCALS = "locals";

  private FitStore() {}

  public static void write(
      SparkSession spark, Path folder, List<LatentMatrix> globals, FitState state)
      throws IOException {
    Configuration conf = spark.sparkContext().hadoopConfiguration();
    WeightsFile.write(new Path(folder, WEIGHTS), conf, globals, state.globals());
    if (state.locals() != null) {
      state.locals().save(spark, new Path(folder, LOCALS).toString());
    }
    Map<String, Object> json =
        Map.of("formatVersion", FORMAT_VERSION, "progress", state.progress());
    Storage.writeJson(new Path(folder, PROGRESS), conf, json);
  }

  public static FitProgress readProgress(SparkSession spark, Path folder) throws IOException {
    Configuration conf = spark.sparkContext().hadoopConfiguration();
    JsonNode json = Storage.readJson(new Path(folder, PROGRESS), conf);
    requireReadable(json, folder);
    return Storage.JSON
        .readerFor(FitProgress.class)
        .with(DeserializationFeature.FAIL_ON_MISSING_CREATOR_PROPERTIES)
        .readValue(json.path("progress"));
  }

  public static FitState read(
      SparkSession spark, Path folder, List<LatentMatrix> globals, FitProgress progress)
      throws IOException {
    Configuration conf = spark.sparkContext().hadoopConfiguration();
    Path locals = new Path(folder, LOCALS);
    return new FitState(
        WeightsFile.read(new Path(folder, WEIGHTS), conf, globals),
        progress,
        locals.getFileSystem(conf).exists(locals)
            ? LocalStates.load(spark, locals.toString())
            : null);
  }

  /** Refuses a file from a later release. */
  public static void requireReadable(JsonNode json, Path folder) throws IOException {
    int version = json.path("formatVersion").asInt(0);
    if (version > FORMAT_VERSION) {
      throw new BadInputException(
          "%s has format version %d, and this spark-svi reads up to %d. Use a newer spark-svi."
              .formatted(folder, version, FORMAT_VERSION));
    }
    if (version < 1) {
      throw new IOException("it names no format version");
    }
  }
}
