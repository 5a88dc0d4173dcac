package sparksvi.internal.spark;

import java.io.File;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.Type;
import org.apache.spark.ExecutorAllocationClient;
import org.apache.spark.ShuffleDependency;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.TaskContext;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.execution.datasources.parquet.ParquetToSparkSchemaConverter;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.storage.BlockManagerId;
import org.apache.spark.storage.RDDBlockId;
import org.apache.spark.storage.StorageStatus;
import org.apache.spark.util.KnownSizeEstimation;
import scala.collection.JavaConverters;

/**
 * Every use that this library makes of Spark's private API. Java can call it, but any release of
 * Spark may change it, so this is the class to review for a new Spark, with the query plans in
 * {@code internal.transform}.
 */
public final class SparkInternals {
  private SparkInternals() {}

  /** A value that tells Spark its size, which Spark would otherwise measure by reflection. */
  interface SelfSized extends KnownSizeEstimation {}

  /** What one executor had cached when it was asked. */
  record ExecutorCache(StorageStatus status) {
    boolean holds(RDD<?> rdd, int partition) {
      return status.getBlock(new RDDBlockId(rdd.id(), partition)).isDefined();
    }

    /** The form in which Spark's scheduler takes a preference for this executor. */
    String location() {
      BlockManagerId executor = status.blockManagerId();
      return "executor_" + executor.host() + "_" + executor.executorId();
    }
  }

  static List<ExecutorCache> executorCaches(SparkContext context) {
    return Arrays.stream(context.env().blockManager().master().getStorageStatus())
        .filter(status -> context.isLocal() || takesTasks(context, status.blockManagerId()))
        .map(ExecutorCache::new)
        .toList();
  }

  /** Returns a value that is equal to an earlier one unless an executor has come or is going. */
  @SuppressWarnings("deprecation") // Its successor is not in Scala 2.12.
  static Object members(SparkContext context) {
    return JavaConverters.mapAsJavaMap(context.env().blockManager().master().getMemoryStatus())
        .keySet()
        .stream()
        .filter(executor -> takesTasks(context, executor))
        .collect(Collectors.toSet());
  }

  /** A task that prefers a decommissioning executor would wait seconds for it, in every job. */
  private static boolean takesTasks(SparkContext context, BlockManagerId executor) {
    return !executor.isDriver()
        && (!(context.schedulerBackend() instanceof ExecutorAllocationClient backend)
            || backend.isExecutorActive(executor.executorId()));
  }

  /** How many tasks the executors that have registered can run at once. */
  static int taskSlots(SparkContext context) {
    return context.maxNumConcurrentTasks(context.resourceProfileManager().defaultResourceProfile());
  }

  static int executorMegabytes(SparkContext context) {
    return context.executorMemory();
  }

  /** In a task, throws if the task has been killed. */
  static void endTaskIfKilled() {
    TaskContext.get().killTaskIfInterrupted();
  }

  /** Unlike {@link RDD#unpersist}, it does not warn that a cut lineage cannot be recomputed. */
  static void release(RDD<?> rdd) {
    if (!rdd.context().isStopped()) {
      rdd.context().unpersistRDD(rdd.id(), false);
    }
  }

  /**
   * Deletes the files of the shuffle that made an RDD now, rather than at some later garbage
   * collection. Shuffles further up are the user's, and are left alone.
   */
  static void releaseShuffle(ShuffleDependency<?, ?, ?> shuffle) {
    SparkContext context = shuffle.rdd().context();
    if (!context.isStopped() && context.cleaner().isDefined()) {
      context.cleaner().get().doCleanupShuffle(shuffle.shuffleId(), false);
    }
  }

  /** A column of a Parquet file as Spark would read it, unless Spark cannot. */
  public static Optional<StructField> sparkField(Type column) {
    ParquetToSparkSchemaConverter converter = new ParquetToSparkSchemaConverter(SQLConf.get());
    try {
      return Optional.of(converter.convert(new MessageType("file", column)).fields()[0]);
    } catch (Exception unsupported) { // Scala throws AnalysisException without declaring it.
      // A UUID is still good as its bytes.
      return Optional.of(
              new StructField(column.getName(), DataTypes.BinaryType, true, Metadata.empty()))
          .filter(
              bytes -> LogicalTypeAnnotation.uuidType().equals(column.getLogicalTypeAnnotation()));
    }
  }

  /** The folders of this JVM's shuffle files and spilled blocks. */
  public static List<File> blockFolders(SparkContext context) {
    return List.of(context.env().blockManager().diskBlockManager().localDirs());
  }

  /** Has Spark set up its log now, rather than on first use. */
  public static void initializeLog(SparkConf conf) {
    conf.log();
  }

  /** Spark records every job for its UI, even with none. That is a twentieth of a local step. */
  public static void dropUnreadStatus(SparkContext context) {
    if (context.isLocal()
        && context.uiWebUrl().isEmpty()
        && context.progressBar().isEmpty()
        && context.statusStore().listener().isDefined()) {
      context.removeSparkListener(context.statusStore().listener().get());
    }
  }
}
