package sparksvi.internal.io.array;

import java.io.Serializable;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.function.ObjLongConsumer;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.Messages;
import sparksvi.internal.data.Schema;
import sparksvi.internal.io.file.InputFile;
import sparksvi.internal.io.file.Limits;
import sparksvi.internal.io.rows.ParsedMatrix;
import sparksvi.internal.io.rows.ReadContext;
import sparksvi.internal.io.rows.Regrouping;
import sparksvi.internal.io.rows.RowBuilder;
import sparksvi.internal.io.rows.RowParser;
import sparksvi.internal.io.rows.Scan;
import sparksvi.internal.io.rows.SplitChain;

/**
 * Where a file keeps a matrix. Its lines are the rows or, if it is stored by column, the columns.
 *
 * @param path the dense array, or the prefix of the sparse arrays "data", "indices" and "indptr"
 * @param rowNames the array that has them, if any; {@code columnNames} likewise
 */
record ArrayLayout(
    InputFile file,
    String path,
    boolean isDense,
    boolean isByColumn,
    long rows,
    long columns,
    @Nullable String rowNames,
    @Nullable String columnNames)
    implements Serializable {
  /** What an entry weighs against {@code splitBytes}: an index and a value. */
  private static final int ENTRY_BYTES = 8;

  private static final int NAMES_AT_ONCE = 1 << 12;

  /** SciPy lets a line repeat an index, but not without end. */
  private static final int MOST_REPEATS = 1 << 20;

  private long lines() {
    return isByColumn ? columns : rows;
  }

  private long lineLength() {
    return isByColumn ? rows : columns;
  }

  /** Reads the matrix as it is oriented here. Each task opens the file for a range of its lines. */
  ParsedMatrix read(ReadContext source, ArrayFile arrays) {
    long entries = check(arrays);
    int lines = (int) lines();
    boolean isHdf5 = arrays instanceof Hdf5File;
    // An archive's arrays are compressed as a whole, so one task has to read them.
    int tasks =
        isHdf5 ? (int) Math.min(lines, ENTRY_BYTES * entries / source.options.splitBytes + 1) : 1;
    long limit = isByColumn ? Long.MAX_VALUE : source.options.rowsToParse();
    RowParser.Factory<SplitChain> part =
        chain -> {
          ArrayFile own =
              isHdf5 ? new Hdf5File(file, chain.hadoop) : new NumpyFile(file, chain.hadoop);
          long start = (long) lines * chain.task / tasks;
          return parser(chain.closing(own), start, lines * (chain.task + 1L) / tasks);
        };
    Scan scan = source.parseWhole(file, tasks, source.options.rule(), limit, part);
    String across = isByColumn ? rowNames : columnNames;
    List<String> names = across == null ? List.of() : arrays.names(across, 0, (int) lineLength());
    ParsedMatrix stored = new ParsedMatrix(scan, Schema.of((int) lineLength(), names));
    return isByColumn ? Regrouping.transpose(source, stored, source.options.rowsToParse()) : stored;
  }

  /**
   * Holds the claimed size against the limits and the arrays, and returns the number of entries.
   */
  private long check(ArrayFile arrays) {
    if (rows < 1) {
      throw file.fault(Limits.NO_ROWS);
    }
    Limits.columns(columns, file.toString());
    if (isByColumn && rows > Limits.COLUMNS) {
      throw file.fault(
          "it has %s, and the limit of a matrix that is stored by column is %s. Save it by row, as CSR."
              .formatted(Messages.count(rows, "row"), Messages.count(Limits.COLUMNS, "row")));
    }
    long entries = isDense ? rows * columns : length(arrays, "data");
    if (!isDense
        && (length(arrays, "indices") != entries || length(arrays, "indptr") != lines() + 1)) {
      throw file.fault(
          "the lengths of %sdata, indices and indptr do not fit a matrix of %d by %d. It is damaged."
              .formatted(path, rows, columns));
    }
    // Names or pointers for each row back up their number.
    Limits.rows(rows, isByColumn && rowNames == null ? entries : rows, file.toString());
    return entries;
  }

  long length(ArrayFile arrays, String array) {
    long[] shape = arrays.shape(path + array);
    if (shape.length != 1) {
      throw file.fault(path + array + " is not a flat array, so the file is damaged.");
    }
    return shape[0];
  }

  /** Parses a range of the lines. */
  private RowParser parser(ArrayFile arrays, long start, long end) {
    ObjLongConsumer<RowBuilder> entries =
        isDense ? denseLines(arrays, start) : new SparseLines(arrays, start);
    String named = isByColumn ? columnNames : rowNames;
    Deque<String> names = new ArrayDeque<>();
    return RowParser.each(
        LongStream.range(start, end).iterator(),
        (line, out) -> {
          if (named != null && names.isEmpty()) {
            names.addAll(arrays.names(named, line, (int) Math.min(NAMES_AT_ONCE, end - line)));
          }
          entries.accept(out, line);
          out.addUpRow(index -> isByColumn ? place(index, line) : place(line, index));
          out.endRow(names.poll());
        });
  }

  private String place(long row, long column) {
    return "%s, row %d, column %d".formatted(file, row + 1, column + 1);
  }

  private ObjLongConsumer<RowBuilder> denseLines(ArrayFile arrays, long start) {
    DoubleSupplier values = arrays.numbers(path, start);
    return (out, line) -> {
      for (int index = 0; index < lineLength(); index++) {
        double value = values.getAsDouble();
        if (value != 0) {
          out.addUnchecked(index, value);
        }
      }
    };
  }

  /** Adds the entries of each line in turn. */
  private final class SparseLines implements ObjLongConsumer<RowBuilder> {
    private final DoubleSupplier pointers;
    private final DoubleSupplier indices;
    private final DoubleSupplier values;
    private final long length;
    private long next;

    SparseLines(ArrayFile arrays, long start) {
      length = length(arrays, "data");
      pointers = arrays.numbers(path + "indptr", start);
      next = (long) pointers.getAsDouble();
      require(next >= 0 && next <= (start == 0 ? 0 : length), "indptr", (double) next, start);
      indices = arrays.numbers(path + "indices", next);
      values = arrays.numbers(path + "data", next);
    }

    @Override
    public void accept(RowBuilder out, long line) {
      long until = (long) pointers.getAsDouble();
      long least = line == lines() - 1 ? length : next;
      long most = Math.min(length, next + lineLength() + MOST_REPEATS);
      require(until >= least && until <= most, "indptr", (double) until, line);
      for (; next < until; next++) {
        double index = indices.getAsDouble();
        require(index >= 0 && index < lineLength(), "indices", index, line);
        out.addUnchecked((int) index, values.getAsDouble());
      }
    }

    private void require(boolean isSound, String array, double value, long line) {
      if (!isSound) {
        String kind = isByColumn ? "column" : "row";
        throw file.fault(
            "%s%s has %s for %s %d, which does not fit a matrix of %d by %d. The file is damaged."
                .formatted(path, array, Messages.number(value), kind, line + 1, rows, columns));
      }
    }
  }
}
