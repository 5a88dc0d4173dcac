package sparksvi.train;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import scala.Tuple2;
import sparksvi.model.Block;
import sparksvi.model.Latent;

/** The local latents of a fit's rows, kept on the executors or in a saved model. */
public final class LocalStates {
  private final Supplier<JavaRDD<RowState>> rows;
  private final Runnable release;

  private LocalStates(Supplier<JavaRDD<RowState>> rows, Runnable release) {
    this.rows = rows;
    this.release = release;
  }

  /** Takes over cached shards. */
  static LocalStates of(RDD<Shard> shards, List<Latent> latents) {
    JavaRDD<RowState> rows =
        shards
            .toJavaRDD()
            .flatMap(shard -> Arrays.asList(shard.blocks).iterator())
            .flatMap(
                block ->
                    IntStream.range(0, block.rows.size())
                        .mapToObj(row -> RowState.of(block, row, latents))
                        .iterator());
    return new LocalStates(() -> rows, () -> Jobs.release(shards));
  }

  /** Refers to states that {@link #save} wrote. They are read only if they are used. */
  static LocalStates load(SparkSession spark, String path) {
    return new LocalStates(
        () -> spark.read().schema(schema()).parquet(path).javaRDD().map(LocalStates::fromRow),
        () -> {});
  }

  void save(SparkSession spark, String path) {
    JavaRDD<Row> table =
        rows().map(state -> RowFactory.create(state.id, state.steps, state.arrays));
    spark.createDataFrame(table, schema()).write().parquet(path);
  }

  /** The states in no particular order. An id is a row's place among the rows fitted. */
  public JavaRDD<RowState> rows() {
    return rows.get();
  }

  public void release() {
    release.run();
  }

  /** Gives the states back to the same rows, packed by the same plan. */
  RDD<Shard> restore(JavaRDD<Shard> packed, List<Latent> latents) {
    int partitions = packed.getNumPartitions();
    JavaRDD<RowState> dealt =
        rows()
            .mapToPair(state -> new Tuple2<>((int) (state.id % partitions), state))
            .partitionBy(new HashPartitioner(partitions))
            .values();
    return packed
        .zipPartitions(
            dealt, (shard, states) -> List.of(restore(shard.next(), states, latents)).iterator())
        .rdd();
  }

  private static Shard restore(Shard shard, Iterator<RowState> states, List<Latent> latents) {
    Map<Long, RowState> byId = new HashMap<>();
    states.forEachRemaining(state -> byId.put(state.id, state));
    Block[] blocks = shard.blocks.clone();
    for (int i = 0; i < blocks.length; i++) {
      List<RowState> rows = new ArrayList<>();
      for (long id : blocks[i].rows.ids) {
        RowState state = byId.get(id);
        if (state == null) {
          throw new IllegalStateException("The model's training state lacks row " + id);
        }
        rows.add(state);
      }
      blocks[i] = RowState.restore(blocks[i], rows, latents);
    }
    return new Shard(blocks);
  }

  private static StructType schema() {
    DataType arrays = DataTypes.FloatType;
    for (int depth = 0; depth < 3; depth++) {
      arrays = DataTypes.createArrayType(arrays, false);
    }
    return new StructType()
        .add("row", DataTypes.LongType)
        .add("steps", DataTypes.IntegerType)
        .add("arrays", arrays);
  }

  private static RowState fromRow(Row row) {
    List<float[][]> latents = new ArrayList<>();
    for (Object latent : row.getList(2)) {
      latents.add(elements(latent).stream().map(LocalStates::floats).toArray(float[][]::new));
    }
    return new RowState(row.getLong(0), row.getInt(1), latents.toArray(float[][][]::new));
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
