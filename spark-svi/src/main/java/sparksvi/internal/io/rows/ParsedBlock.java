package sparksvi.internal.io.rows;

import java.io.Serializable;
import java.util.Arrays;

/**
 * Consecutive rows in compressed sparse row form: row r has the entries from {@code starts[r]} up
 * to {@code starts[r + 1]}, in order of column and without zeros.
 *
 * <p>Where the input spells its columns out, as words or ids, the block is labelled until {@link
 * LabelledColumns} has numbered them. Its columns then index its own labels, in any order, and its
 * values are as read, zeros too.
 */
final class ParsedBlock implements Serializable {
  private static final long serialVersionUID = 1L;

  final int[] starts;
  final int[] columns;
  final PackedNames names;
  final PackedNames labels;

  /** Where each row belongs, if it is a part of a row or out of order. Otherwise empty. */
  final long[] keys;

  /** In order, the rows that had values only in the columns that were last dropped. */
  final int[] unknownRows;

  /** Values are unsigned bytes where all of them fit, as pixels and most counts do. */
  private final byte[] smallValues;

  private final double[] values;

  /** What the parser saw besides the rows. */
  final Findings findings;

  ParsedBlock(
      int[] starts,
      int[] columns,
      double[] values,
      PackedNames names,
      PackedNames labels,
      long[] keys,
      int[] unknownRows,
      Findings findings) {
    this.starts = starts;
    this.columns = columns;
    this.names = names;
    this.labels = labels;
    this.keys = keys;
    this.unknownRows = unknownRows;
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
    return starts.length - 1;
  }

  double value(int entry) {
    return values.length == 0 ? smallValues[entry] & 0xff : values[entry];
  }

  /** Adds a labelled row's entries to the open row of a builder. */
  void addRowTo(RowBuilder out, int row) {
    for (int entry = starts[row]; entry < starts[row + 1]; entry++) {
      out.addUp(labels.orEmpty(columns[entry]), value(entry));
    }
  }
}
