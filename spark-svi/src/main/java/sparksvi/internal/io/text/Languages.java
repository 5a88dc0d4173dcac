package sparksvi.internal.io.text;

import static sparksvi.internal.io.rows.LabelledColumns.TOTAL;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.ml.feature.StopWordsRemover;
import scala.Tuple2;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.data.Tokenization;
import sparksvi.internal.data.WordSplitter;
import sparksvi.internal.io.file.InputFiles;
import sparksvi.internal.io.rows.LabelledColumns;
import sparksvi.internal.io.rows.ReadContext;
import sparksvi.internal.io.rows.Scan;
import sparksvi.internal.io.rows.ValueRule;
import sparksvi.internal.io.rows.Vocabulary;

/** Languages by name, and their stop words. */
public final class Languages {
  /** Those that MLlib has stop words for. */
  private static final List<String> LISTED =
      List.of(
          "english danish dutch finnish french german hungarian italian norwegian portuguese russian spanish swedish turkish"
              .split(" "));

  /** Common function words that those lists lack. */
  private static final Map<String, String> OMITTED =
      Map.of(
          "german",
          "dass wurde wurden worden sei seien wäre wären hätte hätten konnte konnten müssen sollen unser unsere unserem unseren unserer unseres wer ab beim seit sowie jedoch mehr schon bereits immer etwa",
          "spanish",
          "ser sido siendo haber vosotros tras según hacia así aunque mientras cada solo sólo tan si aún además toda todas",
          "french",
          "les ils elles cet cette leurs être avoir dont où ça cela si comme plus tout tous toute toutes sans aussi",
          "portuguese",
          "ser ter sido têm sobre após ainda porque onde desde",
          "danish",
          "kan ved kun så hver før siden både bare samme fordi hvem hvilken hvordan ingen uden mellem nogen",
          "turkish",
          "bir olarak olan kadar sonra ancak");

  /** How much of a text a language's stop words must be. */
  private static final double LEAST_SHARE = 0.1;

  /** How many of them must occur, not counting those of two letters, which codes often spell. */
  private static final int LEAST_KINDS = 4;

  private static final Pattern SEPARATORS = Pattern.compile("[\\s,;]+");

  /** Snowball's comments start with a bar. A # with no space after it on its line is a hashtag. */
  private static final Pattern COMMENT = Pattern.compile("\\|.*|(?:^|\\s)#\\S*+\\s.*");

  private Languages() {}

  /** Returns the ISO 639 code of a language that is given by it or by its name in English. */
  public static String code(String language) {
    String wanted = language.strip().toLowerCase(Locale.ROOT);
    return Arrays.stream(Locale.getISOLanguages())
        .map(code -> Locale.forLanguageTag(code).getLanguage())
        .filter(code -> code.equals(wanted) || name(code).equals(wanted))
        .findFirst()
        .orElseThrow(
            () ->
                new BadInputException(
                    "--language must be a language's name in English or its two-letter code, such as french or fr, not "
                        + Messages.quote(language)
                        + "."));
  }

  static String name(String code) {
    return Locale.forLanguageTag(code).getDisplayLanguage(Locale.ENGLISH).toLowerCase(Locale.ROOT);
  }

  /** Returns the code of a language whose stop words clearly fit better than English's, or "". */
  static String detect(ReadContext source, Scan spellings) {
    WordSplitter plain = new WordSplitter(Tokenization.UNKNOWN.orUsual(), List.of());
    Map<String, Set<String>> lists = new TreeMap<>();
    LISTED.forEach(language -> lists.put(language, new HashSet<>(listOf(language))));
    Set<String> listed = lists.values().stream().flatMap(Set::stream).collect(Collectors.toSet());
    // All other words are summed under the empty one, so that few reach the driver.
    Map<String, Double> counts =
        LabelledColumns.partSums(spellings, ValueRule.NONE)
            .mapToPair(sums -> new Tuple2<>(plain.word(sums._1()), sums._2()[TOTAL]))
            .mapToPair(word -> listed.contains(word._1()) ? word : new Tuple2<>("", word._2()))
            .reduceByKey(Double::sum, 1)
            .collectAsMap();
    ToDoubleFunction<Set<String>> count =
        words -> words.stream().mapToDouble(word -> counts.getOrDefault(word, 0.0)).sum();
    String best =
        Collections.max(LISTED, Comparator.comparing(name -> count.applyAsDouble(lists.get(name))));
    Set<String> own = new HashSet<>(lists.get(best));
    own.retainAll(counts.keySet());
    if (own.stream().filter(word -> word.length() > 2).count() < LEAST_KINDS
        || count.applyAsDouble(own) < LEAST_SHARE * count.applyAsDouble(counts.keySet())
        || count.applyAsDouble(own) < 2 * count.applyAsDouble(lists.get("english"))) {
      source.note(
          "English stop words were left out. If the text is in another language, name it with --language.");
      return "";
    }
    source.note(
        "%s stop words fit the text best, so it was read as with --language %s. If it is in another language, name that."
            .formatted(StringUtils.capitalize(best), best));
    return code(best);
  }

  /** Returns the words that the flags give, and those of the language unless they replace them. */
  static List<String> stopWords(ReadContext source, String code, Consumer<String> notes)
      throws IOException {
    String given = source.options.stopWords;
    // MLlib has one list for both written forms of Norwegian.
    String choice =
        given != null
            ? given
            : code.isEmpty() ? "english" : name(code).replaceFirst(" (bokm.l|nynorsk)$", "");
    List<String> words = new ArrayList<>();
    if (LISTED.contains(choice)) {
      if (code.isEmpty() && !choice.equals("english")) {
        notes.accept(
            "--stop-words only leaves words out. --language "
                + choice
                + " also folds case and splits elisions as that language does.");
      }
      words.addAll(listOf(choice));
    } else if (given == null) {
      notes.accept(
          "There is no list of stop words for "
              + choice
              + ". Pass a file to --stop-words, or prune with --max-row-fraction.");
    } else if (!given.equals(Vocabulary.NONE)) {
      words.addAll(read(source, given));
    }
    if (source.options.addedStopWords != null) {
      words.addAll(read(source, source.options.addedStopWords));
    }
    return words;
  }

  private static List<String> listOf(String language) {
    return Stream.concat(
            Arrays.stream(StopWordsRemover.loadDefaultStopWords(language)),
            SEPARATORS.splitAsStream(OMITTED.getOrDefault(language, "")))
        .filter(word -> !word.isEmpty())
        .toList();
  }

  private static List<String> read(ReadContext source, String path) throws IOException {
    return Vocabulary.lines(source, InputFiles.list(path, source.hadoop)).stream()
        .flatMap(line -> SEPARATORS.splitAsStream(COMMENT.matcher(line).replaceFirst("")))
        .map(word -> StringUtils.strip(word, "\"'[]"))
        .toList();
  }
}
