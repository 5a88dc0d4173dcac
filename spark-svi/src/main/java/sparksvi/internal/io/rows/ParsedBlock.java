package sparksvi.internal.io.rows;

import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Consecutive rows in compressed sparse row form: row r has the entries from {@code starts[r]} up
 * to {@code starts[r + 1]}, in order of column and without zeros.
 */
public final class ParsedBlock implements Serializable {
  private static final long serialVersionUID = 1L;

  final int[] starts;
  final int[] columns;
  final @Nullable String[] names;

  /** For a list of entries in any order: the row of the matrix that each row here is a part of. */
  final int[] keys;

  /** Values are unsigned bytes where all of them fit, as pixels and most counts do. */
  private final byte[] smallValues;

  private final double[] values;

  /** What the parser saw besides the rows. */
  final Findings findings;

  ParsedBlock(
      int[] starts,
      int[] columns,
      double[] values,
      @Nullable String[] names,
      int[] keys,
      Findings findings) {
    this.starts = starts;
    this.columns = columns;
    this.names = names;
    this.keys = keys;
    this.findings = findings;
    byte[] small = new byte[columns.length];
    int fitted = 0;
    while (fitted < small.length && ((int) values[fitted] & 0xff) == values[fitted]) {
      small[fitted] = (byte) (int) values[fitted];
      fitted++;
    }
    boolean allFit = fitted == small.length;
    this.smallValues = allFit ? small : new byte[0];
    this.values = allFit ? new double[0] : Arrays.copyOf(values, columns.length);
  }

  int rows() {
    return names.length;
  }

  double value(int entry) {
    return values.length == 0 ? smallValues[entry] & 0xff : values[entry];
  }
}
