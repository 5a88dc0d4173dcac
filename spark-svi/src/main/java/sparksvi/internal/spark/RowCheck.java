package sparksvi.internal.spark;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.data.ColumnMatch;
import sparksvi.internal.data.Domain;
import sparksvi.internal.data.NameOverlap;
import sparksvi.internal.data.SparseRow;

/**
 * Checks a user's vectors against what a model can take, and converts them.
 *
 * @param skipsInvalid whether a row with a fault is dropped, rather than reported
 * @param maxValue the largest entry allowed, within the domain
 * @param isForModel whether the rows must suit a fitted model, and not only one another
 * @param targets as {@link ColumnMatch#targets}, if the rows' columns are matched by name
 */
public record RowCheck(
    Domain domain,
    boolean allowsMissing,
    boolean skipsInvalid,
    double maxValue,
    boolean isForModel,
    @Nullable Broadcast<int[]> targets)
    implements Serializable {
  private static final String OR_SKIP = ", or set handleInvalid to 'skip' to drop such rows.";

  /** On a scale this wide, an image with nothing above 1 is all but blank. */
  private static final double MIN_WIDE_SCALE = 10;

  public RowCheck(Domain domain, boolean allowsMissing, boolean skipsInvalid, double maxValue) {
    this(domain, allowsMissing, skipsInvalid, maxValue, false, null);
  }

  /** Returns the check of rows for a fitted model. */
  public RowCheck forModel(@Nullable Broadcast<int[]> byName) {
    return new RowCheck(domain, allowsMissing, skipsInvalid, maxValue, true, byName);
  }

  /**
   * Returns what stands for {@link SparseRow#UNKNOWN} in a column of vectors: one stored entry of
   * negative zero. That survives any query, and is an empty row to all other code.
   */
  public static Vector unknownRow(int columns) {
    return Vectors.sparse(columns, new int[] {0}, new double[] {-0.0});
  }

  public static boolean isUnknown(Vector row) {
    return row instanceof SparseVector sparse
        && sparse.values().length == 1
        && Double.compare(sparse.values()[0], -0.0) == 0;
  }

  /**
   * Returns what is wrong with a row, worded to follow its place, or null if nothing is.
   *
   * @param columns the size that it must have once it is aligned, or -1 for any
   */
  public @Nullable String fault(@Nullable Vector row, int columns) {
    if (row == null) {
      return "is null. Give it a vector" + OR_SKIP;
    }
    int size = targets == null ? columns : targets.value().length;
    if (size >= 0 && row.size() != size) {
      return isForModel && targets == null
          ? ColumnMatch.widthFault(row.size(), size)
          : sizeFault(row.size(), size);
    }
    double[] values = storedValues(row);
    for (int i = 0; i < values.length; i++) {
      double value = values[i];
      if (value != 0 && !domain.contains(value) && !(allowsMissing && Double.isNaN(value))) {
        return "has %s at column %d (from 0), where %s is needed. %s%s"
            .formatted(value, column(row, i), domain.allowed, domain.remedy(value), OR_SKIP);
      }
      if ((float) value > (float) maxValue) {
        return "has %s at column %d (from 0), where values run from 0 to %s. Set maxValue%s"
            .formatted(value, column(row, i), maxValue, OR_SKIP);
      }
    }
    return null;
  }

  /** Returns a warning if valid rows seem to be on a smaller scale than the model's, or null. */
  public @Nullable String doubt(List<SparseRow> rows) {
    float largest = 0;
    for (SparseRow row : rows) {
      for (float value : row.values) {
        largest = value > largest ? value : largest;
      }
    }
    if (largest == 0 || largest > 1 || maxValue < MIN_WIDE_SCALE || Double.isInfinite(maxValue)) {
      return null;
    }
    return ("No entry of the first %d rows exceeds %s, but the model's values run from 0 to %s, so"
            + " they are read as nearly black. If they run from 0 to 1, set maxValue to 1.")
        .formatted(rows.size(), largest, maxValue);
  }

  static String sizeFault(int size, int columns) {
    return "has %d columns, where %d are needed. Give every row the same columns%s"
        .formatted(size, columns, OR_SKIP);
  }

  /** Gives a row that has no fault the model's columns, of which there are so many. */
  public Vector align(Vector row, int columns) {
    if (targets == null) {
      return row;
    }
    int[] places = targets.value();
    double[] sums = keptAndDropped(row, places);
    if (NameOverlap.Loss.isUnknown(sums[0], sums[1])) {
      return unknownRow(columns);
    }
    double[] stored = storedValues(row);
    // Each has its new column in the high half, and its place among the stored values in the low.
    long[] entries =
        IntStream.range(0, stored.length)
            .filter(i -> stored[i] != 0 && places[column(row, i)] >= 0)
            .mapToLong(i -> (long) places[column(row, i)] << 32 | i)
            .sorted()
            .toArray();
    return Vectors.sparse(
        columns,
        Arrays.stream(entries).mapToInt(entry -> (int) (entry >> 32)).toArray(),
        Arrays.stream(entries).mapToDouble(entry -> stored[(int) entry]).toArray());
  }

  /** Sums the sizes of a row's values in the columns that have a target, and in the others. */
  public static double[] keptAndDropped(Vector row, int[] targets) {
    double[] stored = storedValues(row);
    double[] sums = new double[2];
    for (int i = 0; i < stored.length; i++) {
      sums[targets[column(row, i)] >= 0 ? 0 : 1] +=
          Double.isNaN(stored[i]) ? 0 : Math.abs(stored[i]);
    }
    return sums;
  }

  /** Converts a row that has no fault. Dense and sparse forms of a row give the same result. */
  public static SparseRow convert(Vector row) {
    if (isUnknown(row)) {
      return SparseRow.UNKNOWN;
    }
    double[] stored = storedValues(row);
    int[] columns = new int[stored.length];
    float[] values = new float[stored.length];
    int size = 0;
    for (int i = 0; i < stored.length; i++) {
      if (stored[i] != 0) {
        columns[size] = column(row, i);
        values[size++] = (float) stored[i];
      }
    }
    return size == stored.length
        ? new SparseRow(columns, values)
        : new SparseRow(Arrays.copyOf(columns, size), Arrays.copyOf(values, size));
  }

  private static double[] storedValues(Vector row) {
    return row instanceof SparseVector sparse ? sparse.values() : row.toArray();
  }

  private static int column(Vector row, int stored) {
    return row instanceof SparseVector sparse ? sparse.indices()[stored] : stored;
  }
}
