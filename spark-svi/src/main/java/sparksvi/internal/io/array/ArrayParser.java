package sparksvi.internal.io.array;

import java.util.Collections;
import java.util.Iterator;
import java.util.function.Consumer;
import java.util.function.DoubleSupplier;
import sparksvi.internal.Messages;
import sparksvi.internal.io.rows.RowBuilder;
import sparksvi.internal.io.rows.RowParser;

/** Parses a range of the lines of a dense or compressed sparse matrix. */
final class ArrayParser implements RowParser {
  private static final int NAMES_AT_ONCE = 1 << 12;

  /** SciPy lets a line repeat an index, but not without end. */
  private static final int MOST_REPEATS = 1 << 20;

  private final ArrayLayout layout;
  private final ArrayFile arrays;
  private final long end;

  /** Adds the entries of the next line. */
  private final Consumer<RowBuilder> entries;

  private long line;
  private Iterator<String> names = Collections.emptyIterator();

  ArrayParser(ArrayLayout layout, ArrayFile arrays, long start, long end) {
    this.layout = layout;
    this.arrays = arrays;
    this.line = start;
    this.end = end;
    this.entries = layout.isDense() ? denseLines(arrays) : new SparseLines(arrays);
  }

  @Override
  public boolean parseRow(RowBuilder out) {
    if (line == end) {
      return false;
    }
    String named = layout.lineNames();
    if (named != null && !names.hasNext()) {
      names = arrays.names(named, line, (int) Math.min(NAMES_AT_ONCE, end - line)).iterator();
    }
    entries.accept(out);
    out.addUpRow(
        index ->
            "%s, row %d, column %d"
                .formatted(
                    layout.file(),
                    1 + (layout.isByColumn() ? index : line),
                    1 + (layout.isByColumn() ? line : index)));
    out.endRow(names.hasNext() ? names.next() : null);
    line++;
    return true;
  }

  private Consumer<RowBuilder> denseLines(ArrayFile file) {
    DoubleSupplier values = file.numbers(layout.path(), line);
    return out -> {
      for (int index = 0; index < layout.lineLength(); index++) {
        double value = values.getAsDouble();
        if (value != 0) {
          out.addUnchecked(index, value);
        }
      }
    };
  }

  private final class SparseLines implements Consumer<RowBuilder> {
    private final DoubleSupplier pointers;
    private final DoubleSupplier indices;
    private final DoubleSupplier values;
    private final long length;
    private long next;

    SparseLines(ArrayFile file) {
      length = layout.length(file, "data");
      pointers = file.numbers(layout.path() + "indptr", line);
      next = (long) pointers.getAsDouble();
      require(next >= 0 && next <= (line == 0 ? 0 : length), "indptr", (double) next);
      indices = file.numbers(layout.path() + "indices", next);
      values = file.numbers(layout.path() + "data", next);
    }

    @Override
    public void accept(RowBuilder out) {
      long until = (long) pointers.getAsDouble();
      require(
          until >= (line == layout.lines() - 1 ? length : next)
              && until <= Math.min(length, next + layout.lineLength() + MOST_REPEATS),
          "indptr",
          (double) until);
      for (; next < until; next++) {
        double index = indices.getAsDouble();
        require(index >= 0 && index < layout.lineLength(), "indices", index);
        out.addUnchecked((int) index, values.getAsDouble());
      }
    }

    private void require(boolean isSound, String array, double value) {
      if (!isSound) {
        throw layout
            .file()
            .fault(
                "%s%s has %s for %s %d, which does not fit a matrix of %d by %d. The file is damaged."
                    .formatted(
                        layout.path(),
                        array,
                        Messages.number(value),
                        layout.isByColumn() ? "column" : "row",
                        line + 1,
                        layout.rows(),
                        layout.columns()));
      }
    }
  }
}
