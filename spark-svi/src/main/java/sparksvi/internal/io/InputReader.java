package sparksvi.internal.io;

import java.io.IOException;
import java.util.List;
import java.util.Set;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.io.array.Hdf5Formats;
import sparksvi.internal.io.array.NumpyFormat;
import sparksvi.internal.io.events.BasketFormat;
import sparksvi.internal.io.events.TriplesFormat;
import sparksvi.internal.io.events.WordCountFormat;
import sparksvi.internal.io.file.InputFile;
import sparksvi.internal.io.file.InputFiles;
import sparksvi.internal.io.file.Limits;
import sparksvi.internal.io.image.IdxFormat;
import sparksvi.internal.io.image.ImageFormat;
import sparksvi.internal.io.json.BiomJson;
import sparksvi.internal.io.json.KeyedRecords;
import sparksvi.internal.io.json.TaggedSyntax;
import sparksvi.internal.io.parquet.FrameRecords;
import sparksvi.internal.io.parquet.ParquetVectors;
import sparksvi.internal.io.parquet.Tables;
import sparksvi.internal.io.records.ContentGuess;
import sparksvi.internal.io.records.FieldProfile;
import sparksvi.internal.io.records.PartitionFolders;
import sparksvi.internal.io.records.PlainTable;
import sparksvi.internal.io.records.RecordSource;
import sparksvi.internal.io.records.TypedRecords;
import sparksvi.internal.io.records.TypedRecords.ColumnChoice;
import sparksvi.internal.io.records.TypedTable;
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
import sparksvi.internal.io.table.TableRecords;
import sparksvi.internal.io.text.TextFormat;

/**
 * Takes an input whose format is known to the parser for it, and on to a matrix with the columns
 * that were asked for.
 *
 * @param files those that hold the data
 */
public record InputReader(ReadContext source, InputKind format, List<InputFile> files) {
  private static final Set<InputKind> HAVE_NAMES =
      Set.of(
          InputKind.DELIMITED,
          InputKind.XLSX,
          InputKind.JSON_LINES,
          InputKind.PARQUET,
          InputKind.DELTA,
          InputKind.TABLE);

  public ParsedMatrix read() throws IOException {
    ReadOptions options = source.options;
    FrameRecords frame = frame();
    boolean hasVectors = frame != null && !options.picksFields() && ParquetVectors.isIn(frame);
    FlagScope scope = new FlagScope(source, format);
    scope.check(format == InputKind.NPZ || (isHdf5() && format != InputKind.BIOM), hasVectors);
    settleSheet();
    if (options.picksFields()) {
      return pickFields(source, records(frame));
    }
    ParsedMatrix table =
        frame != null && hasVectors ? ParquetVectors.read(source, frame) : parse(frame);
    // A list of entries is transposed as it is parsed, which saves a shuffle.
    if (format != InputKind.UCI && format != InputKind.MATRIX_MARKET) {
      table = transposeIfAsked(source, table);
    }
    if (format == InputKind.NPZ) {
      table = Vocabulary.attachFromBeside(source, files.get(0), table);
    }
    if (table.scan().findings().rows == 0) {
      throw source.fault(Limits.NO_ROWS);
    }
    return MatrixColumns.settle(source, table, scope.isLabelled());
  }

  /** Reads columns by their names, for a formula. */
  public TypedTable readColumns(ColumnChoice choice) throws IOException {
    if (!HAVE_NAMES.contains(format)) {
      throw source.fault(
          "it is read as %s, which has no named columns for a formula. Save it as a table with a header, such as CSV or Parquet."
              .formatted(format));
    }
    new FlagScope(source, format).check(false, false);
    settleSheet();
    TypedRecords typed = new TypedRecords(source, records(frame()), choice);
    char mark = format == InputKind.DELIMITED ? typed.decimalMark() : ' ';
    if (source.options.decimal == null && mark != ' ') {
      source.options.decimal = mark;
      typed = new TypedRecords(source, records(null), choice);
    }
    return typed.read();
  }

  private @Nullable FrameRecords frame() throws IOException {
    return switch (format) {
      case PARQUET -> FrameRecords.ofParquet(source, files);
      case DELTA, TABLE -> Tables.open(source, format);
      default -> null;
    };
  }

  /** These are how a sheet is shown as text, so the user has no say in them. */
  private void settleSheet() {
    if (format == InputKind.XLSX) {
      source.options.delimiter = '\t';
      source.options.decimal = '.';
      source.options.quote = '"';
    }
  }

  public static ParsedMatrix readFrame(ReadContext source, Dataset<Row> frame) throws IOException {
    new FlagScope(source, InputKind.DATA_FRAME).check(false, false);
    RecordSource records = new FrameRecords(source, frame);
    if (!source.options.picksFields()) {
      throw ContentGuess.demandFlag(source, records, "neither triples nor textColumn is set");
    }
    return pickFields(source, records);
  }

