package sparksvi.internal.spark;

import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.spark.ShuffleDependency;
import org.apache.spark.SparkContext;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.rdd.RDD;
import org.jspecify.annotations.Nullable;
import scala.collection.JavaConverters;
import scala.reflect.ClassTag;
import scala.reflect.ClassTag$;
import scala.runtime.AbstractFunction1;
import scala.runtime.AbstractFunction2;

/**
 * The little of Spark's Scala API that the loop uses.
 *
 * <p>Spark parses the class file behind every lambda that it is given, on every job, and its Java
 * API wraps each function in one. It does not look inside the named classes here, which halves a
 * small job's cost.
 */
final class Jobs {
  private static final String DESCRIPTION = "spark.job.description";
  private static final List<String> CALL_SITE = List.of("callSite.short", "callSite.long");

  private Jobs() {}

  /** What a task makes of its partition. */
  interface PartitionWork<T, U> extends Function<Iterator<T>, U>, Serializable {}

  /** Spark's Java API tags everything so. */
  static <T> ClassTag<T> anyTag() {
    return ClassTag$.MODULE$.apply(Object.class);
  }

  /** Turns each partition into a few elements. */
  static <T, U> RDD<U> map(RDD<T> rdd, PartitionWork<T, List<U>> work) {
    return rdd.mapPartitions(new PartitionMap<>(work), false, anyTag());
  }

  /** Reading to the end releases the cached block's lock. */
  static <T> T only(Iterator<T> partition) {
    T element = partition.next();
    if (partition.hasNext()) {
      throw new IllegalStateException("A partition has more than one element");
    }
    return element;
  }

  /** Runs a job, and returns its results in partition order. */
  @SuppressWarnings("unchecked") // Scala's generic arrays are Objects to Java.
  static <T, U> List<U> run(RDD<T> rdd, PartitionWork<T, U> work, String description) {
    SparkContext context = rdd.context();
    @Nullable String outer = context.getLocalProperty(DESCRIPTION);
    context.setJobDescription((outer == null ? "spark-svi" : outer) + ": " + description);
    String jobTag = "spark-svi-" + rdd.id();
    context.addJobTag(jobTag);
    try {
      return List.of((U[]) context.runJob(rdd, new ResultTask<>(work), anyTag()));
    } catch (Exception failure) { // Scala throws checked exceptions without declaring them.
      if (failure instanceof InterruptedException && !context.isStopped()) {
        // Spark only stops waiting. The job would go on to cache blocks that nobody releases.
        context.cancelJobsWithTag(jobTag);
      }
      throw failure;
    } finally {
      context.removeJobTag(jobTag);
      context.setJobDescription(outer);
    }
  }

  /**
   * Does some work under a fixed call site, unless the user has set one. Spark would otherwise walk
   * the stack for each RDD and job, which takes a millisecond a step.
   */
  static <T> T atCallSite(SparkContext context, Supplier<T> work) {
    if (context.getLocalProperty(CALL_SITE.get(0)) != null) {
      return work.get();
    }
    CALL_SITE.forEach(key -> context.setLocalProperty(key, "mapPartitions at SparkRows.java"));
    try {
      return work.get();
    } finally {
      context.clearCallSite();
    }
  }

  /** Finds the shuffle that made an RDD. The method's signature differs between Scala versions. */
  static ShuffleDependency<?, ?, ?> shuffleBehind(JavaPairRDD<?, ?> shuffled) {
    try {
      Object dependencies = RDD.class.getMethod("dependencies").invoke(shuffled.rdd());
      return (ShuffleDependency<?, ?, ?>)
          ((scala.collection.Iterable<?>) dependencies).iterator().next();
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("RDD.dependencies is missing", e);
    }
  }

  @SuppressWarnings("deprecation") // The converters' successor is not in Scala 2.12.
  private static final class PartitionMap<T, U>
      extends AbstractFunction1<scala.collection.Iterator<T>, scala.collection.Iterator<U>>
      implements Serializable {
    private static final long serialVersionUID = 1L;
    private final PartitionWork<T, List<U>> work;

    PartitionMap(PartitionWork<T, List<U>> work) {
      this.work = work;
    }

    @Override
    public scala.collection.Iterator<U> apply(scala.collection.Iterator<T> partition) {
      List<U> elements = work.apply(JavaConverters.asJavaIterator(partition));
      return JavaConverters.asScalaIterator(elements.iterator());
    }
  }

  @SuppressWarnings("deprecation")
  private static final class ResultTask<T, U>
      extends AbstractFunction2<TaskContext, scala.collection.Iterator<T>, U>
      implements Serializable {
    private static final long serialVersionUID = 1L;
    private final PartitionWork<T, U> work;

    ResultTask(PartitionWork<T, U> work) {
      this.work = work;
    }

    @Override
    public U apply(TaskContext task, scala.collection.Iterator<T> partition) {
      return work.apply(JavaConverters.asJavaIterator(partition));
    }
  }
}
