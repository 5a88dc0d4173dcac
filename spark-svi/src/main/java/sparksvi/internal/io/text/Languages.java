package sparksvi.internal.io.text;

import static java.util.Comparator.comparing;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.ResourceBundle;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.ml.feature.StopWordsRemover;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.data.Tokenization;
import sparksvi.internal.data.WordSplitter;
import sparksvi.internal.io.file.InputFiles;
import sparksvi.internal.io.rows.LabelledColumns;
import sparksvi.internal.io.rows.LabelledColumns.Naming;
import sparksvi.internal.io.rows.ReadContext;
import sparksvi.internal.io.rows.Scan;
import sparksvi.internal.io.rows.Vocabulary;

/** Languages by name, and their stop words. */
public final class Languages {
  /** The stop words of each language that has any, by its name. */
  private static final Map<String, List<String>> LISTS = loadLists();

  /** How much of a text a language's stop words must be. */
  private static final double SHARE = 0.1;

  /** How many of them must occur, not counting those of two letters, which codes often spell. */
  private static final int KINDS = 4;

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
    Set<String> listed = LISTS.values().stream().flatMap(List::stream).collect(Collectors.toSet());
    // All other words are summed as one, so that few reach the driver.
    Naming naming = label -> Optional.of(plain.word(label)).filter(listed::contains).orElse("?");
    Map<String, Double> counts = LabelledColumns.totals(spellings, naming).collectAsMap();
    String best = Collections.max(LISTS.keySet(), comparing(name -> sum(counts, list(name))));
    List<String> own = list(best);
    if (own.stream().filter(word -> word.length() > 2).filter(counts::containsKey).count() < KINDS
        || sum(counts, own) < SHARE * sum(counts, counts.keySet())
        || sum(counts, own) < 2 * sum(counts, list("english"))) {
      source.note(
          "English stop words were left out. --language suits other languages, and --tokens whitespace text that is split already.");
      return "";
    }
    source.note(
        "%s stop words fit the text best, so it was read as with --language %s. If it is in another language, name that."
            .formatted(StringUtils.capitalize(best), best));
    return code(best);
  }

  private static double sum(Map<String, Double> counts, Collection<String> words) {
    return words.stream().mapToDouble(word -> counts.getOrDefault(word, 0.0)).sum();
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
    List<String> words = new ArrayList<>(list(choice));
    if (!words.isEmpty()) {
      if (code.isEmpty() && !choice.equals("english")) {
        notes.accept(
            "--stop-words only leaves words out. --language "
                + choice
                + " also folds case and splits elisions as that language does.");
      }
      // English titles bring these into any language's text.
      words.addAll(List.of("the", "of", "and"));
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

  private static List<String> list(String language) {
    return LISTS.getOrDefault(language, List.of());
  }

  private static Map<String, List<String>> loadLists() {
    ResourceBundle added = ResourceBundle.getBundle("sparksvi.internal.io.text.stop-words");
    Map<String, List<String>> lists = new TreeMap<>();
    for (String name : added.keySet()) {
      Stream<String> own = Arrays.stream(StopWordsRemover.loadDefaultStopWords(name));
      Stream<String> more = Arrays.stream(StringUtils.split(added.getString(name)));
      lists.put(name, Stream.concat(own, more).distinct().toList());
    }
    return lists;
  }

  private static List<String> read(ReadContext source, String path) throws IOException {
    return Vocabulary.lines(source, InputFiles.list(path, source.hadoop)).stream()
        .flatMap(line -> SEPARATORS.splitAsStream(COMMENT.matcher(line).replaceFirst("")))
        .map(word -> StringUtils.strip(word, "\"'[]"))
        .toList();
  }
}
