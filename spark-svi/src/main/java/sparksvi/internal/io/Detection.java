package sparksvi.internal.io;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import sparksvi.internal.Messages;
import sparksvi.internal.io.array.Hdf5Formats;
import sparksvi.internal.io.array.NumpyFormat;
import sparksvi.internal.io.events.WordCountFormat;
import sparksvi.internal.io.file.Archive;
import sparksvi.internal.io.file.Cells;
import sparksvi.internal.io.file.InputFile;
import sparksvi.internal.io.file.InputFiles;
import sparksvi.internal.io.file.Worksheet;
import sparksvi.internal.io.image.IdxFormat;
import sparksvi.internal.io.json.BiomJson;
import sparksvi.internal.io.json.JsonRecords;
import sparksvi.internal.io.parquet.Tables;
import sparksvi.internal.io.rows.Head;
import sparksvi.internal.io.rows.InputKind;
import sparksvi.internal.io.rows.ReadContext;
import sparksvi.internal.io.rows.Vocabulary;
import sparksvi.internal.io.sparse.SingleCellFolder;
import sparksvi.internal.io.table.TableRecords;
import sparksvi.internal.io.table.TaggedRecords;

/** Tells the format of an input from its content, and which of its files hold the data. */
public final class Detection {
  private static final Pattern PAIRS =
      Pattern.compile(
          "\\s*+([^\\s:]++\\s++)?(qid:\\d++\\s++)?\\d++:[^\\s:,;]++(,\\d++)?(\\s++\\d++:|\\s*+#|\\s*+$)");

  private Detection() {}

  public static InputReader of(ReadContext source) throws IOException {
    InputKind given = source.options.format;
    if (given == InputKind.TABLE) {
      return new InputReader(source, given, List.of());
    }
    List<InputFile> all = InputFiles.list(source.location, source.hadoop);
    ForeignFormats.refuseMembers(
        source.location, all.stream().map(file -> file.relativeName).toList());
    if (Tables.isDelta(source, all) || given == InputKind.DELTA) {
      return new InputReader(source, InputKind.DELTA, List.of());
    }
    if (given == InputKind.TEN_X || (given == null && SingleCellFolder.matches(all))) {
      return new InputReader(source, InputKind.TEN_X, all);
    }
    List<InputFile> images = all.stream().filter(Detection::isImage).toList();
    boolean mostlyImages = 2 * images.size() >= all.size();
    if (!images.isEmpty() && (given == null ? mostlyImages : given == InputKind.IMAGES)) {
      noteSkipped(source, all, Detection::isImage, "not PNG or JPEG");
      return new InputReader(source, InputKind.IMAGES, images);
    }
    List<InputFile> files = all.stream().filter(Detection::isData).toList();
    files = files.isEmpty() ? all : files;
    InputKind format = given != null ? given : ofContent(source, files);
    if (format == InputKind.TEXT && files.size() < all.size()) {
      noteSkipped(source, all, Detection::isData, "not documents");
    }
    return new InputReader(
        source, format, format == InputKind.XLSX ? sheets(source, files) : files);
  }

  private static List<InputFile> sheets(ReadContext source, List<InputFile> workbooks)
      throws IOException {
    List<InputFile> sheets = new ArrayList<>();
    for (InputFile workbook : workbooks) {
      sheets.add(Worksheet.of(workbook, source.options.sheet, source.hadoop, source::note));
    }
    return sheets;
  }

  private static boolean isImage(InputFile file) {
    return file.plainName().matches(".*\\.(png|jpe?g)");
  }

  private static boolean isData(InputFile file) {
    return !Vocabulary.isVocabulary(file)
        && !file.plainName().matches("(readme|licen[cs]e|copyright)(\\.(txt|md))?");
  }

  private static void noteSkipped(
      ReadContext source, List<InputFile> files, Predicate<InputFile> used, String reason) {
    List<InputFile> skipped = files.stream().filter(used.negate()).toList();
    if (!skipped.isEmpty()) {
      source.note(
          "Skipped %s as %s, such as %s. A glob chooses files exactly."
              .formatted(
                  Messages.count(skipped.size(), "file"), reason, skipped.get(0).relativeName));
    }
  }

