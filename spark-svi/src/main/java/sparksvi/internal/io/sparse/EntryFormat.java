package sparksvi.internal.io.sparse;

import java.io.IOException;
import java.util.List;
import sparksvi.internal.Messages;
import sparksvi.internal.data.Schema;
import sparksvi.internal.io.file.ByteRange;
import sparksvi.internal.io.file.InputFile;
import sparksvi.internal.io.file.InputFiles;
import sparksvi.internal.io.rows.InputKind;
import sparksvi.internal.io.rows.ParsedMatrix;
import sparksvi.internal.io.rows.ReadContext;
import sparksvi.internal.io.rows.ReadOptions;
import sparksvi.internal.io.rows.Regrouping;
import sparksvi.internal.io.rows.Scan;
import sparksvi.internal.io.rows.Vocabulary;

/** The formats that list entries in any order: UCI and Matrix Market. */
public final class EntryFormat {
  private EntryFormat() {}

  public static ParsedMatrix read(ReadContext source, List<InputFile> files, InputKind format)
      throws IOException {
    InputFile file = source.onlyFile(files, format);
    boolean swap = source.options.transpose;
    if (!swap && SingleCellFolder.isTenX(InputFiles.beside(file, source.hadoop))) {
      source.note(
          "This looks like a part of a 10x folder, whose rows are genes. Give the folder as"
              + " --input to make cells the rows.");
    }
    EntryHeader header = EntryHeader.of(source, file, format, swap);
    Scan rows = readRows(source, file, header, swap, List.of(), source.options.limit);
    Schema columns = Schema.of(swap ? header.rows() : header.columns(), List.of());
    return Vocabulary.attachFromBeside(source, file, new ParsedMatrix(rows, columns));
  }

  /** Returns the first {@code limit} rows. With {@code swap} they are the file's columns. */
  static Scan readRows(
      ReadContext source,
      InputFile file,
      EntryHeader header,
      boolean swap,
      List<String> rowNames,
      long limit)
      throws IOException {
    // An array's values are placed by counting from its start.
    List<ByteRange> splits =
        header.body() == EntryHeader.Body.ARRAY
            ? List.of(ByteRange.whole(file))
            : source.splitLines(List.of(file));
    ReadOptions options = source.options;
    Scan parts =
        source.parseLines(
            splits, Long.MAX_VALUE, lines -> new EntryParser(lines, header, swap, options));
    long listed = parts.findings().listedEntries;
    if (listed != header.entries()) {
      throw file.fault(
          "line %d claims %s, but the file has %d. It is truncated or damaged."
              .formatted(header.lines(), Messages.count(header.entries(), "value"), listed));
    }
    return Regrouping.joinParts(
        source, parts, Schema.of(swap ? header.columns() : header.rows(), rowNames), limit);
  }
}
