package sparksvi.internal.data;

import java.io.Serializable;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Turns text into the words of a {@link Tokenization}. An instance serves one thread. */
public final class WordSplitter implements Serializable {
  private static final long serialVersionUID = 2L;

  /**
   * What each language joins to a word with an apostrophe: articles before it, or endings after.
   */
  private static final Map<String, Pattern> ELISIONS =
      Map.of(
          "fr", Pattern.compile("^(?:(?:[cdjlmnst]|(?:jus|lors|puis|quoi)?qu)')++"),
          "it",
              Pattern.compile(
                  "^(?:(?:[cdlmnstv]|un|(?:a|da|de|ne|su|co|que)ll|(?:a|da|de|ne|su)?gl|quest)')++"),
          "ca", Pattern.compile("^[dlmnst]'"),
          "ga", Pattern.compile("^[bdm]'"),
          "tr", Pattern.compile("'.*"),
          "az", Pattern.compile("'.*"));

  private final Tokenization way;
  private final Locale locale;
  private final Set<String> stopWords = new HashSet<>();
  private transient @Nullable WordBreaks breaks;

  /** The last word, while the next may yet make a phrase with it. Otherwise it is empty. */
  private String last = "";

  public WordSplitter(Tokenization way, List<String> stopWords) {
    this.way = way;
    this.locale = Locale.forLanguageTag(way.language());
    stopWords.forEach(word -> this.stopWords.add(fold(word)));
  }

  /** Has these words counted, even if they are stop words. */
  public WordSplitter keeping(List<String> words) {
    words.forEach(word -> stopWords.remove(fold(word)));
    return this;
  }

  /** Gives a word one spelling, whatever its case, accents, ligatures and hyphens. */
  public String fold(String text) {
    return lower(WordBreaks.normalize(text, way.tokens()));
  }

  /** Returns the column of each word. Of two names that are spelled alike, the first counts. */
  public Map<String, Integer> places(List<String> names) {
    Map<String, Integer> places = new HashMap<>();
    IntStream.range(0, names.size()).forEach(at -> places.putIfAbsent(fold(names.get(at)), at));
    return places;
  }

  /** Hands over a text's words but for the stop words, and joins its phrases from the left. */
  public void forEachWord(String text, Consumer<String> words) {
    last = "";
    forEachInRun(
        text,
        word -> {
          boolean joins = !way.phrases().isEmpty() && way.phrases().contains(last + ' ' + word);
          offer(joins ? last + '_' + word : last, words);
          last = joins ? "" : word;
        });
    offer(last, words);
  }

  /** Hands over a text's words but for the stop words, and each pair that could be a phrase. */
  public void forEachWordAndPair(String text, Consumer<String> wordsAndPairs) {
    last = "";
    forEachInRun(
        text,
        word -> {
          offer(word, wordsAndPairs);
          if (counts(last) && counts(word) && !last.equals(word)) {
            wordsAndPairs.accept(last + ' ' + word);
          }
          last = word;
        });
  }

  /** Hands over words as they are spelled, before any rule of the language. Some are empty. */
  public void forEachSpelling(String text, Consumer<String> spellings) {
    if (breaks == null) {
      breaks = new WordBreaks();
    }
    breaks.split(text, way.tokens(), this::fold, spellings);
  }

  /** Returns the word that one of those spellings counts as, which is empty if there is none. */
  public String word(String spelling) {
    String word = bare(lower(spelling));
    return counts(word) ? word : "";
  }

  /** Hands over all words, and an empty one wherever a phrase must end. */
  private void forEachInRun(String text, Consumer<String> words) {
    forEachSpelling(
        text,
        spelling -> {
          String whole = lower(spelling);
          String word = bare(whole);
          if (word.length() < whole.length() && !whole.startsWith(word)) {
            words.accept("");
          }
          words.accept(word);
        });
  }

  private String lower(String text) {
    String lower = text.toLowerCase(locale);
    // Outside Turkish, the lower case of a dotted I has a second dot.
    lower = way.tokens().equals(Tokenization.UNICODE) ? lower.replace("i\u0307", "i") : lower;
    return way.language().equals("de") ? lower.replace("\u00df", "ss") : lower;
  }

  /** Drops elisions. A lone letter or kana is grammar, but an ideograph or syllable is a word. */
  private String bare(String whole) {
    if (way.tokens().equals(Tokenization.WHITESPACE) || way.tokens().equals(Tokenization.LETTERS)) {
      return whole;
    }
    Pattern elision = whole.contains("'") ? ELISIONS.get(way.language()) : null;
    String word = elision == null ? whole : elision.matcher(whole).replaceFirst("");
    if (word.length() != 1) {
      return word;
    }
    char lone = word.charAt(0);
    return Character.isIdeographic(lone) || (lone >= '\uac00' && lone <= '\ud7a3') ? word : "";
  }

  private boolean counts(String word) {
    return !word.isEmpty() && !stopWords.contains(word);
  }

  private void offer(String word, Consumer<String> words) {
    if (counts(word)) {
      words.accept(word);
    }
  }
}
