package sparksvi.io;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.util.List;
import org.apache.commons.io.function.IOFunction;
import org.apache.commons.lang3.SerializationUtils;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;
import sparksvi.Internal;
import sparksvi.internal.Messages;
import sparksvi.internal.Notes;
import sparksvi.internal.data.Domain;
import sparksvi.internal.data.Schema;
import sparksvi.internal.data.Tokenization;
import sparksvi.internal.fs.LazySpark;
import sparksvi.internal.io.Detection;
import sparksvi.internal.io.InputReader;
import sparksvi.internal.io.file.Cells;
import sparksvi.internal.io.file.Limits;
import sparksvi.internal.io.records.TypedRecords.ColumnChoice;
import sparksvi.internal.io.records.TypedTable;
import sparksvi.internal.io.rows.InputKind;
import sparksvi.internal.io.rows.ReadContext;
import sparksvi.internal.io.rows.ReadOptions;
import sparksvi.internal.io.text.Languages;
import sparksvi.ml.SviModel;

/**
 * Reads a matrix from a file, a folder or a glob, in any {@link MatrixFormat}, compressed or not.
 *
 * <pre>{@code
 * try (InputMatrix counts = new MatrixReader(spark).allow(AllowedValues.COUNTS).read(path)) {
 *   model = new SparseGammaDEF().fit(counts.dataFrame());
 * }
 * }</pre>
 *
 * <p>Whatever is not set is worked out from the content, and each assumption is logged. A setting
 * that does not apply to the input is an error. Messages name a setting by its flag on the command
 * line: {@code --first-id} is {@link #firstId}.
 */
public final class MatrixReader {
  private final LazySpark spark;
  private final ReadOptions options = new ReadOptions();

  public MatrixReader(SparkSession spark) {
    this(LazySpark.of(spark));
  }

  /** Starts Spark SQL only for input that needs it. */
  @Internal
  public MatrixReader(LazySpark spark) {
    this.spark = spark;
  }

  public MatrixReader format(MatrixFormat format) {
    options.format = InputKind.valueOf(format.name());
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
    options.allowed = values == AllowedValues.ANY ? Domain.REALS : Domain.valueOf(values.name());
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
    options.model =
        Schema.of(Limits.columns(columns, "The model"), named ? List.copyOf(names) : List.of());
    return this;
  }

  /** Gives the matrix a model's columns, as the other form does, and splits text as its fit did. */
  public MatrixReader alignTo(SviModel<?> model) {
    return alignTo(model.fitted().schema());
  }

  @Internal
  public MatrixReader alignTo(Schema columns) {
    options.model = columns;
    return this;
  }

  /**
   * Reads a long table, in which each record adds 1 to one entry. The ids become the names, and
   * rows keep the order in which they first appear.
   *
   * @param row the field with the row's id, by name or by position from 1; {@code column} likewise
   */
  public MatrixReader triples(String row, String column) {
    options.triples = List.of(row, column);
    return this;
  }

  /** Reads a long table in which each record adds its own value. */
  public MatrixReader triples(String row, String column, String value) {
    options.triples = List.of(row, column, value);
    return this;
  }

  /** Leaves out a long table's records with no id, such as guests' orders, instead of refusing. */
  public MatrixReader skipEmptyIds(boolean skip) {
    options.skipEmptyIds = skip;
    return this;
  }

  /** Counts the words in one field of each record, given by its name or its position from 1. */
  public MatrixReader textColumn(String column) {
    options.textColumn = column;
    return this;
  }

  /** Says whether double quotes enclose cells, as by default, or are ordinary characters. */
  public MatrixReader quotes(boolean enclose) {
    return quote(enclose ? '"' : Cells.NO_QUOTE);
  }

  /** Sets the mark that encloses a table's cells. */
  public MatrixReader quote(char mark) {
    require(
        !Character.isLetterOrDigit(mark) && " \t\r\n\\".indexOf(mark) < 0,
        "--quote cannot be a letter, a digit, a blank or a backslash.");
    options.quote = mark;
    return this;
  }

  /**
   * Chooses a matrix: AnnData's {@code X}, {@code raw} or a layer, a 10x genome, or a NumPy array.
   */
  public MatrixReader layer(String name) {
    options.layer = name;
    return this;
  }

