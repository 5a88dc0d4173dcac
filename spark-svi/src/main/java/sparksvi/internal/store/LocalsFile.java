package sparksvi.internal.store;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;
import sparksvi.internal.fs.AliasFileSystem;
import sparksvi.internal.fs.Locations;
import sparksvi.internal.spark.CachedRows;
import sparksvi.internal.spark.LocalStates;
import sparksvi.internal.spark.RowState;

/** The training rows' latents as a folder of Parquet, which Spark writes and reads. */
public final class LocalsFile {
  private static final String NAME = "locals";

  /** There is a record for each training row, whose arrays are [latent][array][factor]. */
  private static final StructType SCHEMA =
      new StructType()
          .add("row", DataTypes.LongType)
          .add("blockHash", DataTypes.LongType)
          .add("steps", DataTypes.IntegerType)
          .add("arrays", arrayOf(arrayOf(arrayOf(DataTypes.FloatType))));

  private LocalsFile() {}

  /** Refers to a saved model's states, if it has any. They are read only if they are used. */
  public static @Nullable LocalStates read(SparkSession spark, HadoopFolder model)
      throws IOException {
    if (!model.has(NAME)) {
      return null;
    }
    return new LocalStates(
        () ->
            AliasFileSystem.parquet(
                    spark.read().schema(SCHEMA), parts(model.child(NAME).path(), model.conf()))
                .javaRDD()
                .map(LocalsFile::fromRow),
        () -> {});
  }

  public static void write(SparkSession spark, HadoopFolder model, LocalStates states)
      throws IOException {
    JavaRDD<Row> table =
        states
            .rows()
            .map(state -> RowFactory.create(state.id, state.blockHash, state.steps, state.arrays));
    try {
      spark.createDataFrame(table, SCHEMA).write().parquet(model.child(NAME).path().toString());
    } catch (Exception failure) { // Scala throws SparkException without declaring it.
      if (CachedRows.isLoss(failure)) {
        throw new IOException(
            "The model's training state was released, or lost with an executor. Its weights are whole: call releaseTrainingState(), and save it again.",
            failure);
      }
      throw failure;
    }
  }

  private static DataType arrayOf(DataType elements) {
    return DataTypes.createArrayType(elements, false);
  }

  private static List<Path> parts(Path folder, Configuration conf) {
    try {
      return Arrays.stream(
              folder
                  .getFileSystem(conf)
                  .listStatus(folder, file -> file.getName().endsWith(".parquet")))
          .map(FileStatus::getPath)
          .toList();
    } catch (IOException e) {
      throw new BadInputException(
          "The training state in %s cannot be read: %s. Load the model again, or call releaseTrainingState()."
              .formatted(Locations.show(folder), e.getMessage()),
          e);
    }
  }

  private static RowState fromRow(Row row) {
    List<float[][]> latents = new ArrayList<>();
    for (Object latent : row.getList(3)) {
      latents.add(elements(latent).stream().map(LocalsFile::floats).toArray(float[][]::new));
    }
    return new RowState(
        row.getLong(0), row.getLong(1), row.getInt(2), latents.toArray(float[][][]::new));
  }

  private static float[] floats(Object sequence) {
    return ArrayUtils.toPrimitive(LocalsFile.<Float>elements(sequence).toArray(Float[]::new));
  }

  /** Lets a Row convert a Scala sequence, whose own types differ between Scala versions. */
  private static <T> List<T> elements(Object sequence) {
    return RowFactory.create(sequence).getList(0);
  }
}
