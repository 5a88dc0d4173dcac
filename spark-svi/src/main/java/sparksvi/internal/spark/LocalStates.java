package sparksvi.internal.spark;

import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.rdd.RDD;
import sparksvi.internal.fit.Rows;
import sparksvi.internal.model.LatentMatrix;

/** The local latents of a fit's rows, kept on the executors or in a saved model. */
public final class LocalStates implements Rows.RowStates {
  private final Supplier<JavaRDD<RowState>> rows;
  private final Runnable release;

  private LocalStates(Supplier<JavaRDD<RowState>> rows, Runnable release) {
    this.rows = rows;
    this.release = release;
  }

  /** Takes over cached shards, and whatever else {@code cleanUp} frees. */
  static LocalStates of(RDD<Shard> shards, List<LatentMatrix> latents, Runnable cleanUp) {
    JavaRDD<RowState> rows =
        shards
            .toJavaRDD()
            .flatMap(shard -> Arrays.asList(shard.blocks).iterator())
            .flatMap(block -> RowState.of(block, latents).iterator());
    return new LocalStates(
        () -> rows,
        () -> {
          SparkInternals.release(shards);
          cleanUp.run();
        });
  }

  /** Refers to states that are made only if they are used, and hold nothing to release. */
  public static LocalStates uncached(Supplier<JavaRDD<RowState>> rows) {
    return new LocalStates(rows, () -> {});
  }

  /** The states in no particular order. An id is a row's place among the rows fitted. */
  public JavaRDD<RowState> rows() {
    return rows.get();
  }

  @Override
  public void release() {
    release.run();
  }
}
