package sparksvi.internal.data;

import com.ibm.icu.text.BreakIterator;
import com.ibm.icu.util.ULocale;
import java.io.Serializable;
import java.text.Normalizer;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Splits text into words. Saved models rely on each {@link Tokenization} doing what it always did,
 * so a new way of splitting needs a new name. An instance serves one thread.
 */
public final class WordSplitter implements Serializable {
  private static final long serialVersionUID = 1L;

  /** The scripts that put no spaces between words. U+30FC lengthens a kana, but has no script. */
  public static final String UNSPACED =
      "\\p{IsHan}\\p{IsHiragana}\\p{IsKatakana}\u30fc\\p{IsThai}\\p{IsLao}\\p{IsKhmer}\\p{IsMyanmar}";

  /** Two or more letters, of none of the scripts given, with any apostrophes between them. */
  private static final String LETTERS_BUT =
      "[\\p{L}&&[^%1$s]](?:[\\p{L}\\p{M}&&[^%1$s]]++|'(?=\\p{L})){1,16}+";

  private static final Pattern LETTERS =
      Pattern.compile("\\p{IsHan}|" + LETTERS_BUT.formatted("\\p{IsHan}"));
  private static final Pattern WORDS =
      Pattern.compile(
          "(?<unspaced>[["
              + UNSPACED
              + "]&&[\\p{L}\\p{M}\\p{Nl}]]++)|"
              + LETTERS_BUT.formatted(UNSPACED));

  /**
   * The same as both, but faster, for text with nothing from Thai, the first such script, onwards.
   */
  private static final Pattern SPACED_WORDS =
      Pattern.compile("\\p{L}(?:[\\p{L}\\p{M}]++|'(?=\\p{L})){1,16}+");

  private static final char FIRST_UNSPACED = '\u0e00';
  private static final Pattern TOKENS = Pattern.compile("\\S+", Pattern.UNICODE_CHARACTER_CLASS);

  /**
   * What each language joins to a word with an apostrophe: articles before it, or endings after.
   */
  private static final Map<String, Pattern> ELISIONS =
      Map.of(
          "fr", Pattern.compile("^(?:(?:[cdjlmnst]|(?:jus|lors|puis|quoi)?qu)')+"),
          "it",
              Pattern.compile(
                  "^(?:(?:[cdlmnstv]|un|(?:a|da|de|ne|su|co|que)ll|(?:a|da|de|ne|su)?gl|quest)')+"),
          "ca", Pattern.compile("^[dlmnst]'"),
          "ga", Pattern.compile("^[bdm]'"),
          "tr", Pattern.compile("'.*"),
          "az", Pattern.compile("'.*"));

  private final Tokenization way;
  private final Locale locale;
  private final Set<String> stopWords = new HashSet<>();
  private transient @Nullable BreakIterator breaks;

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
    String folded =
        Normalizer.normalize(text, Normalizer.Form.NFKC)
            .replace('\u2019', '\'')
            .replace("\u00ad", "")
            .toLowerCase(locale);
    if (way.tokens().equals(Tokenization.LETTERS)) {
      return folded;
    }
    // NFKC takes the vowel AM of Thai and Lao apart, and the dictionaries have it whole.
    folded = folded.replace("\u0e4d\u0e32", "\u0e33").replace("\u0ecd\u0eb2", "\u0eb3");
    return way.language().equals("de") ? folded.replace("\u00df", "ss") : folded;
  }

  /** Hands over each of a text's words, but for the stop words. */
  public void forEachWord(String text, Consumer<String> words) {
    split(
        text,
        word -> {
          if (!stopWords.contains(word)) {
            words.accept(word);
          }
        });
  }

  /** Returns the column of each word. Of two names that are spelled alike, the first counts. */
  public Map<String, Integer> places(List<String> names) {
    Map<String, Integer> places = new HashMap<>();
    IntStream.range(0, names.size()).forEach(at -> places.putIfAbsent(fold(names.get(at)), at));
    return places;
  }

  private void split(String text, Consumer<String> words) {
    String folded = fold(text);
    Pattern pattern = patternFor(folded);
    Pattern elision = pattern.equals(TOKENS) ? null : ELISIONS.get(way.language());
    for (Matcher run = pattern.matcher(folded); run.find(); ) {
      if (pattern.equals(WORDS) && run.start("unspaced") >= 0) {
        cut(run.group(), words);
      } else if (elision == null) {
        words.accept(run.group());
      } else {
        offer(elision.matcher(run.group()).replaceFirst(""), words);
      }
    }
  }

  private Pattern patternFor(String text) {
    if (way.tokens().equals(Tokenization.WHITESPACE)) {
      return TOKENS;
    }
    if (text.chars()
        .allMatch(c -> c < FIRST_UNSPACED || Character.getType(c) == Character.DASH_PUNCTUATION)) {
      return SPACED_WORDS;
    }
    return way.tokens().equals(Tokenization.LETTERS) ? LETTERS : WORDS;
  }

  private void cut(String run, Consumer<String> words) {
    if (breaks == null) {
      breaks = BreakIterator.getWordInstance(ULocale.ROOT);
    }
    breaks.setText(run);
    for (int start = 0, end = breaks.next();
        end != BreakIterator.DONE;
        start = end, end = breaks.next()) {
      offer(run.substring(start, end), words);
    }
  }

  /** A lone letter or kana is grammar, but a lone Chinese character may be a word. */
  private static void offer(String word, Consumer<String> words) {
    if (word.length() > 1 || word.codePoints().anyMatch(Character::isIdeographic)) {
      words.accept(word);
    }
  }
}
