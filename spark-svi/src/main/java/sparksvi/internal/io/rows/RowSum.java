package sparksvi.internal.io.rows;

import java.util.Arrays;
import java.util.function.IntFunction;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;

/** The entries of one row, which may come in any order, and which add up where they repeat. */
public final class RowSum {
  /** Each is a column in the upper half, and the index of its value in the lower. */
  private long[] entries = new long[1 << 10];

  private double[] values = new double[1 << 10];
  private int size;

  public void add(int column, double value) {
    if (size == entries.length) {
      entries = Arrays.copyOf(entries, 2 * size);
      values = Arrays.copyOf(values, 2 * size);
    }
    entries[size] = (long) column << 32 | size;
    values[size++] = value;
  }

  /**
   * Moves the sums to the open row of a builder.
   *
   * @param place names a column's entry, should its value be refused
   */
  public void drainTo(RowBuilder out, IntFunction<String> place) {
    Arrays.sort(entries, 0, size);
    int next = 0;
    while (next < size) {
      int column = (int) (entries[next] >> 32);
      double sum = 0;
      while (next < size && entries[next] >> 32 == column) {
        sum += values[(int) entries[next++]];
      }
      if (!out.add(column, sum)) {
        throw new BadInputException(
            place.apply(column) + ": " + out.objection(Messages.number(sum), sum));
      }
    }
    size = 0;
  }
}
