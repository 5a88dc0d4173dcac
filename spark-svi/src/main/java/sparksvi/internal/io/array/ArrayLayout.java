package sparksvi.internal.io.array;

import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.Messages;
import sparksvi.internal.data.Schema;
import sparksvi.internal.io.file.InputFile;
import sparksvi.internal.io.file.Limits;
import sparksvi.internal.io.rows.ParsedMatrix;
import sparksvi.internal.io.rows.ReadContext;
import sparksvi.internal.io.rows.Regrouping;
import sparksvi.internal.io.rows.Scan;

/**
 * Where a file keeps a matrix. Its lines are the rows or, if it is stored by column, the columns.
 *
 * @param path the dense array, or the prefix of the sparse arrays "data", "indices" and "indptr"
 * @param rowNames the array that has them, if any; {@code columnNames} likewise
 */
record ArrayLayout(
    InputFile file,
    boolean isHdf5,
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

  long lines() {
    return isByColumn ? columns : rows;
  }

  long lineLength() {
    return isByColumn ? rows : columns;
  }

  @Nullable String lineNames() {
    return isByColumn ? columnNames : rowNames;
  }

  ArrayFile open(Configuration hadoop) throws IOException {
    return isHdf5 ? new Hdf5File(file, hadoop) : new NumpyFile(file, hadoop);
  }

  /** Reads the matrix as it is oriented here. Each task opens the file for a range of its lines. */
  ParsedMatrix read(ReadContext source, ArrayFile arrays) {
    long entries = check(arrays);
    int lines = (int) lines();
    // An archive's arrays are compressed as a whole, so one task has to read them.
    int tasks =
        isHdf5 ? (int) Math.min(lines, ENTRY_BYTES * entries / source.options.splitBytes + 1) : 1;
    long limit = isByColumn ? Long.MAX_VALUE : source.options.rowsToParse();
    Scan scan =
        source.parseWhole(
            file,
            tasks,
            source.options.rule(),
            limit,
            chain ->
                new ArrayParser(
                    this,
                    chain.closing(open(chain.hadoop)),
                    (long) lines * chain.task / tasks,
                    lines * (chain.task + 1L) / tasks));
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
      throw file.fault("there are no rows.");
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
}
