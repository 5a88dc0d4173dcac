package sparksvi.io;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.util.List;
import org.apache.commons.lang3.SerializationUtils;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;
import sparksvi.internal.io.Detection;
import sparksvi.internal.io.file.InputFile;
import sparksvi.internal.io.file.Limits;
import sparksvi.internal.io.file.Messages;
import sparksvi.internal.io.image.IdxFormat;
import sparksvi.internal.io.image.ImageFormat;
import sparksvi.internal.io.parquet.ParquetFormat;
import sparksvi.internal.io.rows.ColumnNaming;
import sparksvi.internal.io.rows.ParsedMatrix;
import sparksvi.internal.io.rows.ReadContext;
import sparksvi.internal.io.rows.ReadOptions;
import sparksvi.internal.io.sparse.EntryFormat;
import sparksvi.internal.io.sparse.PairFormat;
import sparksvi.internal.io.table.DelimitedFormat;
import sparksvi.internal.io.text.TextFormat;

/**
 * Reads a matrix from a file, a folder or a glob, in any {@link MatrixFormat}, compressed or not.
 *
 * <pre>{@code
 * try (InputMatrix counts = new MatrixReader(spark).allow(AllowedValues.COUNTS).read(path)) {
 *   counts.notes().forEach(System.err::println);
 *   Dataset<Row> rows = counts.dataFrame();
 * }
 * }</pre>
 *
 * <p>Whatever is not set is worked out from the content. Messages name a setting by its flag on the
 * command line: {@code --first-id} is {@link #firstId}.
 */
public final class MatrixReader {
  private final SparkSession spark;
  private final ReadOptions options = new ReadOptions();

  public MatrixReader(SparkSession spark) {
    this.spark = spark;
  }

  public MatrixReader format(MatrixFormat format) {
    options.format = format;
    return this;
  }

  /**
   * Names the columns from a file with one name a line. For raw text, these are the words to count.
   * By default a vocabulary beside a sparse file is used; {@code "none"} turns that off.
   */
  public MatrixReader vocabulary(String path) {
    options.vocabulary = path;
    return this;
  }

  /** Swaps rows and columns, with their names, before the limit and the vocabulary apply. */
  public MatrixReader transpose(boolean transpose) {
    options.transpose = transpose;
    return this;
  }

  /** Keeps only the first rows. */
  public MatrixReader limit(long rows) {
    require(rows > 0, "--limit must be at least 1, not " + rows + ".");
    options.limit = rows;
    return this;
  }

  /** Turns values above the threshold into 1 and the rest into 0. */
  public MatrixReader binarize(double threshold) {
    require(
        threshold >= 0 && Double.isFinite(threshold),
        "--binarize must be a number from 0 up, not " + Messages.number(threshold) + ".");
    options.threshold = threshold;
    return this;
  }

  /** Refuses other values than these. The default is {@link AllowedValues#ANY}. */
  public MatrixReader allow(AllowedValues values) {
    options.allowed = values;
    return this;
  }

  /** Reads NA, NaN, null and empty cells as NaN. By default they are refused. */
  public MatrixReader missing(boolean allowed) {
    options.missing = allowed;
    return this;
  }

  /**
   * Gives the matrix the columns of a fitted model. Where both have names, columns are matched by
   * name; otherwise the widths must agree, though a sparse file may fall short. Raw text is counted
   * with the model's words.
   *
   * @param names the model's column names, or null or empty if it has none
   */
  public MatrixReader alignTo(int columns, @Nullable List<String> names) {
    boolean named = names != null && !names.isEmpty();
    require(
        names == null || names.isEmpty() || names.size() == columns,
        "The model must have one name for each of its " + columns + " columns.");
    options.modelColumns = Limits.columns(columns, "The model");
    options.modelNames = named ? List.copyOf(names) : null;
    return this;
  }

  /** Sets the encoding of text files that have no byte-order mark. */
  public MatrixReader encoding(Charset charset) {
    options.encoding = charset.name();
    return this;
  }

