package sparksvi.internal.io;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import sparksvi.internal.io.events.BasketFormat;
import sparksvi.internal.io.file.InputFile;
import sparksvi.internal.io.file.InputFiles;
import sparksvi.internal.io.records.ContentGuess;
import sparksvi.internal.io.rows.Head;
import sparksvi.internal.io.rows.InputKind;
import sparksvi.internal.io.rows.ReadContext;
import sparksvi.internal.io.rows.ReadOptions;
import sparksvi.internal.io.table.TableRecords;

/**
 * Stops a long table, baskets or a column of text from being read as a plain table or as raw text.
 */
final class Misreading {
  private Misreading() {}

  /** Throws if the input is surely something else, and notes a doubt or a format that was given. */
  static void prevent(ReadContext source, InputKind format, List<InputFile> files)
      throws IOException {
    Optional<ContentGuess> found =
        switch (format) {
          case DELIMITED, XLSX -> ofTable(source, files);
          case TEXT -> ofText(source, files);
          default -> Optional.empty();
        };
    if (found.isEmpty()) {
      return;
    }
    ContentGuess guess = found.get();
    String asked = format == InputKind.TEXT ? "raw text" : "a plain table";
    if (guess.isSure() && source.options.format == null) {
      throw source.fault(
          "it looks like %s. Pass %s to read it so, or --format %s if it is %s."
              .formatted(guess.kind(), guess.flag(), format, asked));
    }
    source.note(
        "The input was read as %s, but looks like %s. %s reads it so."
            .formatted(asked, guess.kind(), guess.flag()));
  }

  private static Optional<ContentGuess> ofTable(ReadContext source, List<InputFile> files)
      throws IOException {
    ReadOptions options = source.options;
    // Whoever gives the columns their roles has seen them.
    if (!options.droppedColumns.isEmpty() || options.nameColumn != null) {
      return Optional.empty();
    }
    TableRecords records = new TableRecords(source, files);
    Optional<ContentGuess> fields =
        records.isSteady() ? ContentGuess.of(records) : Optional.empty();
    if (fields.isPresent()) {
      return fields;
    }
    Optional<ContentGuess> baskets =
        files.get(0).isSheet()
            ? Optional.empty()
            : BasketFormat.guess(options, Head.of(source, files));
    if (baskets.isEmpty()
        && options.format == null
        && records.isSteady()
        && records.lacksNumbers()) {
      throw source.fault(
          "its first rows hold no numbers. Pass --triples ROW,COLUMN if each line is a pair of ids, --text-column NAME if a column holds documents, or --format baskets if each line lists items.");
    }
    return baskets;
  }

  /**
   * A folder of documents may have a table among them, but one file or part files are the input.
   */
  private static Optional<ContentGuess> ofText(ReadContext source, List<InputFile> files)
      throws IOException {
    if (source.options.format != null
        || Boolean.FALSE.equals(source.options.documentPerLine)
        || !InputFiles.areOneInput(files)) {
      return Optional.empty();
    }
    TableRecords records = new TableRecords(source, files);
    return records.isUnmistakable() ? ContentGuess.of(records) : Optional.empty();
  }
}
