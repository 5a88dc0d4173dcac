package sparksvi.internal.io.text;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.apache.spark.ml.feature.StopWordsRemover;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.io.rows.ReadContext;
import sparksvi.internal.io.rows.Vocabulary;

/** Languages by name, and their stop words. */
public final class Languages {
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

  /** Returns the words that {@code --stop-words} gives or, failing that, those of the language. */
  static List<String> stopWords(ReadContext source, String code, Consumer<String> notes)
      throws IOException {
    String given = source.options.stopWords;
    // MLlib has one list for both written forms of Norwegian.
    String choice =
        given != null
            ? given
            : code.isEmpty() ? "english" : name(code).replaceFirst(" (bokm.l|nynorsk)$", "");
    if (choice.equals(Vocabulary.NONE)) {
      return List.of();
    }
    if (StopWordsRemover.class.getResource("stopwords/" + choice + ".txt") != null) {
      if (code.isEmpty() && !choice.equals("english")) {
        notes.accept(
            "--stop-words only leaves words out. --language "
                + choice
                + " also folds case and splits elisions as that language does.");
      }
      return List.of(StopWordsRemover.loadDefaultStopWords(choice));
    }
    if (given == null) {
      notes.accept(
          "There is no list of stop words for "
              + choice
              + ". Pass a file to --stop-words, or prune with --max-row-fraction.");
      return List.of();
    }
    return Vocabulary.read(source, given);
  }
}