  private RecordSource records(@Nullable FrameRecords frame) throws IOException {
    RecordSource records =
        switch (format) {
          case JSON_LINES -> new KeyedRecords(source, files, KeyedRecords.JSON_LINES);
          case TAGGED -> new KeyedRecords(source, files, taggedSyntax());
          default -> frame != null ? frame : table();
        };
    return files.isEmpty() ? records : PartitionFolders.of(records, files);
  }

  private TaggedSyntax taggedSyntax() throws IOException {
    return TaggedSyntax.of(Head.of(source, files))
        .orElseThrow(
            () ->
                source.fault(
                    "no record of RIS, PubMed or Web of Science starts in its first lines. Leave --format out."));
  }

  /** Baskets have no steady width, so they are told from a damaged table before it is checked. */
  private RecordSource table() throws IOException {
    TableRecords table = new TableRecords(source, files);
    if (format == InputKind.DELIMITED && isUnseen()) {
      BasketFormat.guess(source.options, Head.of(source, files))
          .filter(baskets -> !table.isSteady() || ContentGuess.of(table).isEmpty())
          .ifPresent(this::preventMisreading);
    }
    table.check();
    return table;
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

  private ParsedMatrix parse(@Nullable FrameRecords frame) throws IOException {
    return switch (format) {
      case DELIMITED, XLSX, PARQUET, DELTA, TABLE -> parsePlainTable(records(frame));
      case LIBSVM, LDA_C -> PairFormat.read(source, files, format);
      case IDX -> IdxFormat.read(source, files);
      case UCI, MATRIX_MARKET -> EntryFormat.read(source, onlyFile(), format);
      case IMAGES -> ImageFormat.read(source, files);
      case TEXT -> parseText();
      case BASKETS -> BasketFormat.read(source, files);
      case WORD_COUNTS -> WordCountFormat.read(source, files);
      case NPZ -> NumpyFormat.read(source, onlyFile());
      case TEN_X, H5AD, LOOM, BIOM -> parseAssay();
      case JSON_LINES -> throw ContentGuess.demandFlag(source, records(null), "it is JSON Lines");
      case TAGGED ->
          throw ContentGuess.demandFlag(
              source, records(null), "it holds references, from RIS, PubMed or Web of Science");
      case DATA_FRAME -> throw source.fault("a path is no DataFrame. Set another format.");
    };
  }

  private ParsedMatrix parsePlainTable(RecordSource records) throws IOException {
    if (isUnseen()) {
      ContentGuess.of(records).ifPresent(this::preventMisreading);
      List<List<String>> sample = records.sample();
      if (source.options.format == null
          && records.width() > 1
          && sample.size() > 2
          && sample.stream()
              .flatMap(List::stream)
              .allMatch(cell -> Double.isNaN(FieldProfile.number(cell)))) {
        throw source.fault(
            "its first rows hold no numbers. Pass --triples ROW,COLUMN if each line is a pair of ids, --text-column NAME if a column holds documents, or --format baskets if each line lists items.");
      }
    }
    return PlainTable.read(source, records);
  }

  /** Whoever picks fields, or gives the columns their roles, has seen them. */
  private boolean isUnseen() {
    ReadOptions options = source.options;
    return !options.picksFields() && options.droppedColumns.isEmpty() && options.nameColumn == null;
  }

  /**
   * A folder of documents may have a table among them, but one file or part files are the input.
   */
  private ParsedMatrix parseText() throws IOException {
    if (source.options.format == null
        && !Boolean.FALSE.equals(source.options.documentPerLine)
        && InputFiles.areOneInput(files)) {
      TableRecords table = new TableRecords(source, files);
      if (table.isUnmistakable()) {
        ContentGuess.of(table).ifPresent(this::preventMisreading);
      }
    }
    return TextFormat.read(source, files);
  }

  /** Reads the formats that come both in HDF5 and as text. */
  private ParsedMatrix parseAssay() throws IOException {
    if (format == InputKind.BIOM && !source.options.transpose) {
      source.note(
          "The rows are observations, such as taxa. --transpose makes the samples the rows.");
    }
    if (isHdf5()) {
      return Hdf5Formats.read(source, onlyFile(), format);
    }
    return format == InputKind.TEN_X
        ? SingleCellFolder.read(source, files)
        : MatrixColumns.drop(source, BiomJson.read(source, onlyFile()), List.of());
  }

  private boolean isHdf5() throws IOException {
    return switch (format) {
      case H5AD, LOOM -> true;
      case TEN_X, BIOM ->
          !SingleCellFolder.matches(files)
              && Hdf5Formats.hasMagic(files.get(0).magic(source.hadoop));
      default -> false;
    };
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
  private void preventMisreading(ContentGuess guess) {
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
}