  private static InputKind ofContent(ReadContext source, List<InputFile> files) throws IOException {
    InputFile first =
        files.stream().filter(file -> file.length > 0).findFirst().orElse(files.get(0));
    String magic = first.magic(source.hadoop);
    if (Hdf5Formats.hasMagic(magic)) {
      return Hdf5Formats.detect(first, source.hadoop);
    }
    if (NumpyFormat.hasMagic(magic)) {
      return InputKind.NPZ;
    }
    if (magic.startsWith("PK\3\4")) {
      return ofArchive(source, first);
    }
    if (IdxFormat.hasMagic(magic)) {
      return InputKind.IDX;
    }
    if (magic.matches("(?s)PAR1[\\x00-\\x08\\x15].*")) {
      return InputKind.PARQUET;
    }
    if (magic.startsWith("\u0089PNG") || magic.startsWith("\u00ff\u00d8\u00ff")) {
      return InputKind.IMAGES;
    }
    ForeignFormats.refuseMagic(first, magic);
    return BiomJson.matches(first, source.hadoop) ? InputKind.BIOM : ofText(source, files);
  }

  private static InputKind ofArchive(ReadContext source, InputFile file) throws IOException {
    try (Archive archive = new Archive(file, source.hadoop)) {
      if (archive.names().contains("xl/workbook.xml")) {
        return InputKind.XLSX;
      }
      if (archive.names().stream().anyMatch(name -> name.endsWith(".npy"))) {
        return InputKind.NPZ;
      }
      ForeignFormats.refuseMembers(file.toString(), archive.names());
      throw file.fault(
          "it is a zip archive of %s. Unzip it first or, if it is a spreadsheet, save it as .xlsx."
              .formatted(Messages.list(archive.names())));
    }
  }

  private static InputKind ofText(ReadContext source, List<InputFile> files) throws IOException {
    Head head = Head.of(source, files);
    String first = head.lines().get(0).text().strip();
    List<String> lines = head.uncommented();
    if (first.matches("(?i)%+MatrixMarket.*")) {
      return InputKind.MATRIX_MARKET;
    }
    if (TaggedRecords.matches(head)) {
      return InputKind.TAGGED;
    }
    // If only the first line is no object, the parser's complaint about it is the one that helps.
    if (JsonRecords.matches(first)
        || 2 * lines.stream().filter(JsonRecords::matches).count() >= Math.max(3, lines.size())) {
      return InputKind.JSON_LINES;
    }
    if (lines.size() > 3
        && lines.subList(0, 3).stream().allMatch(line -> line.strip().matches("\\d+"))
        && lines.get(3).strip().matches("\\d+\\s+\\d+\\s+\\S+")) {
      return InputKind.UCI;
    }
    long withPairs = lines.stream().filter(line -> PAIRS.matcher(line).lookingAt()).count();
    long labelsOnly =
        lines.stream().filter(line -> line.matches("\\s*[-+.\\d]+\\s*(#.*)?")).count();
    if (withPairs > 0 && 2 * (withPairs + labelsOnly) > lines.size()) {
      return ofPairs(source, lines);
    }
    boolean isAskedTable = source.options.delimiter != null || source.options.picksFields();
    if (!isAskedTable && WordCountFormat.matches(lines)) {
      return InputKind.WORD_COUNTS;
    }
    if (source.options.delimiter != null || new TableRecords(source, files).looksLikeMatrix()) {
      return InputKind.DELIMITED;
    }
    if (first.matches("(?i)(\\[\\s*[\\[{\"\\d]|\\{\\s*\"|<[?!h]).*|[\\[{]")) {
      throw head.file()
          .fault(
              "it looks like JSON, XML or HTML. Write its records as JSON Lines, an object on each line, as jq -c '.[]' does for a list. Then pass --text-column or --triples.");
    }
    return isAskedTable ? InputKind.DELIMITED : InputKind.TEXT;
  }

  /** LDA-C starts each line with the number of its pairs, where LIBSVM has a label. */
  private static InputKind ofPairs(ReadContext source, List<String> lines) {
    Cells words = Cells.words();
    int counted = 0;
    int mostPairs = 0;
    for (String line : lines) {
      words.split(line);
      if (!words.isEmpty() && words.id(0) == words.size() - 1) {
        counted++;
        mostPairs = Math.max(mostPairs, words.size() - 1);
      }
    }
    // A few lines that disagree are damage, for the parser to report, if labels would be so large.
    if (counted < lines.size() && (mostPairs < 3 || 4 * counted < 3 * lines.size())) {
      return InputKind.LIBSVM;
    }
    if (mostPairs < 3 || lines.size() < 3) {
      source.note(
          "The input was taken for LDA-C. If lines start with labels, pass --format libsvm.");
    }
    return InputKind.LDA_C;
  }
}
