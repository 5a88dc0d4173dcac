package sparksvi.internal.spark;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.data.Domain;
import sparksvi.internal.data.SparseRow;

/**
 * Checks a user's vectors against what a model can take, and converts them.
 *
 * @param skipsInvalid whether a row with a fault is dropped, rather than reported
 * @param maxValue the largest entry allowed, within the domain
 */
public record RowCheck(Domain domain, boolean allowsMissing, boolean skipsInvalid, double maxValue)
    implements Serializable {
  private static final String OR_SKIP = ", or set handleInvalid to 'skip' to drop such rows.";

  /** On a scale this wide, an image with nothing above 1 is all but blank. */
  private static final double MIN_WIDE_SCALE = 10;

  public RowCheck(Domain domain, boolean allowsMissing, boolean skipsInvalid) {
    this(domain, allowsMissing, skipsInvalid, Double.POSITIVE_INFINITY);
  }

  /**
   * Returns what is wrong with a row, worded to follow its place, or null if nothing is.
   *
   * @param columns the size that it must have, or -1 for any
   */
  public @Nullable String fault(@Nullable Vector row, int columns) {
    if (row == null) {
      return "is null. Give it a vector" + OR_SKIP;
    }
    if (columns >= 0 && row.size() != columns) {
      return sizeFault(row.size(), columns);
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

  /** Converts a row that has no fault. Dense and sparse forms of a row give the same result. */
  public static SparseRow convert(Vector row) {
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
