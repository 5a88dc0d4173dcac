package sparksvi.internal.io.text;

import java.io.IOException;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.io.file.Limits;
import sparksvi.internal.io.file.Lines;
import sparksvi.internal.io.rows.RowBuilder;
import sparksvi.internal.io.rows.RowParser;

/** Counts the words of raw text, where a document is a whole file or a line that is not blank. */
final class DocumentParser implements RowParser {
  private final Lines lines;
  private final WordSplitter splitter;

  /** The name of a file that is one document, or null if its lines are documents. */
  private final @Nullable String fileName;

  private boolean done;

  DocumentParser(Lines lines, WordSplitter splitter, @Nullable String fileName) {
    this.lines = lines;
    this.splitter = splitter;
    this.fileName = fileName;
  }

  @Override
  public boolean parseRow(RowBuilder out) throws IOException {
    if (done) {
      return false;
    }
    for (String line = lines.next(); line != null; line = lines.next()) {
      splitter.count(line, out);
      if (fileName == null && line.isBlank()) {
        out.note("Blank lines were skipped, so row numbers differ from line numbers.");
      } else if (fileName == null) {
        out.endRow(null);
        return true;
      } else if (lines.offset() > Limits.FILE_BYTES) {
        throw lines.fault(
            "the document is "
                + Limits.longerThan(Limits.FILE_BYTES)
                + " Did you mean --document-per-line?");
      }
    }
    done = true;
    if (fileName != null) {
      out.endRow(fileName);
    }
    return fileName != null;
  }

  @Override
  public void close() throws IOException {
    lines.close();
  }
}
