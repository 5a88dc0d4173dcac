package sparksvi.internal.io.array;

import java.io.IOException;
import java.util.Collections;
import java.util.Iterator;
import java.util.function.DoubleSupplier;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.Messages;
import sparksvi.internal.io.rows.RowBuilder;
import sparksvi.internal.io.rows.RowParser;
import sparksvi.internal.io.rows.RowSum;

/** Parses a range of the lines of a dense or compressed sparse matrix. */
final class ArrayParser implements RowParser {
  private static final int NAMES_AT_ONCE = 1 << 12;

  /** SciPy lets a line repeat an index, but not without end. */
  private static final int MOST_REPEATS = 1 << 20;

  private final ArrayLayout layout;
  private final Configuration hadoop;
  private final long end;
  private final RowSum sum = new RowSum();
  private long line;
  private Iterator<String> names = Collections.emptyIterator();

  /** Opened with the first line, so that a fault is reported as any other. */
  private @Nullable ArrayFile arrays;

  private @Nullable Runnable entries;

  ArrayParser(ArrayLayout layout, Configuration hadoop, long start, long end) {
    this.layout = layout;
    this.hadoop = hadoop;
    this.line = start;
    this.end = end;
  }

  @Override
  public boolean parseRow(RowBuilder out) throws IOException {
    if (line == end) {
      return false;
    }
    if (arrays == null || entries == null) {
      arrays = layout.open(hadoop);
      entries = layout.isDense() ? denseLines(arrays) : new SparseLines(arrays);
    }
    String named = layout.lineNames();
    if (named != null && !names.hasNext()) {
      names = arrays.names(named, line, (int) Math.min(NAMES_AT_ONCE, end - line)).iterator();
    }
    entries.run();
    sum.drainTo(
        out,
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

  private Runnable denseLines(ArrayFile file) {
    DoubleSupplier values = file.numbers(layout.path(), line);
    return () -> {
      for (int index = 0; index < layout.lineLength(); index++) {
        double value = values.getAsDouble();
        if (value != 0) {
          sum.add(index, value);
        }
      }
    };
  }

  @Override
  public void close() throws IOException {
    if (arrays != null) {
      arrays.close();
      arrays = null;
    }
  }

  /** Adds the next line's entries each time that it is run. */
  private final class SparseLines implements Runnable {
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
    public void run() {
      long until = (long) pointers.getAsDouble();
      require(
          until >= (line == layout.lines() - 1 ? length : next)
              && until <= Math.min(length, next + layout.lineLength() + MOST_REPEATS),
          "indptr",
          (double) until);
      for (; next < until; next++) {
        double index = indices.getAsDouble();
        require(index >= 0 && index < layout.lineLength(), "indices", index);
        sum.add((int) index, values.getAsDouble());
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
