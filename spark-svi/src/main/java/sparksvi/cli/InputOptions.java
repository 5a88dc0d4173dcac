package sparksvi.cli;

import java.nio.charset.Charset;
import java.util.List;
import java.util.function.Consumer;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import sparksvi.BadInputException;
import sparksvi.io.InputMatrix;
import sparksvi.io.MatrixFormat;
import sparksvi.io.MatrixReader;

/** The flags of every command that reads a matrix: one for each setting of a MatrixReader. */
final class InputOptions {
  @Spec private CommandSpec command;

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
          "delimited, libsvm, lda-c, uci, matrix-market, 10x, idx, parquet, images or text."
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
      description = "Tables: what separates cells: a character, 'tab' or 'space'.")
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
      description = "Tables and Parquet: the column that names the rows.")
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
      description = "Raw text: words to leave out: a language, a file or 'none'. Default: english.")
  private @Nullable String stopWords;

  @Option(
      names = "--max-words",
      paramLabel = "N",
      order = 842,
      description = "Raw text: how many of the most frequent words to count. Default: 10000.")
  private @Nullable Integer maxWords;

  /** Returns what {@code --input} gave. */
  String path() {
    return path;
  }

  boolean binarizes() {
    return threshold != null;
  }

  boolean allowsMissing() {
    return missing;
  }

  /** Returns a reader set up by the flags, to which a command adds its model's demands. */
  MatrixReader reader(SparkSession spark) {
    MatrixReader reader = new MatrixReader(spark).transpose(transpose).missing(missing);
    ifGiven(format, name -> reader.format(MatrixFormat.named(name)));
    ifGiven(vocabulary, reader::vocabulary);
    ifGiven(limit, reader::limit);
    ifGiven(threshold, reader::binarize);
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

  /** Reads {@code --input}, and tells the user what was assumed. */
  InputMatrix read(MatrixReader reader) {
    return read(reader, path);
  }

  /** Reads another path in the same way. */
  InputMatrix read(MatrixReader reader, String location) {
    InputMatrix matrix = reader.read(location);
    matrix.notes().forEach(note -> command.commandLine().getErr().println("note: " + note));
    return matrix;
  }

  private static char delimiterNamed(String name) {
    return switch (name) {
      case "tab", "\\t" -> '\t';
      case "space" -> ' ';
      default -> {
        if (name.length() != 1) {
          throw new BadInputException(
              "--delimiter must be one character, 'tab' or 'space', not '" + name + "'.");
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
