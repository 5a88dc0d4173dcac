package sparksvi.internal.io.text;

import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.commons.io.function.IOFunction;
import sparksvi.internal.data.Schema;
import sparksvi.internal.data.Tokenization;
import sparksvi.internal.data.WordSplitter;
import sparksvi.internal.io.file.ByteRange;
import sparksvi.internal.io.file.InputFile;
import sparksvi.internal.io.file.InputFiles;
import sparksvi.internal.io.file.Limits;
import sparksvi.internal.io.file.Lines;
import sparksvi.internal.io.records.ContentGuess;
import sparksvi.internal.io.records.RecordSource;
import sparksvi.internal.io.rows.LabelledColumns;
import sparksvi.internal.io.rows.ParsedMatrix;
import sparksvi.internal.io.rows.ReadContext;
import sparksvi.internal.io.rows.ReadOptions;
import sparksvi.internal.io.rows.RowBuilder;
import sparksvi.internal.io.rows.RowParser;
import sparksvi.internal.io.rows.Scan;

/** Documents whose words are counted: raw text, or a column of text in an input of records. */
public final class TextFormat {
  private static final int USUAL_WORDS = 10_000;

  private TextFormat() {}

  public static ParsedMatrix read(ReadContext source, List<InputFile> files) throws IOException {
    boolean perLine = isDocumentPerLine(source, files);
    long limit = source.options.rowsToParse();
    List<ByteRange> splits =
        perLine
            ? source.splitLines(files)
            : files.stream().limit(limit).map(ByteRange::whole).toList();
    return count(
        source,
        splitter ->
            source.parseLines(
                splits,
                limit,
                lines ->
                    perLine
                        ? out -> countLine(lines, splitter, out)
                        : oneDocument(lines, splitter)));
  }

  private static boolean countLine(Lines lines, WordSplitter splitter, RowBuilder out)
      throws IOException {
    for (String line = lines.next(); line != null; line = lines.next()) {
      if (!line.isBlank()) {
        splitter.forEachWord(line, word -> out.addUp(word, 1));
        out.endRow(null);
        return true;
      }
      out.note("Blank lines were skipped, so row numbers differ from line numbers.");
    }
    return false;
  }

  private static RowParser oneDocument(Lines content, WordSplitter splitter) {
    return RowParser.each(
        List.of(content).iterator(),
        (lines, out) -> {
          for (String line = lines.next(); line != null; line = lines.next()) {
            splitter.forEachWord(line, word -> out.addUp(word, 1));
            if (lines.offset() > Limits.FILE_BYTES) {
              throw lines.fault(
                  "the document is "
                      + Limits.longerThan(Limits.FILE_BYTES)
                      + " Did you mean --document-per-line?");
            }
          }
          out.endRow(lines.file().relativeName);
        });
  }

  /** Reads the field that {@code --text-column} gives. */
  public static ParsedMatrix readColumn(ReadContext source, RecordSource records, String column)
      throws IOException {
    int text = source.findColumn(column, "--text-column", records.names(), records.width());
    int[] fields =
        IntStream.concat(IntStream.of(text), ContentGuess.nameField(source, records, text).stream())
            .toArray();
    return count(
        source,
        splitter ->
            records.parse(
                fields,
                source.options.rowsToParse(),
                (record, out) -> {
                  String document = record.text(0);
                  if (document.isBlank()) {
                    out.note("Some records have no text. They were kept, as empty rows.");
                  }
                  splitter.forEachWord(document, word -> out.addUp(word, 1));
                  out.endRow(fields.length > 1 ? record.text(1) : null);
                }));
  }

  /** Has the documents parsed into labelled rows, and makes columns of their words. */
  private static ParsedMatrix count(ReadContext source, IOFunction<WordSplitter, Scan> documents)
      throws IOException {
    List<String> given = LabelledColumns.givenVocabulary(source);
    boolean isForModel = given == null && source.options.model != null;
    List<String> vocabulary = isForModel ? source.options.modelNames() : given;
    Tokenization way = tokenization(source);
    // A model's stop words are left out too, so that they do not count as words that it lacks.
    List<String> stopWords =
        given != null
            ? List.of()
            : Languages.stopWords(source, way.language(), isForModel ? note -> {} : source::note);
    WordSplitter splitter = new WordSplitter(way, stopWords).keeping(source.options.modelNames());
    Scan counts = documents.apply(splitter);
    if (vocabulary == null && source.options.tokens == null && source.options.language == null) {
      source.note(
          "Words are runs of letters, in lower case. --tokens whitespace keeps digits and words that are split already, and --language suits other languages than English.");
    }
    if (vocabulary == null) {
      vocabulary = LabelledColumns.choose(source, counts, USUAL_WORDS);
    }
    Schema schema = Schema.of(vocabulary.size(), vocabulary).withTokenization(way);
    boolean isMatched = isForModel && counts.findings().nonZeros > 0;
    ParsedMatrix matrix = LabelledColumns.number(source, counts, schema, splitter::fold, isMatched);
    if (matrix.scan().findings().largestId < 0) {
      throw source.fault(
          "read as text, it has no words to count. Check --format, or pass --tokens whitespace if its words have digits.");
    }
    return matrix;
  }

  /** A model's own way holds. The first release recorded none, so flags may correct its models'. */
  private static Tokenization tokenization(ReadContext source) {
    ReadOptions options = source.options;
    Tokenization saved =
        options.model == null ? Tokenization.UNKNOWN : options.model.tokenization();
    if (options.tokens == null && options.language == null) {
      return saved.orUsual();
    }
    boolean isBinding = saved.isKnown() && !saved.equals(Tokenization.FIRST_RELEASE);
    Tokenization asked =
        new Tokenization(
            Objects.requireNonNullElse(
                options.tokens, isBinding ? saved.tokens() : Tokenization.WORDS),
            Objects.requireNonNullElse(options.language, saved.language()));
    if (isBinding && !asked.equals(saved)) {
      throw source.fault(
          "the model's text was split with --tokens %s and %s, and new text must be split alike. Leave both flags out."
              .formatted(
                  saved.tokens(),
                  saved.language().isEmpty()
                      ? "no --language"
                      : "--language " + Languages.name(saved.language())));
    }
    return asked;
  }

  private static boolean isDocumentPerLine(ReadContext source, List<InputFile> files) {
    if (source.options.documentPerLine != null) {
      return source.options.documentPerLine;
    }
    boolean perLine = InputFiles.areOneInput(files);
    source.note(
        perLine
            ? "Read as raw text, one document a line. See --format and --no-document-per-line."
            : "Read as raw text, one document a file. See --format and --document-per-line.");
    return perLine;
  }
}
