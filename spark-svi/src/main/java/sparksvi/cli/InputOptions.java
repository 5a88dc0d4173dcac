package sparksvi.cli;

import java.nio.charset.Charset;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import org.apache.commons.collections4.ListUtils;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import sparksvi.BadInputException;
import sparksvi.internal.fs.LazySpark;
import sparksvi.internal.io.file.Cells;
import sparksvi.io.InputMatrix;
import sparksvi.io.MatrixFormat;
import sparksvi.io.MatrixReader;

/** The flags of every command that reads a matrix: one for each setting of a MatrixReader. */
final class InputOptions {
  static final String NAME_COLUMN = "--name-column";

  private static final String TRIPLES = "--triples";
  private static final String BINARIZE = "--binarize";
  private static final String MISSING = "--missing";

  /** In the help, these flags follow a command's own and precede Spark's. */
  private static final int FIRST_ORDER = 800;

  @Option(
      names = "--input",
      required = true,
      paramLabel = "PATH",
      description =
          "The matrix or table: a file, a folder or a quoted glob, compressed or not. With --format table, a table's name.")
  private String path;

  @Mixin private final CommandSpec flags = CommandSpec.create();

  InputOptions() {
    int order = FIRST_ORDER;
    for (OptionSpec.Builder flag : ListUtils.union(table(), textTable())) {
      flags.addOption(flag.order(order++).build());
    }
  }

  /** The flags in the order of the help, each with the setting that takes its value. */
  private static List<OptionSpec.Builder> table() {
    return List.of(
        flag(TRIPLES, "ROW,COLUMN[,VALUE]", String.class, InputOptions::setTriples)
            .description(
                "A long table: the fields with the row's id, the column's id and the value, by name or by position from 1. With no VALUE a record counts 1."),
        flag("--skip-empty-ids", MatrixReader::skipEmptyIds)
            .description("A long table: leave out records with no id, such as guests' orders."),
        flag("--text-column", "NAME|N", String.class, MatrixReader::textColumn)
            .description(
                "A table, JSON Lines, Parquet or references with a document in this field of each record."),
        flag(
                "--format",
                "F",
                String.class,
                (reader, name) -> reader.format(MatrixFormat.named(name)))
            .description(
                "delimited, xlsx, jsonl, parquet, delta, table, tagged, text, baskets, word-counts, libsvm, lda-c, uci, matrix-market, npz, h5ad, loom, 10x, biom, idx or images. Default: as the content shows."),
        flag("--vocabulary", "FILE", String.class, MatrixReader::vocabulary)
            .description("Column names, one a line, or 'none'. Default: one beside a sparse file."),
        flag("--transpose", MatrixReader::transpose).description("Swap rows and columns."),
        flag("--limit", "N", Long.class, MatrixReader::limit).description("Keep the first N rows."),
        flag(BINARIZE, "T", Double.class, MatrixReader::binarize)
            .description("Turn values above T into 1 and the rest into 0."),
        flag(MISSING, MatrixReader::missing)
            .description("Take NA, NaN and empty cells as unknown entries, not as errors."),
        flag("--encoding", "NAME", Charset.class, MatrixReader::encoding)
            .description("Of text with no byte-order mark. Default: UTF-8."),
        flag("--decimal", "CHAR", Character.class, MatrixReader::decimal)
            .description("The decimal mark, '.' or ','. The other groups thousands."),
        flag("--min-rows", "N", Long.class, MatrixReader::minRows)
            .description("Leave out columns that are non-zero in fewer than N rows."),
        flag("--max-row-fraction", "X", Double.class, MatrixReader::maxRowFraction)
            .description(
                "Leave out columns that are non-zero in more than this share of the rows."),
        negatable("--header", MatrixReader::header)
            .description("Tables: whether the first row names the columns."),
        negatable("--row-names", MatrixReader::rowNames)
            .description("Tables: whether the first column names the rows."),
        flag(
                "--drop-columns",
                "C",
                String[].class,
                (reader, names) -> reader.dropColumns(List.of(names)))
            .splitRegex(",")
            .description("Tables: columns to leave out, by name or by position from 1."),
        flag("--delimiter", "CHAR", String.class, InputOptions::setDelimiter)
            .description("Tables: what separates cells: a character, '::', 'tab' or 'space'."),
        flag("--quote", "CHAR", String.class, InputOptions::setQuote)
            .description(
                "Tables: the mark that encloses cells, or 'none'. Default: the double quote."),
        flag("--sheet", "NAME", String.class, MatrixReader::sheet)
            .description("Workbooks: the sheet. Default: the first."),
        flag("--keep-bookkeeping", MatrixReader::keepBookkeeping)
            .description(
                "Keep totals, featureCounts' coordinates, HTSeq's summary rows, mothur's columns and features other than genes."),
        flag("--first-id", "0|1", Integer.class, MatrixReader::firstId)
            .description("Sparse formats: where ids start."),
        flag("--layer", "NAME", String.class, MatrixReader::layer)
            .description(
                "AnnData or loom: X, raw or a layer. Also a 10x file's genome, or an array in .npz."),
        flag("--features-column", "NAME", String.class, MatrixReader::featuresColumn)
            .description("Parquet: the vector or array column."),
        flag(NAME_COLUMN, "NAME", String.class, MatrixReader::nameColumn)
            .description("Tables, Parquet and text columns: the column that names the rows."));
  }

