package sparksvi.internal.spark;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.spark.HashPartitioner;
import org.apache.spark.SparkContext;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.rdd.RDD;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;
import sparksvi.BadInputException;
import sparksvi.internal.bayes.RowScreen;
import sparksvi.internal.bayes.RowScreen.RowFault;
import sparksvi.internal.data.FieldBlock;
import sparksvi.internal.data.FieldBlock.Fields;
import sparksvi.internal.joint.Cholesky;
import sparksvi.internal.joint.Layout;
import sparksvi.internal.joint.RowTable;
import sparksvi.internal.joint.Totals;
import sparksvi.internal.joint.Visit;
import sparksvi.internal.posterior.RowSampler;
import sparksvi.internal.spark.FieldPacking.Parcel;

/**
 * Rows with named fields, checked and cached in blocks. They hold no state, so Spark's own lineage
 * restores what an executor loses. The driver receives a sample, and then a few sums in each pass.
 */
public final class FieldRows implements RowTable, AutoCloseable {
  /** More partitions than this are first summed in so many groups, by a second stage of tasks. */
  private static final int MAX_REPORTS = 8;

  private static final long MAX_REPORTED_NUMBERS = 1 << 23;

  /** Fewer rows than this are not worth a shuffle to a task of their own. */
  private static final long ROWS_IN_A_TASK = 100_000;

  /** Each task returns sums for every group, so more tasks than this only add traffic. */
  private static final long TASKS_IN_A_SLOT = 4;

  private final SparkContext context;
  private final List<RDD<?>> cached = new ArrayList<>();
  private RDD<Sealed<Parcel>> parcels;
  private long size;

  /** Reads a row, or throws a {@link BadInputException} whose message can follow "In row 7, ". */
  public interface RowReader<T> extends Function<T, Fields>, Serializable {}

  private record Census(long rows, @Nullable RowFault fault) implements Serializable {}

  private FieldRows(JavaRDD<Sealed<Parcel>> packed) {
    context = packed.context();
    parcels = cache(packed);
  }

  /**
   * Reads the input once, and refuses it if it is empty or has a bad row.
   *
   * @param partitions for the passes, or 0 to choose
   */
  public static <T> FieldRows of(
      JavaRDD<T> input, RowReader<T> reader, RowScreen screen, int partitions) {
    FieldRows rows =
        new FieldRows(input.mapPartitions(each -> new FieldPacking<>(each, reader, screen)));
    try {
      rows.count();
      rows.spread(partitions);
      return rows;
    } catch (Throwable failure) {
      rows.close();
      throw failure;
    }
  }

  @Override
  public long size() {
    return size;
  }

  @Override
  public boolean isHeld() {
    return false;
  }

  public int partitions() {
    return parcels.getNumPartitions();
  }

  /** Returns the rows that {@link RowSampler} keeps, which are all of them if they are few. */
  public FieldBlock sample(Layout layout, long seed) {
    RowSampler sampler = RowSampler.of(layout, size, seed);
    List<Sealed<ArrayList<Fields>>> parts =
        Jobs.run(
            parcels,
            partition ->
                new Sealed<>(
                    new ArrayList<>(
                        sampler.select(blocks(partition), TaskContext.getPartitionId()))),
            "sampling the rows");
    return FieldBlock.of(parts.stream().flatMap(part -> part.value().stream()).toList());
  }

  @Override
  public List<Totals> sum(Visit visit) {
    Broadcast<Sealed<Visit>> sent = Sealed.broadcast(context, visit);
    try {
      RDD<double[][]> sums =
          Jobs.map(
              parcels,
              partition ->
                  Collections.singletonList(arrays(sent.value().value().over(blocks(partition)))));
      long numbers = visit.spots().size() * Totals.size(visit.layout(), visit.detail());
      int reports = (int) Math.max(1, Math.min(MAX_REPORTS, MAX_REPORTED_NUMBERS / numbers));
      List<Totals> totals = visit.over(Collections.emptyIterator());
      collect(sums, reports).forEach(report -> add(arrays(totals), report));
      return totals;
    } finally {
      if (!context.isStopped()) {
        sent.destroy();
      }
    }
  }

