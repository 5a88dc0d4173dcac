package sparksvi.internal.data;

import com.ibm.icu.text.BreakIterator;
import com.ibm.icu.util.ULocale;
import java.text.Normalizer;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds where words start and end, whatever their language. An instance serves one thread. */
public final class WordBreaks {
  /** The scripts that put no spaces between words. U+30FC lengthens a kana, but has no script. */
  public static final String UNSPACED =
      "\\p{IsHan}\\p{IsHiragana}\\p{IsKatakana}\u30fc\\p{IsThai}\\p{IsLao}\\p{IsKhmer}\\p{IsMyanmar}";

  /** Two or more letters, of none of the scripts given, with any apostrophes between them. */
  private static final String LETTERS_BUT =
      "[\\p{L}&&[^%1$s]](?:[\\p{L}\\p{M}&&[^%1$s]]++|'(?=\\p{L})){1,16}+";

  private static final Pattern LETTERS =
      Pattern.compile("\\p{IsHan}|" + LETTERS_BUT.formatted("\\p{IsHan}"));
  private static final Pattern RUNS =
      Pattern.compile(
          "([[" + UNSPACED + "]&&[\\p{L}\\p{M}\\p{Nl}]]++)|" + LETTERS_BUT.formatted(UNSPACED));
  private static final Pattern TOKENS = Pattern.compile("\\S+", Pattern.UNICODE_CHARACTER_CLASS);

  /** What ICU or NFKC would make part of a word: as in end.Next, _this_, or a trade mark's TM. */
  private static final Pattern FALSE_JOINS =
      Pattern.compile("[.:](?!\\d)|_(?:(?<![\\p{L}\\p{M}\\d]_)|(?![\\p{L}\\d]))|\\p{So}");

  /** Marks that writers may leave out, tatweel, and all that is invisible but inner joiners. */
  private static final Pattern OPTIONAL =
      Pattern.compile(
          "[\\p{Mn}&&[\u0590-\u06ff\ufe00-\ufe0f]]|[\u0640\\p{Cf}&&[^\u200b-\u200d]]"
              + "|[\u200c\u200d](?!\\p{L}|\\p{M})");

  private final BreakIterator icu = BreakIterator.getWordInstance(ULocale.ROOT);

  /** Gives text one form, whatever its ligatures, apostrophes and hyphens, but keeps its case. */
  static String normalize(String text, String tokens) {
    String normal =
        Normalizer.normalize(text, Normalizer.Form.NFKC)
            .replace('\u2019', '\'')
            .replace("\u00ad", "");
    if (tokens.equals(Tokenization.LETTERS)) {
      return normal;
    }
    // NFKC takes the vowel AM of Thai and Lao apart, and the dictionaries have it whole.
    normal = normal.replace("\u0e4d\u0e32", "\u0e33").replace("\u0ecd\u0eb2", "\u0eb3");
    return tokens.equals(Tokenization.UNICODE) ? OPTIONAL.matcher(normal).replaceAll("") : normal;
  }

  /**
   * Hands over the words as they are spelled, and an empty one where more than space parts two.
   *
   * @param fold gives the form in which earlier releases searched the text
   */
  void split(String text, String tokens, UnaryOperator<String> fold, Consumer<String> spellings) {
    switch (tokens) {
      case Tokenization.UNICODE -> splitProse(Markup.withoutHtml(text), spellings);
      case Tokenization.WHITESPACE -> find(TOKENS, normalize(text, tokens), spellings);
      case Tokenization.LETTERS -> find(LETTERS, fold.apply(text), spellings);
      default -> find(RUNS, fold.apply(text), spellings);
    }
  }

  private void find(Pattern pattern, String text, Consumer<String> spellings) {
    for (Matcher run = pattern.matcher(text); run.find(); ) {
      if (run.groupCount() > 0 && run.start(1) >= 0) {
        segment(run.group(), spellings);
      } else {
        spellings.accept(run.group());
      }
    }
  }

  private void splitProse(String text, Consumer<String> spellings) {
    for (int start = 0, end = 0; start < text.length(); start = ++end) {
      while (end < text.length() && isPlainLetter(text.charAt(end))) {
        end++;
      }
      int letters = end;
      while (end < text.length() && text.charAt(end) > ' ') {
        end++;
      }
      // Most stretches between spaces are one word and perhaps a stop, and these need no search.
      boolean hasStop = end == letters + 1 && ",.;:!?|".indexOf(text.charAt(letters)) >= 0;
      if (end > letters && !hasStop) {
        String prose = Markup.withoutLinks(text.substring(start, end));
        String parted = FALSE_JOINS.matcher(prose).replaceAll(Markup.GAP);
        segment(
            normalize(parted, Tokenization.UNICODE),
            part -> spellings.accept(part.codePoints().anyMatch(Character::isLetter) ? part : ""));
        continue;
      }
      if (letters > start) {
        spellings.accept(text.substring(start, letters));
      }
      if (hasStop) {
        spellings.accept("");
      }
    }
  }

  /** Whether it is one of the Latin and Russian letters, which normalizing leaves alone. */
  private static boolean isPlainLetter(char c) {
    return (c < '\u0080' || (c >= '\u00c0' && c < '\u0132') || (c >= '\u0400' && c < '\u0460'))
        && Character.isLetter(c);
  }

  private void segment(String text, Consumer<String> parts) {
    icu.setText(text);
    for (int start = 0, end = icu.next();
        end != BreakIterator.DONE;
        start = end, end = icu.next()) {
      String part = text.substring(start, end);
      if (!part.isBlank()) {
        parts.accept(part);
      }
    }
  }
}
