package sparksvi.internal.io.table;

import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.io.file.Cells;
import sparksvi.internal.io.file.Limits;
import sparksvi.internal.io.file.Lines;
import sparksvi.internal.io.file.Numbers;
import sparksvi.internal.io.rows.ReadOptions;

/**
 * The records of delimited text: its lines, joined where a quoted cell spans them, and split. The
 * parsers of tables add what to make of each.
 */
class RecordLines {
  /**
   * What is known of a table.
   *
   * @param width the number of cells in a row, or 0 while that is being worked out
   * @param names the header's name for each of them, or none
   * @param preamble the records above the data, which each part file may repeat
   */
  record TableLayout(
      ReadOptions options, char delimiter, int width, List<String> names, List<String> preamble)
      implements Serializable {}

  /**
   * Outside documents, a quote that is still open after this many lines was never meant to open.
   */
  private static final int MOST_LINES_IN_RECORD = 1000;

  private static final String NO_QUOTES =
      " If quote marks are ordinary characters, pass --quote none.";

  static final String TOO_WIDE =
      "it has more than the limit, %s. Save so wide a matrix as LIBSVM, Parquet or AnnData."
          .formatted(Messages.count(Limits.CELLS, "cell"));

  static final String REPEATS = "Lines that repeat the header or title were skipped.";

  final TableLayout layout;
  final Numbers numbers;

  /** The cells of the last record. */
  final Cells cells;

  /** Whether no row of the file has been parsed yet. */
  boolean atStartOfFile;

  private final Lines lines;
  private final boolean holdsDocuments;
  private final boolean doubtsQuotes;
  private long firstLine;

  RecordLines(TableLayout layout, Lines lines, boolean holdsDocuments) {
    this.layout = layout;
    this.lines = lines;
    this.holdsDocuments = holdsDocuments;
    numbers = layout.options.numbers(layout.delimiter);
    cells = layout.options.cells(layout.delimiter).forTable();
    atStartOfFile = lines.startsFile();
    // A document's lines may well have as many commas as a record, but hardly as many tabs.
    doubtsQuotes = layout.options.quotes == null && (layout.delimiter == '\t' || !holdsDocuments);
  }

  /** Returns the next record, or null. */
  @Nullable String next() throws IOException {
    String record = nextRecord();
    if (record != null && cells.size() > Limits.CELLS) {
      throw fault(TOO_WIDE);
    }
    return record;
  }

  private @Nullable String nextRecord() throws IOException {
    long start = lines.offset();
    String line = lines.next();
    firstLine = lines.linesRead();
    if (line == null || cells.split(line) || line.startsWith(holdsDocuments ? "# " : "#")) {
      return line;
    }
    StringBuilder joined = new StringBuilder(line);
    do {
      line = lines.next();
      if (line == null && lines.endsEarly()) {
        throw fault(
            "a quoted cell runs across the place where this large file is split between tasks. Remove its line break, or gzip the file so that it is read whole."
                + NO_QUOTES);
      }
      if (line == null
          || (!holdsDocuments && lines.linesRead() - firstLine > MOST_LINES_IN_RECORD)) {
        throw fault("a quote opens and never closes." + NO_QUOTES);
      }
      joined.append('\n').append(line);
      if (lines.offset() - start > Limits.LINE_BYTES) {
        throw fault(
            "a quote opens, and its record is "
                + Limits.longerThan(Limits.LINE_BYTES)
                + " Close the quote, or split the record."
                + NO_QUOTES);
      }
    } while (!mayClose(line) || !cells.split(joined.toString()));
    String record = joined.toString();
    if (doubtsQuotes && cells.size() > 1 && record.lines().allMatch(this::isWholeRecord)) {
      throw fault(
          "a quote opens here and closes on a later line, but each line between is a whole row."
              + NO_QUOTES
              + " If they are one row, pass --quote '\"'.");
    }
    return record;
  }

  /** Returns an error at the last record. */
  BadInputException fault(String problem) {
    return lines.faultAt(firstLine, "", problem);
  }

  /** Returns an error at a cell of the last record, which the header may have a name for. */
  BadInputException faultAt(int cell, String problem) {
    String label =
        layout.names.isEmpty() ? "" : " (" + Messages.quote(layout.names.get(cell)) + ")";
    return lines.faultAt(firstLine, ", column " + (cell + 1) + label, problem);
  }

  /** Throws unless the last record has a row's cells, and after them only empty ones. */
  void requireWidth(String record, String advice) {
    int width = layout.width;
    if (cells.size() < width || (cells.size() > width && cells.filledSize() > width)) {
      int found = cells.size() < width ? cells.size() : cells.filledSize();
      throw fault(
          "%s has %s, but the other rows have %d. It is cut short, or a separator is astray.%s"
              .formatted(Messages.quote(record), Messages.count(found, "cell"), width, advice));
    }
  }

  /** Spares a long document from being split again at each of its lines. */
  private static boolean mayClose(String line) {
    return line.contains("\\\"") || line.replace("\"\"", "").contains("\"");
  }

  private boolean isWholeRecord(String line) {
    Cells plain = Cells.separatedBy(layout.delimiter, false);
    plain.split(line);
    return plain.size() == cells.size() || line.isBlank();
  }
}
