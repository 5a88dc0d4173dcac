package sparksvi.internal.io;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import sparksvi.internal.io.array.Hdf5Formats;
import sparksvi.internal.io.array.NumpyFormat;
import sparksvi.internal.io.events.BasketFormat;
import sparksvi.internal.io.events.TriplesFormat;
import sparksvi.internal.io.events.WordCountFormat;
import sparksvi.internal.io.file.InputFile;
import sparksvi.internal.io.file.InputFiles;
import sparksvi.internal.io.image.IdxFormat;
import sparksvi.internal.io.image.ImageFormat;
import sparksvi.internal.io.json.BiomJson;
import sparksvi.internal.io.json.JsonRecords;
import sparksvi.internal.io.parquet.FrameRecords;
import sparksvi.internal.io.parquet.ParquetFormat;
import sparksvi.internal.io.records.ContentGuess;
import sparksvi.internal.io.records.RecordSource;
import sparksvi.internal.io.rows.Head;
import sparksvi.internal.io.rows.InputKind;
import sparksvi.internal.io.rows.MatrixColumns;
import sparksvi.internal.io.rows.ParsedMatrix;
import sparksvi.internal.io.rows.ReadContext;
import sparksvi.internal.io.rows.ReadOptions;
import sparksvi.internal.io.rows.Regrouping;
import sparksvi.internal.io.rows.Vocabulary;
import sparksvi.internal.io.sparse.EntryFormat;
import sparksvi.internal.io.sparse.PairFormat;
import sparksvi.internal.io.sparse.SingleCellFolder;
import sparksvi.internal.io.table.DelimitedFormat;
import sparksvi.internal.io.table.TableRecords;
import sparksvi.internal.io.text.TextFormat;

/**
 * Takes an input whose format is known to the parser for it, and on to a matrix with the columns
 * that were asked for.
 *
 * @param files those that hold the data
 */
public record InputReader(ReadContext source, InputKind format, List<InputFile> files) {
  public ParsedMatrix read() throws IOException {
    boolean hasArrays =
        format == InputKind.NPZ
            || format == InputKind.H5AD
            || (format == InputKind.TEN_X && isHdf5());
    FlagScope scope = new FlagScope(source, format);
    scope.check(hasArrays);
    if (format == InputKind.XLSX) {
      // They are how a sheet is shown as text, so the user has no say in them.
      source.options.delimiter = '\t';
      source.options.decimal = '.';
      source.options.quotes = true;
    }
    if (source.options.picksFields()) {
      return pickFields(source, records());
    }
    preventMisreading();
    ParsedMatrix table = parse();
    // A list of entries is transposed as it is parsed, which saves a shuffle.
    if (format != InputKind.UCI && format != InputKind.MATRIX_MARKET) {
      table = transposeIfAsked(source, table);
    }
    if (format == InputKind.NPZ) {
      table = Vocabulary.attachFromBeside(source, files.get(0), table);
    }
    if (table.scan().findings().rows == 0) {
      throw source.fault("there are no rows.");
    }
    return MatrixColumns.settle(source, table, scope.isLabelled());
  }

  public static ParsedMatrix readFrame(ReadContext source, Dataset<Row> frame) throws IOException {
    new FlagScope(source, InputKind.DATA_FRAME).check(false);
    RecordSource records = new FrameRecords(source, frame);
    if (!source.options.picksFields()) {
      throw ContentGuess.demandFlag(source, records, "neither triples nor textColumn is set");
    }
    return pickFields(source, records);
  }

  private RecordSource records() throws IOException {
    return switch (format) {
      case JSON_LINES -> new JsonRecords(source, files);
      case PARQUET -> new FrameRecords(source, files);
      default -> new TableRecords(source, files);
    };
  }

  private static ParsedMatrix pickFields(ReadContext source, RecordSource records)
      throws IOException {
    String text = source.options.textColumn;
    ParsedMatrix table =
        text == null
            ? TriplesFormat.read(source, records)
            : transposeIfAsked(source, TextFormat.readColumn(source, records, text));
    return MatrixColumns.settle(source, table, true);
  }

  private ParsedMatrix parse() throws IOException {
    return switch (format) {
      case DELIMITED, XLSX -> DelimitedFormat.read(source, files);
      case LIBSVM, LDA_C -> PairFormat.read(source, files, format);
      case IDX -> IdxFormat.read(source, files);
      case UCI, MATRIX_MARKET -> EntryFormat.read(source, onlyFile(), format);
      case PARQUET -> ParquetFormat.read(source, files);
      case IMAGES -> ImageFormat.read(source, files);
      case TEXT -> TextFormat.read(source, files);
      case BASKETS -> BasketFormat.read(source, files);
      case WORD_COUNTS -> WordCountFormat.read(source, files);
      case NPZ -> NumpyFormat.read(source, onlyFile());
      case TEN_X, H5AD, BIOM -> parseAssay();
      case JSON_LINES -> throw ContentGuess.demandFlag(source, records(), "it is JSON Lines");
      case DATA_FRAME -> throw source.fault("a path is no DataFrame. Set another format.");
    };
  }

  /** Reads the formats that come both in HDF5 and as text. */
  private ParsedMatrix parseAssay() throws IOException {
    if (format == InputKind.BIOM && !source.options.transpose) {
      source.note(
          "The rows are observations, such as taxa. --transpose makes the samples the rows.");
    }
    if (format == InputKind.H5AD || isHdf5()) {
      return Hdf5Formats.read(source, onlyFile(), format);
    }
    return format == InputKind.TEN_X
        ? SingleCellFolder.read(source, files)
        : MatrixColumns.drop(source, BiomJson.read(source, onlyFile()), List.of());
  }

  private boolean isHdf5() throws IOException {
    return !SingleCellFolder.matches(files)
        && Hdf5Formats.hasMagic(files.get(0).magic(source.hadoop));
  }

  /** Returns the file of a format that cannot have several. */
  private InputFile onlyFile() {
    if (files.size() > 1) {
      throw source.fault(
          "it has %d files, but a %s matrix is a single file. Name one, such as %s."
              .formatted(files.size(), format, files.get(0)));
    }
    return files.get(0);
  }

  private static ParsedMatrix transposeIfAsked(ReadContext source, ParsedMatrix table) {
    return source.options.transpose
        ? Regrouping.transpose(source, table, source.options.limit)
        : table;
  }

  /**
   * Stops a long table, baskets or a column of text from being read as a plain table or as raw
   * text. It only notes a doubt, or a format that was given.
   */
  private void preventMisreading() throws IOException {
    Optional<ContentGuess> found =
        switch (format) {
          case DELIMITED, XLSX -> guessFromTable();
          case TEXT -> guessFromText();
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

  private Optional<ContentGuess> guessFromTable() throws IOException {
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
  private Optional<ContentGuess> guessFromText() throws IOException {
    if (source.options.format != null
        || Boolean.FALSE.equals(source.options.documentPerLine)
        || !InputFiles.areOneInput(files)) {
      return Optional.empty();
    }
    TableRecords records = new TableRecords(source, files);
    return records.isUnmistakable() ? ContentGuess.of(records) : Optional.empty();
  }
}
