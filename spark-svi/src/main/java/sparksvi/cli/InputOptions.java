package sparksvi.cli;

import java.nio.charset.Charset;
import java.util.List;
import java.util.function.Consumer;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import sparksvi.BadInputException;
import sparksvi.internal.io.file.Cells;
import sparksvi.io.InputMatrix;
import sparksvi.io.MatrixFormat;
import sparksvi.io.MatrixReader;

/** The flags of every command that reads a matrix: one for each setting of a MatrixReader. */
final class InputOptions {
  @Option(
      names = "--input",
      required = true,
      paramLabel = "PATH",
      description = "The matrix: a file, a folder or a quoted glob, compressed or not.")
  private String path;

  @Option(
      names = "--format",
      paramLabel = "F",
      order = 800,
      description =
          "delimited, xlsx, jsonl, parquet, text, baskets, word-counts, libsvm, lda-c, uci, matrix-market, npz, h5ad, 10x, biom, idx or images."
              + " Default: as the content shows.")
  private @Nullable String format;

  @Option(
      names = "--vocabulary",
      paramLabel = "FILE",
      order = 801,
      description = "Column names, one a line, or 'none'. Default: one beside a sparse file.")
  private @Nullable String vocabulary;

  @Option(names = "--transpose", order = 802, description = "Swap rows and columns.")
  private boolean transpose;

  @Option(names = "--limit", paramLabel = "N", order = 803, description = "Keep the first N rows.")
  private @Nullable Long limit;

  @Option(
      names = "--binarize",
      paramLabel = "T",
      order = 804,
      description = "Turn values above T into 1 and the rest into 0.")
  private @Nullable Double threshold;

