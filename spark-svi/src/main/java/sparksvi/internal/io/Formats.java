package sparksvi.internal.io;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import sparksvi.internal.io.array.Hdf5Formats;
import sparksvi.internal.io.array.NumpyFormat;
import sparksvi.internal.io.events.BasketFormat;
import sparksvi.internal.io.events.TriplesFormat;
import sparksvi.internal.io.events.WordCountFormat;
import sparksvi.internal.io.file.InputFile;
import sparksvi.internal.io.file.Worksheet;
import sparksvi.internal.io.image.IdxFormat;
import sparksvi.internal.io.image.ImageFormat;
import sparksvi.internal.io.json.BiomJson;
import sparksvi.internal.io.json.JsonRecords;
import sparksvi.internal.io.parquet.FrameRecords;
import sparksvi.internal.io.parquet.ParquetFormat;
import sparksvi.internal.io.records.ContentGuess;
import sparksvi.internal.io.records.RecordSource;
import sparksvi.internal.io.rows.InputKind;
import sparksvi.internal.io.rows.MatrixColumns;
import sparksvi.internal.io.rows.ParsedMatrix;
import sparksvi.internal.io.rows.ReadContext;
import sparksvi.internal.io.rows.Regrouping;
import sparksvi.internal.io.rows.Vocabulary;
import sparksvi.internal.io.sparse.EntryFormat;
import sparksvi.internal.io.sparse.PairFormat;
import sparksvi.internal.io.sparse.SingleCellFolder;
import sparksvi.internal.io.table.DelimitedFormat;
import sparksvi.internal.io.table.TableRecords;
import sparksvi.internal.io.text.TextFormat;

/**
 * Takes an input to the reader for its format, and on to a matrix with the columns that were asked
 * for.
 */
public final class Formats {
  private Formats() {}

  public static ParsedMatrix read(ReadContext source, Detection input) throws IOException {
    InputKind format = input.format();
    List<InputFile> files =
        format == InputKind.XLSX ? sheets(source, input.files()) : input.files();
    FlagScope.check(source, format, files);
    if (format == InputKind.XLSX) {
      // They are how a sheet is shown as text, so the user has no say in them.
      source.options.delimiter = '\t';
      source.options.decimal = '.';
      source.options.quotes = true;
    }
    if (source.options.picksFields()) {
      return pickFields(source, records(source, format, files));
    }
    Misreading.prevent(source, format, files);
    ParsedMatrix table = parse(source, format, files);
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
    return MatrixColumns.settle(source, table, FlagScope.isLabelled(source.options, format));
  }

  public static ParsedMatrix read(ReadContext source, Dataset<Row> frame) throws IOException {
    FlagScope.check(source, InputKind.DATA_FRAME, List.of());
    RecordSource records = new FrameRecords(source, frame);
    if (!source.options.picksFields()) {
      throw ContentGuess.demandFlag(source, records, "neither triples nor textColumn is set");
    }
    return pickFields(source, records);
  }

  private static List<InputFile> sheets(ReadContext source, List<InputFile> workbooks)
      throws IOException {
    List<InputFile> sheets = new ArrayList<>();
    for (InputFile workbook : workbooks) {
      sheets.add(Worksheet.of(workbook, source.options.sheet, source.hadoop, source::note));
    }
    return sheets;
  }

  private static RecordSource records(ReadContext source, InputKind format, List<InputFile> files)
      throws IOException {
    return switch (format) {
      case JSON_LINES -> new JsonRecords(source, files);
      case PARQUET -> new FrameRecords(source, files);
      default -> new TableRecords(source, files);
    };
  }

  private static ParsedMatrix pickFields(ReadContext source, RecordSource records)
      throws IOException {
    String text = source.options.textColumn;
    return MatrixColumns.settle(
        source,
        text == null
            ? TriplesFormat.read(source, records)
            : transposeIfAsked(source, TextFormat.readColumn(source, records, text)),
        true);
  }

  private static ParsedMatrix parse(ReadContext source, InputKind format, List<InputFile> files)
      throws IOException {
    return switch (format) {
      case DELIMITED, XLSX -> DelimitedFormat.read(source, files);
      case LIBSVM, LDA_C -> PairFormat.read(source, files, format);
      case IDX -> IdxFormat.read(source, files);
      case UCI, MATRIX_MARKET -> EntryFormat.read(source, source.onlyFile(files, format), format);
      case PARQUET -> ParquetFormat.read(source, files);
      case IMAGES -> ImageFormat.read(source, files);
      case TEXT -> TextFormat.read(source, files);
      case BASKETS -> BasketFormat.read(source, files);
      case WORD_COUNTS -> WordCountFormat.read(source, files);
      case NPZ -> NumpyFormat.read(source, source.onlyFile(files, format));
      case TEN_X, H5AD, BIOM -> parseAssay(source, format, files);
      case JSON_LINES ->
          throw ContentGuess.demandFlag(source, new JsonRecords(source, files), "it is JSON Lines");
      case DATA_FRAME -> throw source.fault("a path is no DataFrame. Set another format.");
    };
  }

  /** Reads the formats that come both in HDF5 and as text. */
  private static ParsedMatrix parseAssay(
      ReadContext source, InputKind format, List<InputFile> files) throws IOException {
    if (format == InputKind.BIOM && !source.options.transpose) {
      source.note(
          "The rows are observations, such as taxa. --transpose makes the samples the rows.");
    }
    if (format == InputKind.H5AD || isHdf5(source, files)) {
      return Hdf5Formats.read(source, source.onlyFile(files, format), format);
    }
    return format == InputKind.TEN_X
        ? SingleCellFolder.read(source, files)
        : MatrixColumns.drop(
            source, BiomJson.read(source, source.onlyFile(files, format)), List.of());
  }

  static boolean isHdf5(ReadContext source, List<InputFile> files) throws IOException {
    return !SingleCellFolder.matches(files)
        && Hdf5Formats.hasMagic(files.get(0).magic(source.hadoop));
  }

  private static ParsedMatrix transposeIfAsked(ReadContext source, ParsedMatrix table) {
    return source.options.transpose
        ? Regrouping.transpose(source, table, source.options.limit)
        : table;
  }
}
