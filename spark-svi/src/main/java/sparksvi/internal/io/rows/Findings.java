package sparksvi.internal.io.rows;

import java.io.Serializable;
import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What was seen in a stretch of the input. Stretches add up in their order. */
public final class Findings implements Serializable {
  private static final long serialVersionUID = 1L;

  public long rows;
  public long nonZeros;
  public long missing;
  public double total;

  /** The lines of a file that lists entries, to hold against its header. */
  public long listedEntries;

  /** The range of the column ids that the file spells out, those of zeros too. */
  public int smallestId = Integer.MAX_VALUE;

  public int largestId = -1;

  // The sums of the sizes of the values that this stage of the reading kept, and that it dropped.
  double kept;
  double dropped;

  /** The rows of which this stage dropped every value. */
  long unknownRows;

  public boolean named;
  boolean onlyCounts = true;
  final Set<String> notes = new LinkedHashSet<>();

  /**
   * The bad input at which parsing stopped. It travels as data, so that Spark neither retries the
   * task nor lets a later fault overtake the first.
   */
  @Nullable String fault;

  void add(Findings later) {
    rows += later.rows;
    nonZeros += later.nonZeros;
    missing += later.missing;
    total += later.total;
    listedEntries += later.listedEntries;
    smallestId = Math.min(smallestId, later.smallestId);
    largestId = Math.max(largestId, later.largestId);
    kept += later.kept;
    dropped += later.dropped;
    unknownRows += later.unknownRows;
    named |= later.named;
    onlyCounts &= later.onlyCounts;
    notes.addAll(later.notes);
    fault = fault != null ? fault : later.fault;
  }
}
