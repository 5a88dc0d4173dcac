package sparksvi.internal.io.table;

import java.io.IOException;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;
import sparksvi.internal.io.file.Cells;
import sparksvi.internal.io.file.Limits;
import sparksvi.internal.io.file.Lines;
import sparksvi.internal.io.rows.ReadOptions;

/** The records of delimited text: its lines, joined where a quoted cell spans them, and split. */
final class RecordLines {
  /** Outside documents, a quote that is still open after this many lines was never meant to. */
  private static final int MOST_LINES_IN_RECORD = 1000;

  private static final String NO_QUOTES =
      " If quote marks are ordinary characters, pass --quote none.";

  private final Lines lines;
  private final Cells cells;
  private final char delimiter;
  private final char quote;
  private final boolean holdsDocuments;
  private final boolean doubtsQuotes;
  private long firstLine;

  RecordLines(Lines lines, ReadOptions options, char delimiter, boolean holdsDocuments) {
    this.lines = lines;
    this.delimiter = delimiter;
    this.holdsDocuments = holdsDocuments;
    quote = options.quote();
    cells = new Cells(delimiter, quote);
    // A document's lines may well have as many commas as a record, but hardly as many tabs.
    doubtsQuotes = options.quote == null && (delimiter == '\t' || !holdsDocuments);
  }

  /** Returns the next record, or null. Its cells hold until the one after it is read. */
  @Nullable TableRow next() throws IOException {
    long start = lines.offset();
    String line = lines.next();
    firstLine = lines.linesRead();
    if (line == null) {
      return null;
    }
    boolean isWhole = cells.split(line) || line.startsWith(holdsDocuments ? "# " : "#");
    return new TableRow(firstLine, isWhole ? line : join(line, start), cells);
  }

  private String join(String first, long start) throws IOException {
    StringBuilder joined = new StringBuilder(first);
    String line;
    do {
      line = lines.next();
      if (line == null && lines.endsEarly()) {
        throw fault(
            "a quoted cell runs across the place where this large file is split between tasks. Remove its line break, or gzip the file so that it is read whole.");
      }
      if (line == null
          || (!holdsDocuments && lines.linesRead() - firstLine > MOST_LINES_IN_RECORD)) {
        throw fault("a quote opens and never closes.");
      }
      joined.append('\n').append(line);
      if (lines.offset() - start > Limits.LINE_BYTES) {
        throw fault(
            "a quote opens, and its record is %s Close the quote, or split the record."
                .formatted(Limits.longerThan(Limits.LINE_BYTES)));
      }
    } while (!mayClose(line) || !cells.split(joined.toString()));
    String record = joined.toString();
    if (doubtsQuotes && cells.size() > 1 && record.lines().allMatch(this::isWholeRecord)) {
      throw fault(
          "a quote opens here and closes on a later line, but each line between is a whole row. If they are one row, pass --quote '\"'.");
    }
    return record;
  }

  private BadInputException fault(String problem) {
    return lines.faultAt(firstLine, "", problem + NO_QUOTES);
  }

  /** Spares a long document from being split again at each of its lines. */
  private boolean mayClose(String line) {
    return line.contains("\\" + quote) || line.replace("" + quote + quote, "").indexOf(quote) >= 0;
  }

  private boolean isWholeRecord(String line) {
    Cells plain = new Cells(delimiter, Cells.NO_QUOTE);
    plain.split(line);
    return plain.size() == cells.size() || line.isBlank();
  }
}
