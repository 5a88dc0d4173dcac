package sparksvi.internal.io.table;

import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.io.file.Cells;
import sparksvi.internal.io.file.Limits;
import sparksvi.internal.io.file.Lines;
import sparksvi.internal.io.rows.ReadOptions;

/** The records of delimited text: its lines, joined where a quoted cell spans them, and split. */
final class RecordLines {
  /**
   * Outside documents, a quote that is still open after this many lines was never meant to open.
   */
  private static final int MOST_LINES_IN_RECORD = 1000;

  private static final String NO_QUOTES =
      " If quote marks are ordinary characters, pass --quote none.";

  static final String TOO_WIDE =
      "it has more than the limit, %s. Save so wide a matrix as LIBSVM, Parquet or AnnData."
          .formatted(Messages.count(Limits.CELLS, "cell"));

  /** The cells of the last record. */
  final Cells cells;

  private final Lines lines;
  private final char delimiter;
  private final boolean holdsDocuments;
  private final boolean doubtsQuotes;
  private long firstLine;

  RecordLines(Lines lines, ReadOptions options, char delimiter, boolean holdsDocuments) {
    this.lines = lines;
    this.cells = options.cells(delimiter).forTable();
    this.delimiter = delimiter;
    this.holdsDocuments = holdsDocuments;
    // A document's lines may well have as many commas as a record, but hardly as many tabs.
    this.doubtsQuotes = options.quotes == null && (delimiter == '\t' || !holdsDocuments);
  }

  /** Returns the next record, or null. */
  @Nullable String next() throws IOException {
    String record = nextRecord();
    if (record != null && cells.size() > Limits.CELLS) {
      throw fault("", TOO_WIDE);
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
            "",
            "a quoted cell runs across the place where this large file is split between tasks. Remove its line break, or gzip the file so that it is read whole."
                + NO_QUOTES);
      }
      if (line == null
          || (!holdsDocuments && lines.linesRead() - firstLine > MOST_LINES_IN_RECORD)) {
        throw fault("", "a quote opens and never closes." + NO_QUOTES);
      }
      joined.append('\n').append(line);
      if (lines.offset() - start > Limits.LINE_BYTES) {
        throw fault(
            "",
            "a quote opens, and its record is "
                + Limits.longerThan(Limits.LINE_BYTES)
                + " Close the quote, or split the record."
                + NO_QUOTES);
      }
    } while (!mayClose(line) || !cells.split(joined.toString()));
    String record = joined.toString();
    if (doubtsQuotes && cells.size() > 1 && record.lines().allMatch(this::isWholeRecord)) {
      throw fault(
          "",
          "a quote opens here and closes on a later line, but each line between is a whole row."
              + NO_QUOTES
              + " If they are one row, pass --quote '\"'.");
    }
    return record;
  }

  /** Returns an error at a part of the last record, such as ", column 3". */
  BadInputException fault(String part, String problem) {
    return lines.faultAt(firstLine, part, problem);
  }

  /** Returns an error at a cell of the last record, which the header may have a name for. */
  BadInputException fault(int cell, @Nullable List<String> labels, String problem) {
    String label =
        labels == null || labels.isEmpty() ? "" : " (" + Messages.quote(labels.get(cell)) + ")";
    return fault(", column " + (cell + 1) + label, problem);
  }

  /** Throws unless the last record has this many cells, and after them only empty ones. */
  void requireWidth(String record, int width, String advice) {
    if (cells.size() < width || (cells.size() > width && cells.filledSize() > width)) {
      int found = cells.size() < width ? cells.size() : cells.filledSize();
      throw fault(
          "",
          "%s has %s, but the other rows have %d. It is cut short, or a separator is astray.%s"
              .formatted(Messages.quote(record), Messages.count(found, "cell"), width, advice));
    }
  }

  /** Spares a long document from being split again at each of its lines. */
  private static boolean mayClose(String line) {
    return line.contains("\\\"") || line.replace("\"\"", "").contains("\"");
  }

  private boolean isWholeRecord(String line) {
    Cells plain = Cells.separatedBy(delimiter, false);
    plain.split(line);
    return plain.size() == cells.size() || line.isBlank();
  }
}
