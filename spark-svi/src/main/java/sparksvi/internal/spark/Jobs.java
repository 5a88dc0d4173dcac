package sparksvi.internal.spark;

import java.io.Serializable;
import java.util.List;
import java.util.function.Supplier;
import org.apache.spark.ShuffleDependency;
import org.apache.spark.SparkContext;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.rdd.RDD;
import org.jspecify.annotations.Nullable;
import scala.collection.Iterator;
import scala.collection.JavaConverters;
import scala.reflect.ClassTag;
import scala.reflect.ClassTag$;
import scala.runtime.AbstractFunction1;
import scala.runtime.AbstractFunction2;

/**
 * The little of Spark's Scala API that the loop uses.
 *
 * <p>Spark parses the class file behind every lambda that it is given, on every job, and its Java
 * API wraps each function in one. Named classes are spared that, which halves a small job's cost.
 */
final class Jobs {
  private static final String DESCRIPTION = "spark.job.description";
  private static final List<String> CALL_SITE = List.of("callSite.short", "callSite.long");

  private Jobs() {}

  static <T> ClassTag<T> tag(Class<T> type) {
    return ClassTag$.MODULE$.apply(type);
  }

  /** For a generic class, which has no literal. Spark's Java API tags everything so. */
  static <T> ClassTag<T> anyTag() {
    return ClassTag$.MODULE$.apply(Object.class);
  }

  /** Turns a partition into a few elements. */
  abstract static class PartitionMap<T, U> extends AbstractFunction1<Iterator<T>, Iterator<U>>
      implements Serializable {
    private static final long serialVersionUID = 1L;

    abstract List<U> map(Iterator<T> partition);

    @Override
    @SuppressWarnings("deprecation") // Its successor is not in Scala 2.12.
    public Iterator<U> apply(Iterator<T> partition) {
      return JavaConverters.asScalaIterator(map(partition).iterator());
    }
  }

  /** Takes a task's result from its partition. */
  abstract static class ResultTask<T, U> extends AbstractFunction2<TaskContext, Iterator<T>, U>
      implements Serializable {
    private static final long serialVersionUID = 1L;

    abstract U run(Iterator<T> partition);

    @Override
    public U apply(TaskContext task, Iterator<T> partition) {
      return run(partition);
    }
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
  static <T, U> U[] run(RDD<T> rdd, ResultTask<T, U> task, Class<U> type, String description) {
    SparkContext context = rdd.context();
    @Nullable String outer = context.getLocalProperty(DESCRIPTION);
    context.setJobDescription((outer == null ? "spark-svi" : outer) + ": " + description);
    String jobTag = "spark-svi-" + rdd.id();
    context.addJobTag(jobTag);
    try {
      return (U[]) context.runJob(rdd, task, tag(type));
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
}
