package sparksvi.internal.io.text;

import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.ml.feature.RegexTokenizer;
import org.apache.spark.ml.feature.StopWordsRemover;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.util.SerializableConfiguration;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;
import sparksvi.BadInputException;
import sparksvi.internal.io.file.ByteRange;
import sparksvi.internal.io.file.InputFile;
import sparksvi.internal.io.file.Messages;
import sparksvi.internal.io.rows.BlockIterator;
import sparksvi.internal.io.rows.ParsedBlock;
import sparksvi.internal.io.rows.ParsedMatrix;
import sparksvi.internal.io.rows.ReadContext;
import sparksvi.internal.io.rows.ReadOptions;
import sparksvi.internal.io.rows.Regrouping;
import sparksvi.internal.io.rows.RowBuilder;
import sparksvi.internal.io.rows.RowParser;
import sparksvi.internal.io.rows.Scan;
import sparksvi.internal.io.rows.Vocabulary;

/** Raw text. MLlib splits it into words and removes stop words, and the rest are counted. */
public final class TextFormat {
  /** A Chinese character, or two or more other letters with any apostrophes between them. */
  private static final String WORD =
      "\\p{IsHan}|[\\p{L}&&\\P{IsHan}](?:[\\p{L}\\p{M}&&\\P{IsHan}]++|'(?=\\p{L})){1,16}+";

  private TextFormat() {}

  public static ParsedMatrix read(ReadContext source, List<InputFile> files) throws IOException {
    ReadOptions options = source.options;
    boolean perLine = isDocumentPerLine(source, files);
    List<String> vocabulary = givenVocabulary(source);
    List<ByteRange> splits =
        perLine
            ? source.splitLines(files)
            : files.stream().limit(options.rowsToParse()).map(ByteRange::whole).toList();
    JavaRDD<Document> documents =
        tokenize(source, splits, perLine, vocabulary == null ? stopWords(source) : new String[0]);
    if (vocabulary == null) {
      vocabulary = frequentWords(source, source.cache(documents));
    }
    Map<String, Integer> places = new HashMap<>();
    for (int column = 0; column < vocabulary.size(); column++) {
      places.putIfAbsent(Documents.normalize(vocabulary.get(column)), column);
    }
    Broadcast<Map<String, Integer>> columns = source.context.broadcast(places);
    JavaRDD<ParsedBlock> blocks =
        documents.mapPartitions(
            part ->
                new BlockIterator(
                    new Counter(part, columns.value()),
                    new RowBuilder(options.rule()),
                    Long.MAX_VALUE));
    Scan scan = Scan.of(source, blocks, options.rowsToParse());
    if (scan.findings().largestId < 0) {
      throw source.fault("read as raw text, it has no words to count. Check --format.");
    }
    return Regrouping.transposeIfAsked(
        source, ParsedMatrix.of(scan, vocabulary.size(), vocabulary));
  }

  private static boolean isDocumentPerLine(ReadContext source, List<InputFile> files) {
    if (source.options.documentPerLine != null) {
      return source.options.documentPerLine;
    }
    boolean perLine =
        files.size() == 1 || files.stream().allMatch(file -> file.plainName().startsWith("part-"));
    source.note(
        perLine
            ? "Read as raw text, one document a line. See --format and --no-document-per-line."
            : "Read as raw text, one document a file. See --format and --document-per-line.");
    return perLine;
  }

  private static @Nullable List<String> givenVocabulary(ReadContext source) throws IOException {
    ReadOptions options = source.options;
    if (options.vocabulary != null && !options.vocabulary.equals(Vocabulary.NONE)) {
      return Vocabulary.read(source, options.vocabulary);
    }
    if (options.modelColumns > 0 && options.modelNames == null) {
      throw source.fault(
          "it is raw text, and the model has no words to count it by. Pass --vocabulary.");
    }
    return options.modelNames;
  }

  private static String[] stopWords(ReadContext source) throws IOException {
    String choice = source.options.stopWords;
    if (choice.equals(Vocabulary.NONE)) {
      return new String[0];
    }
    if (StopWordsRemover.class.getResource("stopwords/" + choice + ".txt") != null) {
      return StopWordsRemover.loadDefaultStopWords(choice);
    }
    return Vocabulary.read(source, choice).stream()
        .map(Documents::normalize)
        .toArray(String[]::new);
  }