  /** Chooses a workbook's sheet by name. The default is the first that is visible. */
  public MatrixReader sheet(String name) {
    options.sheet = name;
    return this;
  }

  /** Keeps a table's totals, and what sequencing tools write beside their counts. */
  public MatrixReader keepBookkeeping(boolean keep) {
    options.keepBookkeeping = keep;
    return this;
  }

  /** Sets the encoding of text files that have no byte-order mark. The default is UTF-8. */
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
   * knows, a file of words, or {@code "none"}. The default is the {@link #language}'s.
   */
  public MatrixReader stopWords(String languageOrPath) {
    options.stopWords = languageOrPath;
    return this;
  }

  /** Leaves out the words in a file too, beside the {@link #stopWords}. */
  public MatrixReader addStopWords(String path) {
    options.addedStopWords = path;
    return this;
  }

  /** Joins words that go together, as in {@code new_york}. A model saves these phrases. */
  public MatrixReader phrases(boolean join) {
    options.phrases = join;
    return this;
  }

  /** Sets how many of the most frequent words or items become columns. For text it is 10,000. */
  public MatrixReader maxWords(int words) {
    options.maxWords = Limits.columns(words, "--max-words");
    return this;
  }

  /** Leaves out the columns that are non-zero in fewer rows than this. */
  public MatrixReader minRows(long rows) {
    require(rows > 0, "--min-rows must be at least 1, not " + rows + ".");
    options.minRows = rows;
    return this;
  }

  /** Leaves out the columns that are non-zero in more than this share of the rows. */
  public MatrixReader maxRowFraction(double fraction) {
    require(
        fraction > 0 && fraction <= 1,
        "--max-row-fraction must be above 0 and at most 1, not " + Messages.number(fraction) + ".");
    options.maxRowFraction = fraction;
    return this;
  }

  /**
   * Sets what a word is: {@code "words"}, the default, or {@code "whitespace"} for text that is
   * split.
   */
  public MatrixReader tokens(String kind) {
    require(
        kind.equals(Tokenization.WORDS) || kind.equals(Tokenization.WHITESPACE),
        "--tokens must be words or whitespace, not " + Messages.quote(kind) + ".");
    options.tokens = kind;
    return this;
  }

  /**
   * Sets the language of text, by English name or ISO code, for its case, elisions and stop words.
   * The default is the one whose stop words fit the text best.
   */
  public MatrixReader language(String language) {
    options.language = Languages.code(language);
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
    return read(
        path,
        source -> {
          InputReader input = Detection.of(source);
          return new InputMatrix(source, input.format(), input.read());
        });
  }

  /**
   * Makes a matrix of a DataFrame that holds {@link #triples} or a {@link #textColumn}. No row's id
   * reaches the driver.
   *
   * @throws BadInputException for the first fault in it, with the row's values
   */
  public InputMatrix read(Dataset<?> records) {
    return read(
        "The DataFrame",
        source ->
            new InputMatrix(
                source, InputKind.DATA_FRAME, InputReader.readFrame(source, records.toDF())));
  }

  /**
   * Reads some of a table's columns by their names, as the command does for a formula.
   *
   * @param likely names that give away which line is the header
   * @param choice picks the columns, given the header
   */
  @Internal
  public TypedTable readColumns(String path, List<String> likely, ColumnChoice choice) {
    return read(
        path,
        source -> {
          source.options.named = likely;
          return Detection.of(source).readColumns(choice);
        });
  }

  private <T> T read(String location, IOFunction<ReadContext, T> reading) {
    // A copy, since lost blocks are parsed again later, when this reader may have other settings.
    ReadOptions settings = SerializationUtils.clone(options);
    settings.model = options.model;
    ReadContext source = new ReadContext(spark, location, settings);
    boolean succeeded = false;
    try {
      T result = reading.apply(source);
      source.releaseEarlierStages();
      source.notes().forEach(Notes::note);
      succeeded = true;
      return result;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      if (!succeeded) {
        source.release();
      }
    }
  }

  private static void require(boolean condition, String message) {
    if (!condition) {
      throw new BadInputException(message);
    }
  }
}
