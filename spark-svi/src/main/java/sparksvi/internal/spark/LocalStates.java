package sparksvi.internal.spark;

import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.rdd.RDD;
import sparksvi.internal.fit.Rows;
import sparksvi.internal.model.LatentMatrix;

/**
 * The local latents of a fit's rows, kept on the executors or in a saved model.
 *
 * @param source makes the states, and is asked only if they are used
 * @param freeing frees what they hold
 */
public record LocalStates(Supplier<JavaRDD<RowState>> source, Runnable freeing)
    implements Rows.RowStates {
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

  /** The states in no particular order. An id is a row's place among the rows fitted. */
  public JavaRDD<RowState> rows() {
    return source.get();
  }

  @Override
  public void release() {
    freeing.run();
  }
}