  private static JavaRDD<Document> tokenize(
      ReadContext source, List<ByteRange> splits, boolean perLine, String[] stopWords) {
    Broadcast<SerializableConfiguration> hadoop = source.broadcastHadoop();
    ReadOptions options = source.options;
    JavaRDD<Row> texts =
        source
            .tasks(splits)
            .flatMap(task -> Documents.read(task, hadoop.value().value(), options, perLine));
    // The text is in lower case already: MLlib would lower it by each machine's own locale.
    Dataset<Row> tokens =
        new RegexTokenizer()
            .setPattern(WORD)
            .setGaps(false)
            .setToLowercase(false)
            .setInputCol("text")
            .setOutputCol("tokens")
            .transform(source.spark.createDataFrame(texts, Documents.SCHEMA));
    return new StopWordsRemover()
        .setStopWords(stopWords)
        .setCaseSensitive(true)
        .setInputCol("tokens")
        .setOutputCol("words")
        .transform(tokens)
        .select("name", "words", "note", "fault")
        .javaRDD()
        .map(Document::new);
  }

  /** Breaks ties by spelling, which CountVectorizer does not, so that columns are reproducible. */
  private static List<String> frequentWords(ReadContext source, JavaRDD<Document> documents) {
    int most = source.options.maxWords;
    List<String> words =
        documents
            .mapPartitionsToPair(TextFormat::countWords)
            .reduceByKey(Long::sum, documents.getNumPartitions())
            .takeOrdered(most + 1, new MostFrequentFirst())
            .stream()
            .map(Tuple2::_1)
            .toList();
    if (words.size() > most) {
      source.note("Only the " + most + " most frequent words were counted. See --max-words.");
    }
    return words.stream().limit(most).toList();
  }

  private static Iterator<Tuple2<String, Long>> countWords(Iterator<Document> documents) {
    Map<String, Long> counts = new HashMap<>();
    while (documents.hasNext()) {
      for (String word : documents.next().words) {
        counts.merge(word, 1L, Long::sum);
      }
    }
    List<Tuple2<String, Long>> pairs = new ArrayList<>();
    counts.forEach((word, count) -> pairs.add(new Tuple2<>(word, count)));
    return pairs.iterator();
  }

  private static final class MostFrequentFirst
      implements Comparator<Tuple2<String, Long>>, Serializable {
    private static final long serialVersionUID = 1L;

    @Override
    public int compare(Tuple2<String, Long> a, Tuple2<String, Long> b) {
      int byCount = Long.compare(b._2(), a._2());
      return byCount != 0 ? byCount : a._1().compareTo(b._1());
    }
  }

  private static final class Document implements Serializable {
    private static final long serialVersionUID = 1L;

    final @Nullable String name;
    final String[] words;
    final @Nullable String note;
    final @Nullable String fault;

    Document(Row row) {
      name = row.getString(0);
      words = row.<String>getList(1).toArray(new String[0]);
      note = row.getString(2);
      fault = row.getString(3);
    }
  }

  private record Counter(Iterator<Document> documents, Map<String, Integer> columns)
      implements RowParser {
    @Override
    public boolean parseRow(RowBuilder out) {
      if (!documents.hasNext()) {
        return false;
      }
      Document document = documents.next();
      if (document.fault != null) {
        throw new BadInputException(document.fault);
      }
      if (document.note != null) {
        out.note(document.note);
      }
      Map<String, Integer> counts = new HashMap<>();
      for (String word : document.words) {
        counts.merge(word, 1, Integer::sum);
      }
      counts.forEach(
          (word, count) -> {
            Integer column = columns.get(word);
            if (column != null && !out.add(column, count)) {
              throw new BadInputException(
                  "A document repeats %s: %s"
                      .formatted(Messages.quote(word), out.objection(count.toString(), count)));
            }
          });
      out.endRow(document.name);
      return true;
    }
  }
}
