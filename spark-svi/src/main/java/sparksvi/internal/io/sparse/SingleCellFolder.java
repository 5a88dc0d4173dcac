package sparksvi.internal.io.sparse;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import sparksvi.internal.Messages;
import sparksvi.internal.io.file.Cells;
import sparksvi.internal.io.file.InputFile;
import sparksvi.internal.io.rows.InputKind;
import sparksvi.internal.io.rows.MatrixColumns;
import sparksvi.internal.io.rows.ParsedMatrix;
import sparksvi.internal.io.rows.ReadContext;
import sparksvi.internal.io.rows.Vocabulary;

/**
 * A Matrix Market file between a list of cells and a list of genes. Cell Ranger makes genes its
 * rows, and Parse Biosciences' pipeline cells. Cells become ours.
 */
public final class SingleCellFolder {
  /**
   * One of a folder's files.
   *
   * @param usual matches the end of the tool's own name for it
   * @param renamed matches the names that it gets on GEO, with a sample's name before or after
   */
  private record Member(String description, String usual, String renamed) {
    List<InputFile> among(List<InputFile> files) {
      List<InputFile> found = matching(files, ".*" + usual);
      return found.isEmpty() ? matching(files, renamed) : found;
    }

    private static List<InputFile> matching(List<InputFile> files, String name) {
      return files.stream().filter(file -> file.plainName().matches(name)).toList();
    }
  }

  private static final Member MATRIX =
      new Member("matrix.mtx", "matrix\\.mtx", ".*\\.mtx(\\.txt)?");
  private static final Member BARCODES =
      new Member("barcodes.tsv", "barcodes\\.tsv", ".*barcode.*\\.(tsv|txt)");
  private static final Member FEATURES =
      new Member(
          "features.tsv or genes.tsv",
          "(features|genes)\\.tsv",
          "(?!.*barcode).*(feature|gene).*\\.(tsv|txt)");
  private static final Member PARSE_CELLS =
      new Member("cell_metadata.csv", "cell_metadata\\.csv", ".*cell.?metadata.*\\.csv");
  private static final Member PARSE_GENES =
      new Member("all_genes.csv", "genes\\.csv", ".*genes.*\\.csv");

  private SingleCellFolder() {}

  public static boolean matches(List<InputFile> files) {
    return isTenX(files) || has(files, MATRIX, PARSE_CELLS);
  }

  static boolean isTenX(List<InputFile> files) {
    return has(files, MATRIX, BARCODES);
  }

  /** Returns the matrix with cells as its rows, whether or not it is to be transposed. */
  public static ParsedMatrix read(ReadContext source, List<InputFile> files) throws IOException {
    boolean isParse = !isTenX(files) && has(files, PARSE_CELLS);
    InputFile matrix = only(source, files, MATRIX);
    InputFile cellFile = only(source, files, isParse ? PARSE_CELLS : BARCODES);
    InputFile geneFile = only(source, files, isParse ? PARSE_GENES : FEATURES);
    EntryFormat list = new EntryFormat(source, matrix, InputKind.MATRIX_MARKET, !isParse);
    List<String> genes = lines(source, geneFile, isParse, list.width(), "gene");
    List<String> cells = lines(source, cellFile, isParse, list.height(), "cell");
    char delimiter = isParse ? ',' : '\t';
    // A gene's line holds an id, then usually a symbol, then since Cell Ranger 3 a type.
    List<String> symbols = field(genes, delimiter, 1);
    List<String> types = isParse ? List.of() : field(genes, delimiter, 2);
    ParsedMatrix table =
        list.parse(source, field(cells, delimiter, 0), symbols, source.options.rowsToParse());
    return MatrixColumns.drop(source, table, types);
  }

  private static boolean has(List<InputFile> files, Member... members) {
    return Arrays.stream(members).noneMatch(member -> member.among(files).isEmpty());
  }

  private static InputFile only(ReadContext source, List<InputFile> files, Member member) {
    List<InputFile> found = member.among(files);
    if (found.isEmpty()) {
      throw source.fault("a single-cell folder needs " + member.description + ", gzipped or not.");
    }
    if (found.size() > 1) {
      throw source.fault(
          "it holds both %s and %s. Give the folder of one sample, or a glob for its three files."
              .formatted(found.get(0).relativeName, found.get(1).relativeName));
    }
    return found.get(0);
  }

  private static List<String> lines(
      ReadContext source, InputFile file, boolean hasHeader, int expected, String noun)
      throws IOException {
    List<String> all = Vocabulary.lines(source, List.of(file));
    List<String> lines = all.subList(hasHeader && !all.isEmpty() ? 1 : 0, all.size());
    if (lines.size() != expected) {
      throw file.fault(
          "it has %s, but the matrix has %s. The files are damaged or do not belong together."
              .formatted(Messages.count(lines.size(), "line"), Messages.count(expected, noun)));
    }
    return lines;
  }

  /** Returns a field of each line, or its last if it is shorter. */
  private static List<String> field(List<String> lines, char delimiter, int wanted) {
    Cells fields = new Cells(delimiter, '"');
    List<String> values = new ArrayList<>();
    for (String line : lines) {
      fields.split(line);
      values.add(fields.get(Math.min(wanted, fields.size() - 1)));
    }
    return values;
  }
}
