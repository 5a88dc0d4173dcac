package sparksvi.internal.io.text;

import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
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
  static final int USUAL_WORDS = 10_000;

  private TextFormat() {}

  /** Hands over what is to be counted in a document. */
  private interface Splitting extends Serializable {
    void split(String document, Consumer<String> labels);

    default void count(String document, RowBuilder out) {
      split(
          document,
          label -> {
            if (!label.isEmpty()) {
              out.addUp(label, 1);
            }
          });
    }
  }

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

  private static boolean countLine(Lines lines, Splitting splitter, RowBuilder out)
      throws IOException {
    for (String line = lines.next(); line != null; line = lines.next()) {
      if (!line.isBlank()) {
        splitter.count(line, out);
        out.endRow(null);
        return true;
      }
      out.note("Blank lines were skipped, so row numbers differ from line numbers.");
    }
    return false;
  }

  private static RowParser oneDocument(Lines content, Splitting splitter) {
    return RowParser.each(
        List.of(content).iterator(),
        (lines, out) -> {
          // Tags and phrases run over the ends of lines.
          StringBuilder document = new StringBuilder();
          for (String line = lines.next(); line != null; line = lines.next()) {
            document.append(line).append('\n');
            if (lines.offset() > Limits.FILE_BYTES) {
              throw lines.fault(
                  "the document is "
                      + Limits.longerThan(Limits.FILE_BYTES)
                      + " Did you mean --document-per-line?");
            }
          }
          splitter.count(document.toString(), out);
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
                  splitter.count(document, out);
                  out.endRow(fields.length > 1 ? record.text(1) : null);
                }));
  }

  /** Has the documents parsed into labelled rows, and makes columns of their words. */
  private static ParsedMatrix count(ReadContext source, IOFunction<Splitting, Scan> documents)
      throws IOException {
    ReadOptions options = source.options;
    List<String> given = LabelledColumns.givenVocabulary(source);
    boolean isForModel = given == null && options.model != null;
    List<String> vocabulary = isForModel ? options.modelNames() : given;
    Tokenization way = tokenization(source);
    // Spellings are the same in any language, so one reading serves both to find it and to count.
    Scan spellings = null;
    if (vocabulary == null && options.language == null && options.stopWords == null) {
      spellings = documents.apply(new WordSplitter(way, List.of())::forEachSpelling);
      way = way.withLanguage(Languages.detect(source, spellings));
    }
    // A model's stop words are left out too, so that they do not count as words that it lacks.
    List<String> stopWords =
        given != null
            ? List.of()
            : Languages.stopWords(source, way.language(), isForModel ? note -> {} : source::note);
    WordSplitter splitter = new WordSplitter(way, stopWords);
    if (options.phrases && way.phrases().isEmpty()) {
      way =
          way.withPhrases(
              vocabulary == null
                  ? Phrases.find(source, documents.apply(splitter::forEachWordAndPair))
                  : Phrases.among(source, vocabulary.stream().map(splitter::fold).toList()));
      splitter = new WordSplitter(way, stopWords);
    }
    splitter.keeping(options.modelNames());
    Scan counts =
        spellings != null && way.phrases().isEmpty()
            ? LabelledColumns.relabel(source, spellings, splitter::word)
            : documents.apply(splitter::forEachWord);
    source.releaseEarlierStages();
    if (vocabulary == null) {
      vocabulary = LabelledColumns.choose(source, counts, USUAL_WORDS);
    }
    Schema schema = Schema.of(vocabulary.size(), vocabulary).withTokenization(way);
    boolean isMatched = isForModel && counts.findings().nonZeros > 0;
    ParsedMatrix matrix = LabelledColumns.number(source, counts, schema, splitter::fold, isMatched);
    if (matrix.scan().findings().largestId < 0) {
      throw source.fault(
          "read as text, it has no words to count. Check --format. If its words are numbers or single letters, fit it with --tokens whitespace.");
    }
    return matrix;
  }

  /** A model's own way holds, but flags may correct one that was only presumed. */
  private static Tokenization tokenization(ReadContext source) {
    ReadOptions options = source.options;
    Tokenization saved =
        options.model == null ? Tokenization.UNKNOWN : options.model.tokenization();
    if (options.phrases && saved.isKnown() && saved.phrases().isEmpty()) {
      throw source.fault(
          "the model has no phrases, and new text must be split as its own was. Leave --phrases out.");
    }
    if (options.tokens == null && options.language == null) {
      return saved.orUsual();
    }
    String tokens = Objects.requireNonNullElse(options.tokens, saved.flag());
    String language = Objects.requireNonNullElse(options.language, saved.language());
    if (!saved.isBinding()) {
      boolean isNew = tokens.equals(Tokenization.WORDS) && !saved.isKnown();
      return new Tokenization(isNew ? Tokenization.UNICODE : tokens, language, Set.of());
    }
    if (!tokens.equals(saved.flag()) || !language.equals(saved.language())) {
      throw source.fault(
          "the model's text was split with --tokens %s and %s, and new text must be split alike. Leave both flags out."
              .formatted(
                  saved.flag(),
                  saved.language().isEmpty()
                      ? "no --language"
                      : "--language " + Languages.name(saved.language())));
    }
    return saved;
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