  @Option(
      names = "--missing",
      order = 805,
      description = "Take NA, NaN and empty cells as unknown entries, not as errors.")
  private boolean missing;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      order = 806,
      description = "Of text with no byte-order mark. Default: UTF-8, failing that windows-1252.")
  private @Nullable Charset encoding;

  @Option(
      names = "--header",
      negatable = true,
      order = 810,
      description = "Tables: whether the first row names the columns.")
  private @Nullable Boolean header;

  @Option(
      names = "--row-names",
      negatable = true,
      order = 811,
      description = "Tables: whether the first column names the rows.")
  private @Nullable Boolean rowNames;

  @Option(
      names = "--drop-columns",
      split = ",",
      paramLabel = "C",
      order = 812,
      description = "Tables: columns to leave out, by name or by position from 1.")
  private @Nullable List<String> droppedColumns;

  @Option(
      names = "--delimiter",
      paramLabel = "CHAR",
      order = 813,
      description = "Tables: what separates cells: a character, '::', 'tab' or 'space'.")
  private @Nullable String delimiter;

  @Option(
      names = "--decimal",
      paramLabel = "CHAR",
      order = 807,
      description = "The decimal mark, '.' or ','. The other groups thousands.")
  private @Nullable Character decimal;

  @Option(
      names = "--first-id",
      paramLabel = "0|1",
      order = 820,
      description = "Sparse formats: where ids start.")
  private @Nullable Integer firstId;

  @Option(
      names = "--features-column",
      paramLabel = "NAME",
      order = 830,
      description = "Parquet: the vector or array column.")
  private @Nullable String featuresColumn;

  @Option(
      names = "--name-column",
      paramLabel = "NAME",
      order = 831,
      description = "Tables, Parquet and text columns: the column that names the rows.")
  private @Nullable String nameColumn;

  @Option(
      names = "--document-per-line",
      negatable = true,
      order = 840,
      description = "Raw text: whether a document is a line or, as in a folder, a file.")
  private @Nullable Boolean documentPerLine;

  @Option(
      names = "--stop-words",
      paramLabel = "WORDS",
      order = 841,
      description =
          "Text: words to leave out: a language, a file or 'none'. Default: those of --language, or english.")
  private @Nullable String stopWords;

  @Option(
      names = "--max-words",
      paramLabel = "N",
      order = 842,
      description =
          "How many of the most frequent words or items to count. Default for text: 10000.")
  private @Nullable Integer maxWords;

  @Option(
      names = "--triples",
      paramLabel = "ROW,COLUMN[,VALUE]",
      order = 798,
      description =
          "A long table: the fields with the row's id, the column's id and the value, by name or by position from 1. With no VALUE a record counts 1.")
  private @Nullable String triples;

  @Option(
      names = "--text-column",
      paramLabel = "NAME|N",
      order = 799,
      description = "A table, JSON Lines or Parquet with a document in this field of each record.")
  private @Nullable String textColumn;

  @Option(
      names = "--min-rows",
      paramLabel = "N",
      order = 808,
      description = "Leave out columns that are non-zero in fewer than N rows.")
  private @Nullable Long minRows;

  @Option(
      names = "--max-row-fraction",
      paramLabel = "X",
      order = 809,
      description = "Leave out columns that are non-zero in more than this share of the rows.")
  private @Nullable Double maxRowFraction;

  @Option(
      names = "--quote",
      paramLabel = "none",
      order = 814,
      description = "Tables: 'none' if quote marks are ordinary characters, or the default, '\"'.")
  private @Nullable String quote;

  @Option(
      names = "--sheet",
      paramLabel = "NAME",
      order = 815,
      description = "Workbooks: the sheet. Default: the first.")
  private @Nullable String sheet;

  @Option(
      names = "--keep-bookkeeping",
      order = 816,
      description =
          "Keep featureCounts' coordinates, HTSeq's summary rows, mothur's columns and features other than genes.")
  private boolean keepBookkeeping;

  @Option(
      names = "--layer",
      paramLabel = "NAME",
      order = 821,
      description = "AnnData: X, raw or a layer. Also a 10x file's genome, or an array in .npz.")
  private @Nullable String layer;

  @Option(
      names = "--tokens",
      paramLabel = "KIND",
      order = 843,
      description =
          "Text: 'whitespace' if it is split into words already. Default: words, which are runs of letters.")
  private @Nullable String tokens;

  @Option(
      names = "--language",
      paramLabel = "NAME",
      order = 844,
      description = "Text: its language, such as french or tr, for case, elisions and stop words.")
  private @Nullable String language;

  /** Returns what {@code --input} gave. */
  String path() {
    return path;
  }

  boolean binarizes() {
    return threshold != null;
  }

  boolean isLongTable() {
    return triples != null;
  }

  boolean allowsMissing() {
    return missing;
  }

  /** Returns a reader set up by the flags, to which a command adds its model's demands. */
  MatrixReader reader(SparkSession spark) {
    MatrixReader reader = readerOfRecords(spark);
    ifGiven(triples, fields -> setTriples(reader, fields, true));
    ifGiven(threshold, reader::binarize);
    return reader;
  }

  /** Whether an entry that the input has a record of may be read as zero. */
  boolean hidesRecords() {
    return binarizes() || (triples != null && triples.split(",", -1).length > 2);
  }

  /** Returns a reader under which no such entry is zero. */
  MatrixReader readerOfRecords(SparkSession spark) {
    MatrixReader reader =
        new MatrixReader(spark)
            .transpose(transpose)
            .missing(missing)
            .keepBookkeeping(keepBookkeeping);
    ifGiven(triples, fields -> setTriples(reader, fields, false));
    ifGiven(textColumn, reader::textColumn);
    ifGiven(minRows, reader::minRows);
    ifGiven(maxRowFraction, reader::maxRowFraction);
    ifGiven(quote, mark -> reader.quotes(encloses(mark)));
    ifGiven(sheet, reader::sheet);
    ifGiven(layer, reader::layer);
    ifGiven(tokens, reader::tokens);
    ifGiven(language, reader::language);
    ifGiven(format, name -> reader.format(MatrixFormat.named(name)));
    ifGiven(vocabulary, reader::vocabulary);
    ifGiven(limit, reader::limit);
    ifGiven(encoding, reader::encoding);
    ifGiven(header, reader::header);
    ifGiven(rowNames, reader::rowNames);
    ifGiven(droppedColumns, reader::dropColumns);
    ifGiven(delimiter, name -> reader.delimiter(delimiterNamed(name)));
    ifGiven(decimal, reader::decimal);
    ifGiven(firstId, reader::firstId);
    ifGiven(featuresColumn, reader::featuresColumn);
    ifGiven(nameColumn, reader::nameColumn);
    ifGiven(documentPerLine, reader::documentPerLine);
    ifGiven(stopWords, reader::stopWords);
    ifGiven(maxWords, reader::maxWords);
    return reader;
  }

  InputMatrix read(MatrixReader reader) {
    return reader.read(path);
  }

  private static void setTriples(MatrixReader reader, String list, boolean withValue) {
    String[] fields = list.strip().split("\\s*,\\s*", -1);
    switch (withValue ? fields.length : Math.min(2, fields.length)) {
      case 2 -> reader.triples(fields[0], fields[1]);
      case 3 -> reader.triples(fields[0], fields[1], fields[2]);
      default ->
          throw new BadInputException(
              "--triples must be ROW,COLUMN or ROW,COLUMN,VALUE, such as user,item,plays or 1,2,3, not '"
                  + list
                  + "'.");
    }
  }

  private static boolean encloses(String quote) {
    if (!quote.equals("none") && !quote.equals("\"")) {
      throw new BadInputException("--quote must be none or '\"', not '" + quote + "'.");
    }
    return !quote.equals("none");
  }

  private static char delimiterNamed(String name) {
    return switch (name) {
      case "tab", "\\t" -> '\t';
      case "space" -> ' ';
      case "::" -> Cells.TWO_COLONS;
      default -> {
        if (name.length() != 1) {
          throw new BadInputException(
              "--delimiter must be one character, '::', 'tab' or 'space', not '" + name + "'.");
        }
        yield name.charAt(0);
      }
    };
  }

  private static <T> void ifGiven(@Nullable T value, Consumer<T> setting) {
    if (value != null) {
      setting.accept(value);
    }
  }
}
