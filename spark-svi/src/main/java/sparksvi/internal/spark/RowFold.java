package sparksvi.internal.spark;

import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;
import sparksvi.internal.formula.RowCells;
import sparksvi.internal.formula.RowSource;

/**
 * Summarizes an RDD's rows in one job, with no shuffle. The driver receives a few summaries for
 * each task slot however many partitions there are, and merges them in order.
 */
public final class RowFold<T> implements RowSource {
  private static final int TASKS_IN_A_SLOT = 4;

  private final JavaRDD<T> rows;
  private final int columns;
  private final CellFiller<T> filler;

  /** Copies a row into cells. */
  public interface CellFiller<T> extends BiConsumer<T, RowCells>, Serializable {}

  /** A fault goes to the driver as a result, since an exception would be retried and logged. */
  private record Folded<S extends Serializable>(S summary, long rows, @Nullable String fault)
      implements Serializable {}

  public RowFold(JavaRDD<T> rows, int columns, CellFiller<T> filler) {
    this.rows = rows;
    this.columns = columns;
    this.filler = filler;
  }

  @Override
  public <S extends RowSummary<S>> S summarize(BlankSummary<S> blank) {
    int most = TASKS_IN_A_SLOT * Math.max(1, Resources.slots(rows.context()));
    boolean areMany = rows.getNumPartitions() > most;
    List<Folded<S>> parts = run(areMany ? rows.coalesce(most) : rows, blank);
    if (areMany && parts.stream().anyMatch(part -> part.fault != null)) {
      // Joined partitions need not be neighbours, so only the frame's own can number its rows.
      parts = run(rows, blank);
    }
    S total = blank.get();
    long before = 0;
    for (Folded<S> part : parts) {
      before += part.rows;
      if (part.fault != null) {
        throw new BadInputException(
            String.format(Locale.ROOT, "In row %,d, counted from 0, %s", before, part.fault));
      }
      total.merge(part.summary);
    }
    return total;
  }

  private <S extends RowSummary<S>> List<Folded<S>> run(JavaRDD<T> parts, BlankSummary<S> blank) {
    int width = columns;
    CellFiller<T> fill = filler;
    return Jobs.run(
            parts.rdd(), part -> new Sealed<>(fold(part, width, fill, blank)), "surveying the rows")
        .stream()
        .map(Sealed::value)
        .toList();
  }

  private static <T, S extends RowSummary<S>> Folded<S> fold(
      Iterator<T> part, int columns, CellFiller<T> filler, Supplier<S> blank) {
    S summary = blank.get();
    RowCells cells = new RowCells(columns);
    long count = 0;
    for (; part.hasNext(); count++) {
      filler.accept(part.next(), cells);
      try {
        summary.add(cells);
      } catch (BadInputException e) {
        return new Folded<>(summary, count, Objects.requireNonNull(e.getMessage()));
      }
    }
    return new Folded<>(summary, count, null);
  }
}
