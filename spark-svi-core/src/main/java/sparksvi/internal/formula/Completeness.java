package sparksvi.internal.formula;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;

/** Counts the rows that have a missing value, in all and by column. */
public final class Completeness implements Serializable {
  private static final long serialVersionUID = 1L;

  private final List<String> columns;
  private final long[] missing;
  private long complete;
  private long dropped;

  public Completeness(List<String> columns) {
    this.columns = columns;
    missing = new long[columns.size()];
  }

  /** Returns whether the row is complete. */
  public boolean count(RowCells row) {
    if (row.isComplete()) {
      complete++;
      return true;
    }
    dropped++;
    Arrays.setAll(missing, column -> missing[column] + (row.isMissing(column) ? 1 : 0));
    return false;
  }

  public void merge(Completeness other) {
    complete += other.complete;
    dropped += other.dropped;
    Arrays.setAll(missing, column -> missing[column] + other.missing[column]);
  }

  public long complete() {
    return complete;
  }

  public long dropped() {
    return dropped;
  }

  public void requireSome() {
    if (complete == 0) {
      throw new BadInputException(
          dropped == 0
              ? "The data has no rows. Give it some."
              : "Every row has a missing value: %s. Fill them in, or leave such a column out."
                  .formatted(byColumn()));
    }
  }

  public String note() {
    return String.format(
        Locale.ROOT,
        "Dropped %,d of %s for a missing value: %s.",
        dropped,
        Messages.count(complete + dropped, "row"),
        byColumn());
  }

  private String byColumn() {
    return IntStream.range(0, missing.length)
        .filter(column -> missing[column] > 0)
        .mapToObj(
            column ->
                String.format(
                    Locale.ROOT, "%,d in %s", missing[column], Messages.quote(columns.get(column))))
        .collect(Collectors.joining(", "));
  }
}
