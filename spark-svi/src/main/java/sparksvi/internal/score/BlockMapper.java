package sparksvi.internal.score;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import org.apache.commons.collections4.iterators.LazyIteratorChain;
import org.apache.commons.math3.util.MathArrays;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.FlatMapFunction;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.data.SparseRow;
import sparksvi.internal.fitted.Scorer;

/**
 * Streams a partition through a {@link Scorer} a block at a time.
 *
 * @param features takes the data from an element
 */
public record BlockMapper<T, U>(ScorerSetup setup, Features<T> features, BlockWork<T, U> work)
    implements FlatMapFunction<Iterator<T>, U> {
  /** Finds the data in an element. */
  public interface Features<T> extends Serializable {
    @Nullable Vector of(T element);
  }

  /** Takes the valid elements of a block, with their data and the task's scorer. */
  public interface BlockWork<T, U> extends Serializable {
    List<U> apply(Scorer scorer, List<T> elements, List<SparseRow> rows);
  }

  @Override
  public Iterator<U> call(Iterator<T> input) {
    if (!input.hasNext()) {
      return Collections.emptyIterator();
    }
    Scorer scorer = setup.scorer();
    return new LazyIteratorChain<>() {
      private long read;

      @Override
      protected @Nullable Iterator<U> nextIterator(int count) {
        return input.hasNext() ? nextBlock().iterator() : null;
      }

      private List<U> nextBlock() {
        boolean isFirst = read == 0 && TaskContext.getPartitionId() == 0;
        List<T> elements = new ArrayList<>();
        List<SparseRow> rows = new ArrayList<>();
        for (; rows.size() < RowBlock.MAX_ROWS && input.hasNext(); read++) {
          T element = input.next();
          SparseRow row = setup.accept(features.of(element), () -> place(read));
          if (row != null) {
            elements.add(element);
            rows.add(row);
          }
        }
        if (isFirst) {
          setup.checkScale(rows);
        }
        return rows.isEmpty() ? List.of() : work.apply(scorer, elements, rows);
      }
    };
  }

  /**
   * Adds up some numbers over a frame's column.
   *
   * @param work returns so many of them for each block, or for each of its rows
   */
  public static double[] sum(
      Dataset<?> dataset,
      String column,
      ScorerSetup setup,
      int count,
      BlockWork<Vector, double[]> work) {
    return sum(
        FrameColumns.vectors(dataset, column)
            .mapPartitions(new BlockMapper<>(setup, row -> row, work)),
        count);
  }

  /** Adds in the partitions' order. Spark's own fold adds them as they finish, which varies. */
  public static double[] sum(JavaRDD<double[]> parts, int count) {
    return sum(
        parts.mapPartitions(own -> List.of(sum(own, count)).iterator()).collect().iterator(),
        count);
  }

  private static double[] sum(Iterator<double[]> parts, int count) {
    double[] total = new double[count];
    while (parts.hasNext()) {
      total = MathArrays.ebeAdd(total, parts.next());
    }
    return total;
  }

  /** Says where a task's row of this number is. */
  public static String place(long row) {
    return "Row " + row + " (from 0) of partition " + TaskContext.getPartitionId();
  }
}
