package sparksvi.internal.spark;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.spark.SparkContext;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.rdd.RDD;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;
import sparksvi.internal.bayes.RowScreen;
import sparksvi.internal.bayes.RowScreen.RowFault;
import sparksvi.internal.data.FieldBlock;
import sparksvi.internal.data.FieldBlock.Fields;
import sparksvi.internal.joint.Layout;
import sparksvi.internal.joint.Nesting;
import sparksvi.internal.joint.RowTable;
import sparksvi.internal.joint.Totals;
import sparksvi.internal.joint.Visit;
import sparksvi.internal.posterior.RowSampler;
import sparksvi.internal.spark.CachedCoupling.PassResult;
import sparksvi.internal.spark.FieldPacking.Parcel;

/**
 * Rows with named fields, checked and cached in blocks. They hold no state, so Spark's own lineage
 * restores what an executor loses. The driver receives a sample, and then a few sums in each pass.
 */
public final class FieldRows implements RowTable, AutoCloseable {
  /** Rows of no more bytes than this may be brought to the driver, where a pass needs no job. */
  private static final long MAX_HELD_BYTES = 1 << 24;

  /** Held rows are dealt into so many parts, for as many threads. */
  private static final int HELD_PARTS = 4;

  /** Fewer rows than this are not worth a shuffle to a task of their own. */
  private static final long ROWS_IN_A_TASK = 100_000;

  /** Each task returns sums for every group, so more tasks than this only add traffic. */
  private static final long TASKS_IN_A_SLOT = 4;

  private final SparkContext context;
  private final List<RDD<Sealed<Parcel>>> cached = new ArrayList<>();
  private RDD<Sealed<Parcel>> parcels;
  private long size;
  private long bytes;

  /** Reads a row, or throws a {@link BadInputException} whose message can follow "In row 7, ". */
  public interface RowReader<T> extends Function<T, Fields>, Serializable {}

  private record Census(long rows, long bytes, @Nullable RowFault fault) implements Serializable {}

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

  /** Returns a copy in this JVM, if the rows are few or small. */
  public Optional<HeldRows> held() {
    if (size > RowSampler.ROWS && bytes > MAX_HELD_BYTES) {
      return Optional.empty();
    }
    List<FieldBlock> blocks =
        Jobs.run(cached.get(0), IteratorUtils::toList, "fetching the rows").stream()
            .flatMap(part -> IteratorUtils.toList(blocks(part.iterator())).stream())
            .toList();
    return Optional.of(HeldRows.of(blocks, HELD_PARTS));
  }

  /** Takes the number of groups in each grouping. */
  public Nesting nesting(List<Integer> levels) {
    Nesting none = new Nesting(levels, Collections.emptyIterator());
    long numbers = levels.size() * levels.stream().mapToLong(count -> count).sum();
    return levels.size() < 2
        ? none
        : Reports.of(
            parcels,
            partition -> new Nesting(levels, blocks(partition)),
            Nesting::merge,
            none,
            numbers,
            "finding nested groups");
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
    RDD<Sealed<PassResult>> results =
        Jobs.map(parcels, partition -> List.of(pass(sent.value().value(), partition)));
    CachedCoupling coupling = new CachedCoupling(results, sent);
    List<Totals> totals = visit.over(Collections.emptyIterator());
    boolean isKept = false;
    try {
      if (visit.layout().isCrossed()) {
        results.persist(StorageLevel.MEMORY_AND_DISK());
      }
      Reports.add(
          results, part -> Jobs.only(part).value().sums(), arrays(totals), "a pass over the rows");
      isKept = visit.layout().isCrossed() && totals.get(0).couplings().add(coupling);
      return totals;
    } finally {
      if (!isKept) {
        coupling.release();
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
      bytes += part.value().bytes;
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
    long bytes = 0;
    RowFault fault = null;
    while (partition.hasNext()) {
      Parcel parcel = partition.next().value();
      rows += parcel.block() == null ? 0 : parcel.block().size();
      bytes += parcel.bytes();
      fault = parcel.fault();
    }
    return new Sealed<>(new Census(rows, bytes, fault));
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

  /** A crossed layout is visited at one spot at a time. */
  private static Sealed<PassResult> pass(Visit visit, Iterator<Sealed<Parcel>> partition) {
    List<Totals> totals = visit.over(blocks(partition));
    return new Sealed<>(new PassResult(arrays(totals), totals.get(0).couplings()));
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
}
