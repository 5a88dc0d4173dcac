package sparksvi.internal.io.sparse;

import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.io.file.ByteRange;
import sparksvi.internal.io.file.Cells;
import sparksvi.internal.io.file.InputFile;
import sparksvi.internal.io.file.InputFiles;
import sparksvi.internal.io.file.Messages;
import sparksvi.internal.io.rows.ParsedMatrix;
import sparksvi.internal.io.rows.ReadContext;
import sparksvi.internal.io.rows.Regrouping;
import sparksvi.internal.io.rows.Scan;
import sparksvi.internal.io.rows.Vocabulary;
import sparksvi.io.MatrixFormat;

/** The formats that list entries in any order: UCI, Matrix Market, and 10x folders around it. */
public final class EntryFormat {
  private EntryFormat() {}

  public static ParsedMatrix read(ReadContext source, List<InputFile> files, MatrixFormat format)
      throws IOException {
    if (files.size() > 1) {
      throw source.fault(
          "it has %d files, but a %s matrix is a single file. Name one, such as %s."
              .formatted(files.size(), format, files.get(0)));
    }
    InputFile file = files.get(0);
    boolean swap = source.options.transpose;
    if (!swap && isTenX(InputFiles.beside(file, source.hadoop))) {
      source.note(
          "This looks like a part of a 10x folder, whose rows are genes. Give the folder as"
              + " --input to make cells the rows.");
    }
    EntryHeader header = EntryHeader.of(source, file, format, swap);
    return Vocabulary.attachFromBeside(source, file, read(source, file, header, swap, null, null));
  }

  /** Reads Cell Ranger's output, in which genes are rows. Cells become ours. */
  public static ParsedMatrix readTenX(ReadContext source, List<InputFile> files)
      throws IOException {
    InputFile matrix = only(source, files, "matrix\\.mtx", "matrix.mtx");
    InputFile barcodeFile = only(source, files, "barcodes\\.tsv", "barcodes.tsv");
    InputFile geneFile = only(source, files, "(features|genes)\\.tsv", "features.tsv or genes.tsv");
    boolean swap = !source.options.transpose;
    EntryHeader header = EntryHeader.of(source, matrix, MatrixFormat.MATRIX_MARKET, swap);
    List<String> features = lines(source, geneFile, header.rows(), "row");
    // A feature's line holds an id, then usually a symbol, then since version 3 a type.
    List<String> genes = features.stream().map(line -> field(line, 1)).toList();
    if (features.stream().anyMatch(line -> line.matches(".*\t.*\t(?!Gene Expression).+"))) {
      source.note("Features other than gene expression, such as antibodies, were kept.");
    }
    List<String> cells =
        lines(source, barcodeFile, header.columns(), "column").stream()
            .map(line -> field(line, 0))
            .toList();
    return read(source, matrix, header, swap, swap ? cells : genes, swap ? genes : cells);
  }

  private static ParsedMatrix read(
      ReadContext source,
      InputFile file,
      EntryHeader header,
      boolean swap,
      @Nullable List<String> rowNames,
      @Nullable List<String> columnNames)
      throws IOException {
    // An array's values are placed by counting from its start.
    List<ByteRange> splits =
        header.body() == EntryHeader.Body.ARRAY
            ? List.of(ByteRange.whole(file))
            : source.splitLines(List.of(file));
    Scan parts =
        source.parse(
            splits, new EntryParser.EntryLayout(source.options, header, swap), Long.MAX_VALUE);
    long listed = parts.findings().listedEntries;
    if (listed != header.entries()) {
      throw file.fault(
          "line %d claims %s, but the file has %d. It is truncated or damaged."
              .formatted(header.lines(), Messages.count(header.entries(), "value"), listed));
    }
    int rows = swap ? header.columns() : header.rows();
    int columns = swap ? header.rows() : header.columns();
    return ParsedMatrix.of(
        Regrouping.joinParts(source, parts, rows, rowNames), columns, columnNames);
  }

  private static InputFile only(
      ReadContext source, List<InputFile> files, String ending, String name) {
    List<InputFile> found =
        files.stream().filter(file -> file.plainName().matches(".*" + ending)).toList();
    if (found.isEmpty()) {
      throw source.fault("a 10x folder needs " + name + ", gzipped or not.");
    }
    if (found.size() > 1) {
      throw source.fault(
          "it holds both %s and %s. Give the folder of one sample, or a glob for its three files."
              .formatted(found.get(0).relativeName, found.get(1).relativeName));
    }
    return found.get(0);
  }

  private static List<String> lines(ReadContext source, InputFile file, int expected, String side)
      throws IOException {
    List<String> lines = Vocabulary.lines(source, file);
    if (lines.size() != expected) {
      throw file.fault(
          "it has %s, but the matrix has %s. The files are damaged or do not belong together."
              .formatted(Messages.count(lines.size(), "line"), Messages.count(expected, side)));
    }
    return lines;
  }

  private static String field(String line, int wanted) {
    Cells fields = Cells.separatedBy('\t');
    fields.split(line);
    return fields.get(Math.min(wanted, fields.size() - 1));
  }

  /** Whether these files are a 10x folder's. */
  public static boolean isTenX(List<InputFile> files) {
    return files.stream().anyMatch(file -> file.plainName().endsWith("matrix.mtx"))
        && files.stream().anyMatch(file -> file.plainName().endsWith("barcodes.tsv"));
  }
}