  @Override
  public void close() {
    cached.forEach(SparkInternals::release);
  }

  private RDD<Sealed<Parcel>> cache(JavaRDD<Sealed<Parcel>> packed) {
    cached.add(packed.persist(StorageLevel.MEMORY_AND_DISK()).rdd());
    return packed.rdd();
  }

  private void count() {
    for (Sealed<Census> part : Jobs.run(parcels, FieldRows::census, "reading the rows")) {
      size += part.value().rows;
      RowFault fault = part.value().fault;
      if (fault != null) {
        throw new BadInputException(
            String.format(
                Locale.ROOT,
                "In row %,d, counted from 0, %s",
                size + fault.row(),
                fault.message()));
      }
    }
    if (size == 0) {
      throw new BadInputException("The data has no rows. Give it at least one.");
    }
  }

  private static Sealed<Census> census(Iterator<Sealed<Parcel>> partition) {
    long rows = 0;
    RowFault fault = null;
    while (partition.hasNext()) {
      Parcel parcel = partition.next().value();
      rows += parcel.block() == null ? 0 : parcel.block().size();
      fault = parcel.fault();
    }
    return new Sealed<>(new Census(rows, fault));
  }

  /** Only too few partitions take a shuffle. Too many are joined where they are cached. */
  private void spread(int chosen) {
    int has = parcels.getNumPartitions();
    int slots = Resources.slots(context);
    long worthwhile = Math.max(1, size / ROWS_IN_A_TASK);
    int most =
        (int) Math.max(slots, Math.min(TASKS_IN_A_SLOT * slots, worthwhile / TASKS_IN_A_SLOT));
    int fewest = (int) Math.min(slots, worthwhile);
    int wanted = chosen > 0 ? chosen : Math.max(fewest, Math.min(most, has));
    if (wanted < has) {
      parcels = parcels.toJavaRDD().coalesce(wanted).rdd();
    } else if (wanted > has) {
      parcels = cache(parcels.toJavaRDD().repartition(wanted));
    }
  }

  /** Partition p goes to task p mod reports, which adds in the order of p. */
  private static List<double[][]> collect(RDD<double[][]> sums, int reports) {
    String description = "a pass over the rows";
    if (sums.getNumPartitions() <= reports) {
      return Jobs.run(sums, Jobs::only, description);
    }
    RDD<Tuple2<Integer, double[][]>> keyed =
        Jobs.map(
            sums,
            partition -> List.of(new Tuple2<>(TaskContext.getPartitionId(), Jobs.only(partition))));
    JavaPairRDD<Integer, double[][]> grouped =
        JavaPairRDD.fromJavaRDD(keyed.toJavaRDD())
            .repartitionAndSortWithinPartitions(new HashPartitioner(reports));
    try {
      return Jobs.run(
          grouped.rdd(),
          parts -> {
            double[][] total = parts.next()._2();
            parts.forEachRemaining(part -> add(total, part._2()));
            return total;
          },
          description);
    } finally {
      SparkInternals.releaseShuffle(Jobs.shuffleBehind(grouped));
    }
  }

  private static Iterator<FieldBlock> blocks(Iterator<Sealed<Parcel>> partition) {
    return IteratorUtils.transformedIterator(
        partition,
        parcel ->
            Objects.requireNonNull(
                parcel.value().block(), "The input has changed since it was checked"));
  }

  private static double[][] arrays(List<Totals> totals) {
    return totals.stream().flatMap(each -> each.arrays().stream()).toArray(double[][]::new);
  }

  private static void add(double[][] total, double[][] part) {
    IntStream.range(0, total.length)
        .forEach(k -> Cholesky.addScaled(total[k], 1, part[k], part[k].length));
  }
}