  /** Sets what separates a table's cells. A space stands for any run of spaces and tabs. */
  public MatrixReader delimiter(char delimiter) {
    require(
        !Character.isLetterOrDigit(delimiter) && "\"\r\n".indexOf(delimiter) < 0,
        "--delimiter cannot be a letter, a digit, a quote or a line break.");
    options.delimiter = delimiter;
    return this;
  }

  /** Sets the decimal mark, a point or a comma. The other then groups thousands. */
  public MatrixReader decimal(char mark) {
    require(mark == '.' || mark == ',', "--decimal must be '.' or ',', not '" + mark + "'.");
    options.decimal = mark;
    return this;
  }

  /** Says whether a table's first row names its columns. */
  public MatrixReader header(boolean present) {
    options.header = present;
    return this;
  }

  /** Says whether a table's first column names its rows. */
  public MatrixReader rowNames(boolean present) {
    options.rowNames = present;
    return this;
  }

  /** Leaves out columns of a table, each given by its name or by its position from 1. */
  public MatrixReader dropColumns(List<String> columns) {
    options.droppedColumns = List.copyOf(columns);
    return this;
  }

  /** Says whether the ids of a sparse format count from 0 or from 1. */
  public MatrixReader firstId(int id) {
    require(id == 0 || id == 1, "--first-id must be 0 or 1, not " + id + ".");
    options.firstId = id;
    return this;
  }

  /** Chooses the vector or array column of a Parquet file. */
  public MatrixReader featuresColumn(String column) {
    options.featuresColumn = column;
    return this;
  }

  /** Chooses the column that names the rows: of Parquet by name, of a table also by position. */
  public MatrixReader nameColumn(String column) {
    options.nameColumn = column;
    return this;
  }

  /** Says whether a document of raw text is a line or a whole file. */
  public MatrixReader documentPerLine(boolean perLine) {
    options.documentPerLine = perLine;
    return this;
  }

  /**
   * Sets the words to leave out of raw text: a language that MLlib's {@code StopWordsRemover}
   * knows, a file with one word a line, or {@code "none"}. The default is {@code "english"}.
   */
  public MatrixReader stopWords(String languageOrPath) {
    options.stopWords = languageOrPath;
    return this;
  }

  /** Sets how many of raw text's most frequent words become columns. The default is 10,000. */
  public MatrixReader maxWords(int words) {
    options.maxWords = Limits.columns(words, "--max-words");
    return this;
  }

  /** Lets tests cut small files into many splits. */
  MatrixReader splitBytes(long bytes) {
    options.splitBytes = bytes;
    return this;
  }

  /**
   * Parses and checks the whole input on the executors, and caches it there.
   *
   * @throws BadInputException for the first fault in the input, with its file and line
   */
  public InputMatrix read(String path) {
    // A copy, since lost blocks are parsed again later, when this reader may have other settings.
    ReadOptions settings = SerializationUtils.clone(options);
    settings.modelNames = options.modelNames;
    ReadContext source = new ReadContext(spark, path, settings);
    boolean succeeded = false;
    try {
      Detection input = Detection.of(source);
      ParsedMatrix table = ColumnNaming.settle(source, parse(source, input));
      source.releaseEarlierStages();
      succeeded = true;
      return new InputMatrix(source, input.format(), table);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      if (!succeeded) {
        source.release();
      }
    }
  }

  private static ParsedMatrix parse(ReadContext source, Detection input) throws IOException {
    List<InputFile> files = input.files();
    ParsedMatrix table =
        switch (input.format()) {
          case DELIMITED -> DelimitedFormat.read(source, files);
          case LIBSVM, LDA_C -> PairFormat.read(source, files, input.format());
          case IDX -> IdxFormat.read(source, files);
          case UCI, MATRIX_MARKET -> EntryFormat.read(source, files, input.format());
          case TEN_X -> EntryFormat.readTenX(source, files);
          case PARQUET -> ParquetFormat.read(source, files);
          case IMAGES -> ImageFormat.read(source, files);
          case TEXT -> TextFormat.read(source, files);
        };
    if (table.scan().findings().rows == 0) {
      throw source.fault("there are no rows.");
    }
    return table;
  }

  private static void require(boolean condition, String message) {
    if (!condition) {
      throw new BadInputException(message);
    }
  }
}