  private static List<OptionSpec.Builder> textTable() {
    return List.of(
        negatable("--document-per-line", MatrixReader::documentPerLine)
            .description("Raw text: whether a document is a line or, as in a folder, a file."),
        flag("--stop-words", "WORDS", String.class, MatrixReader::stopWords)
            .description(
                "Text: words to leave out: a language, a file or 'none'. Default: the language's."),
        flag("--add-stop-words", "FILE", String.class, MatrixReader::addStopWords)
            .description("Text: a file of words to leave out, beside the language's own."),
        flag("--phrases", MatrixReader::phrases)
            .description("Text: join words that go together, as in new_york."),
        flag("--max-words", "N", Integer.class, MatrixReader::maxWords)
            .description(
                "How many of the most frequent words or items to count. Default for text: 10000."),
        flag("--tokens", "KIND", String.class, MatrixReader::tokens)
            .description(
                "Text: 'whitespace' if it is split into words already. Default: words, by Unicode's rules and without markup or links."),
        flag("--language", "NAME", String.class, MatrixReader::language)
            .description(
                "Text: its language, such as french or tr, for case, elisions and stop words. Default: the one whose stop words fit best."));
  }

  /** Returns what {@code --input} gave. */
  String path() {
    return path;
  }

  boolean binarizes() {
    return flags.findOption(BINARIZE).getValue() != null;
  }

  boolean isLongTable() {
    return triples() != null;
  }

  boolean allowsMissing() {
    return Boolean.TRUE.equals(flags.findOption(MISSING).getValue());
  }

  /** Returns a reader set up by the flags, to which a command adds its model's demands. */
  MatrixReader reader(LazySpark spark) {
    return readerWithout(Set.of(), spark);
  }

  /** Whether an entry that the input has a record of may be read as zero. */
  boolean hidesRecords() {
    String triples = triples();
    return binarizes() || (triples != null && fields(triples).length > 2);
  }

  /** Returns a reader under which no such entry is zero. */
  MatrixReader readerOfRecords(SparkSession spark) {
    MatrixReader reader = readerWithout(Set.of(BINARIZE), LazySpark.of(spark));
    String triples = triples();
    return triples == null ? reader : reader.triples(fields(triples)[0], fields(triples)[1]);
  }

  /** Throws if a flag other than these is given, since the input is read for a formula. */
  void allowOnly(Set<String> allowed) {
    for (OptionSpec flag : flags.options()) {
      if (flag.getValue() != null && !allowed.contains(flag.longestName())) {
        throw new BadInputException(
            flag.longestName()
                + " does not apply to a mixed model, whose formula names the columns. Leave it out.");
      }
    }
  }

  @Nullable String nameColumn() {
    return flags.findOption(NAME_COLUMN).getValue();
  }

  /** Returns a reader for named columns, among which that of {@code --name-column} is one more. */
  MatrixReader readerOfColumns(SparkSession spark) {
    return readerWithout(Set.of(NAME_COLUMN), LazySpark.of(spark));
  }

  InputMatrix read(MatrixReader reader) {
    return reader.read(path);
  }

  private MatrixReader readerWithout(Set<String> ignored, LazySpark spark) {
    MatrixReader reader = new MatrixReader(spark);
    for (OptionSpec flag : flags.options()) {
      Object value = flag.getValue();
      if (value != null && !ignored.contains(flag.longestName())) {
        ((ReaderSetting<?>) flag.userObject()).apply(reader, value);
      }
    }
    return reader;
  }

  private @Nullable String triples() {
    return flags.findOption(TRIPLES).getValue();
  }

  private static String[] fields(String triples) {
    return triples.strip().split("\\s*,\\s*", -1);
  }

  private static void setTriples(MatrixReader reader, String list) {
    String[] fields = fields(list);
    switch (fields.length) {
      case 2 -> reader.triples(fields[0], fields[1]);
      case 3 -> reader.triples(fields[0], fields[1], fields[2]);
      default ->
          throw new BadInputException(
              "--triples must be ROW,COLUMN or ROW,COLUMN,VALUE, such as user,item,plays or 1,2,3, not '"
                  + list
                  + "'.");
    }
  }

  private static void setQuote(MatrixReader reader, String quote) {
    if (quote.length() != 1 && !quote.equals("none")) {
      throw new BadInputException("--quote must be one character or none, not '" + quote + "'.");
    }
    reader.quote(quote.length() == 1 ? quote.charAt(0) : Cells.NO_QUOTE);
  }

  private static void setDelimiter(MatrixReader reader, String name) {
    switch (name) {
      case "tab", "\\t" -> reader.delimiter('\t');
      case "space" -> reader.delimiter(' ');
      case "::" -> reader.delimiter(Cells.TWO_COLONS);
      default -> {
        if (name.length() != 1) {
          throw new BadInputException(
              "--delimiter must be one character, '::', 'tab' or 'space', not '" + name + "'.");
        }
        reader.delimiter(name.charAt(0));
      }
    }
  }

  private static <T> OptionSpec.Builder flag(
      String name, String label, Class<T> type, BiConsumer<MatrixReader, T> setter) {
    return OptionSpec.builder(name)
        .paramLabel(label)
        .type(type)
        .userObject(new ReaderSetting<>(type, setter));
  }

  private static OptionSpec.Builder flag(String name, BiConsumer<MatrixReader, Boolean> setter) {
    return flag(name, "", Boolean.class, setter);
  }

  private static OptionSpec.Builder negatable(
      String name, BiConsumer<MatrixReader, Boolean> setter) {
    return flag(name, setter).negatable(true);
  }

  private record ReaderSetting<T>(Class<T> type, BiConsumer<MatrixReader, T> setter) {
    void apply(MatrixReader reader, Object value) {
      setter.accept(reader, type.cast(value));
    }
  }
}
