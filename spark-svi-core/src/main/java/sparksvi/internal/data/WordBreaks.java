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
      case Tokenization.UNICODE -> splitProse(Markup.withoutHtml(text).replace('\u2019', '\''), spellings);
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
      boolean isPlain = true;
      for (; end < text.length() && text.charAt(end) > ' '; end++) {
        isPlain &= isPlain(text, end);
      }
      if (isPlain) {
        splitPlain(text, start, end, spellings);
      } else {
        String prose = Markup.withoutLinks(text.substring(start, end));
        segment(
            normalize(FALSE_JOINS.matcher(prose).replaceAll(Markup.GAP), Tokenization.UNICODE),
            part -> spellings.accept(part.codePoints().anyMatch(Character::isLetter) ? part : ""));
      }
    }
  }

  /** Gives what ICU would for plain characters, several times as fast. */
  private static void splitPlain(String text, int start, int end, Consumer<String> spellings) {
    for (int first = start, at = start; first < end; first = ++at) {
      while (isPlainLetter(text, at)
          || (at > first && text.startsWith("'", at) && isPlainLetter(text, at + 1))) {
        at++;
      }
      spellings.accept(text.substring(first, at));
      if (at > first && at < end) {
        spellings.accept("");
      }
    }
  }

  /** Whether a character needs no normalizing, and is no sign of a link or a number. */
  private static boolean isPlain(String text, int at) {
    return isPlainLetter(text, at)
        || "',;!?-\"()*|\u2013\u2014\u201c\u201d\u201e\u00ab\u00bb".indexOf(text.charAt(at)) >= 0
        || (".:".indexOf(text.charAt(at)) >= 0 && !isPlainLetter(text, at + 1));
  }

  /** Whether it is a common Latin, Greek or Cyrillic letter. */
  private static boolean isPlainLetter(String text, int at) {
    char c = at < text.length() ? text.charAt(at) : ' ';
    return (c < 0x80 || (c >= 0xc0 && c < 0x132) || (c >= 0x386 && c < 0x3cf) || (c >= 0x400 && c < 0x500))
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
