package sparksvi.internal.spark;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import sparksvi.internal.model.LatentMatrix;

/** The local latents of a fit's rows, kept on the executors or in a saved model. */
public final class LocalStates {
  private final Supplier<JavaRDD<RowState>> rows;
  private final Runnable release;

  private LocalStates(Supplier<JavaRDD<RowState>> rows, Runnable release) {
    this.rows = rows;
    this.release = release;
  }

  /** Takes over cached shards. */
  public static LocalStates of(RDD<Shard> shards, List<LatentMatrix> latents) {
    JavaRDD<RowState> rows =
        shards
            .toJavaRDD()
            .flatMap(shard -> Arrays.asList(shard.blocks).iterator())
            .flatMap(block -> RowState.of(block, latents).iterator());
    return new LocalStates(() -> rows, () -> Jobs.release(shards));
  }

  /** Refers to states that {@link #save} wrote. They are read only if they are used. */
  public static LocalStates load(SparkSession spark, String path) {
    return new LocalStates(
        () -> spark.read().schema(schema()).parquet(path).javaRDD().map(LocalStates::fromRow),
        () -> {});
  }

  public void save(SparkSession spark, String path) throws IOException {
    JavaRDD<Row> table =
        rows()
            .map(state -> RowFactory.create(state.id, state.blockHash, state.steps, state.arrays));
    try {
      spark.createDataFrame(table, schema()).write().parquet(path);
    } catch (Exception failure) { // Scala throws SparkException without declaring it.
      if (Jobs.isLostShard(failure)) {
        throw new IOException(
            "The model's training state was released, or lost with an executor. Its weights are whole: call releaseTrainingState(), and save it again.",
            failure);
      }
      throw failure;
    }
  }

  /** The states in no particular order. An id is a row's place among the rows fitted. */
  public JavaRDD<RowState> rows() {
    return rows.get();
  }

  public void release() {
    release.run();
  }

  private static StructType schema() {
    DataType arrays = DataTypes.FloatType;
    for (int depth = 0; depth < 3; depth++) {
      arrays = DataTypes.createArrayType(arrays, false);
    }
    return new StructType()
        .add("row", DataTypes.LongType)
        .add("blockHash", DataTypes.LongType)
        .add("steps", DataTypes.IntegerType)
        .add("arrays", arrays);
  }

  private static RowState fromRow(Row row) {
    List<float[][]> latents = new ArrayList<>();
    for (Object latent : row.getList(3)) {
      latents.add(elements(latent).stream().map(LocalStates::floats).toArray(float[][]::new));
    }
    return new RowState(
        row.getLong(0), row.getLong(1), row.getInt(2), latents.toArray(float[][][]::new));
  }

  private static float[] floats(Object sequence) {
    List<Object> elements = elements(sequence);
    float[] values = new float[elements.size()];
    for (int i = 0; i < values.length; i++) {
      values[i] = (Float) elements.get(i);
    }
    return values;
  }

  /** Lets a Row convert a Scala sequence, whose own types differ between Scala versions. */
  private static List<Object> elements(Object sequence) {
    return RowFactory.create(sequence).getList(0);
  }
}
