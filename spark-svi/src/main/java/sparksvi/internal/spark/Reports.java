package sparksvi.internal.spark;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import org.apache.spark.HashPartitioner;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.rdd.RDD;
import scala.Tuple2;
import sparksvi.internal.arrow.Cholesky;

/**
 * Sums up an RDD for the driver, which gets only a few results however many partitions there are.
 * They are merged in a fixed order.
 */
public final class Reports {
  /** More partitions than this are first merged in so many groups, by a second stage of tasks. */
  private static final int MAX_REPORTS = 8;

  private static final long MAX_REPORTED_NUMBERS = 1 << 23;

  private Reports() {}

  /** Sums up one partition. */
  public interface PartReport<T, U> extends Function<Iterator<T>, U>, Serializable {}

  /** It may change its first argument. */
  public interface ReportMerger<U> extends BinaryOperator<U>, Serializable {}

  /**
   * @param numbers roughly, the size of one result
   * @param empty what the results are merged into
   */
  public static <T, U extends Serializable> U of(
      RDD<T> rdd,
      PartReport<T, U> report,
      ReportMerger<U> merger,
      U empty,
      long numbers,
      String description) {
    int most =
        (int) Math.max(1, Math.min(MAX_REPORTS, MAX_REPORTED_NUMBERS / Math.max(1, numbers)));
    List<Sealed<U>> parts =
        rdd.getNumPartitions() <= most
            ? Jobs.run(rdd, partition -> new Sealed<>(report.apply(partition)), description)
            : inTwoStages(rdd, report, merger, most, description);
    return parts.stream().map(Sealed::value).reduce(empty, merger);
  }

  /** Partition p goes to task p mod reports, which merges in the order of p. */
  private static <T, U extends Serializable> List<Sealed<U>> inTwoStages(
      RDD<T> rdd,
      PartReport<T, U> report,
      ReportMerger<U> merger,
      int reports,
      String description) {
    RDD<Tuple2<Integer, Sealed<U>>> keyed =
        Jobs.map(
            rdd,
            partition ->
                List.of(
                    new Tuple2<>(
                        TaskContext.getPartitionId(), new Sealed<>(report.apply(partition)))));
    JavaPairRDD<Integer, Sealed<U>> grouped =
        JavaPairRDD.fromJavaRDD(keyed.toJavaRDD())
            .repartitionAndSortWithinPartitions(new HashPartitioner(reports));
    try {
      return Jobs.run(
          grouped.rdd(),
          parts -> {
            U total = parts.next()._2().value();
            while (parts.hasNext()) {
              total = merger.apply(total, parts.next()._2().value());
            }
            return new Sealed<>(total);
          },
          description);
    } finally {
      SparkInternals.releaseShuffle(Jobs.shuffleBehind(grouped));
    }
  }

  /** Sums arrays of one shape into the given ones. */
  static <T> void add(
      RDD<T> rdd, PartReport<T, double[][]> report, double[][] sums, String description) {
    long numbers = Arrays.stream(sums).mapToLong(array -> array.length).sum();
    of(rdd, report, Reports::add, sums, numbers, description);
  }

  private static double[][] add(double[][] total, double[][] part) {
    for (int k = 0; k < total.length; k++) {
      Cholesky.addScaled(total[k], 1, part[k], part[k].length);
    }
    return total;
  }
}
