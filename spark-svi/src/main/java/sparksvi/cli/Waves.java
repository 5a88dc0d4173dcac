package sparksvi.cli;

import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.collections4.iterators.LazyIteratorChain;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.spark.Resources;

/**
 * Brings rows to the driver in order, some partitions at a time. Unlike toLocalIterator it keeps
 * the cores busy, and a wave has no more bytes with many cores than with few.
 *
 * @param partitions how many one job collects
 * @param rowsEach the most rows that one of them may have
 */
record Waves(int partitions, int rowsEach) {
  private static final double MOST_BYTES = 128 << 20;

  /** Plans for rows of about this size. Half of the driver's limit is left for their overhead. */
  static Waves of(SparkContext context, long bytesPerRow) {
    double bytes = Math.min(MOST_BYTES, Resources.of(context).maxResultBytes() / 2);
    int rows = (int) Math.max(1, bytes / bytesPerRow);
    // Inference takes rows in blocks, so fewer are not worth a task.
    int partitions = Math.max(1, Math.min(Resources.slots(context), rows / RowBlock.MAX_ROWS));
    return new Waves(partitions, rows / partitions);
  }

  /** Streams an RDD whose partitions keep to {@link #rowsEach}. */
  <T> Iterator<T> collect(JavaRDD<T> rdd) {
    return new LazyIteratorChain<>() {
      @Override
      protected @Nullable Iterator<T> nextIterator(int count) {
        int[] wave =
            IntStream.range(
                    (count - 1) * partitions, Math.min(count * partitions, rdd.getNumPartitions()))
                .toArray();
        return wave.length == 0
            ? null
            : Arrays.stream(rdd.collectPartitions(wave)).flatMap(List::stream).iterator();
      }
    };
  }
}
