package sparksvi.internal.data;

import java.io.Serializable;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.TreeSet;

/**
 * How text was split into the words that name the columns. Models save it, and rely on each way
 * doing what it always did, so a new way needs a new name.
 *
 * @param tokens one of the constants here, or empty if the columns did not come from text
 * @param language an ISO 639 code, or empty
 * @param phrases the pairs of words that are joined, each with a space between its two
 */
public record Tokenization(String tokens, String language, Set<String> phrases)
    implements Serializable {
  /** Unicode's words, without markup or links. */
  public static final String UNICODE = "unicode";

  /** Whatever stands between spaces. */
  public static final String WHITESPACE = "whitespace";

  /** What users call any way but that. Saved, it is 0.2.0's: runs of letters, cut by dictionary. */
  public static final String WORDS = "words";

  /** The same, for a model of 0.2.0 whose columns did not come from text. */
  public static final String PRESUMED_WORDS = "presumed-words";

  /** Runs of letters, and each Chinese character alone: the way of 0.1.0. */
  public static final String LETTERS = "letters";

  public static final Tokenization UNKNOWN = new Tokenization("", "", Set.of());

  public Tokenization {
    phrases = Collections.unmodifiableSet(new LinkedHashSet<>(new TreeSet<>(phrases)));
  }

  public Tokenization withLanguage(String code) {
    return new Tokenization(tokens, code, phrases);
  }

  public Tokenization withPhrases(Collection<String> pairs) {
    return new Tokenization(tokens, language, Set.copyOf(pairs));
  }

  public boolean isKnown() {
    return !tokens.isEmpty();
  }

  /** Whether the columns are known to have been made in this way, so that flags cannot alter it. */
  public boolean isBinding() {
    return isKnown() && !tokens.equals(LETTERS) && !tokens.equals(PRESUMED_WORDS);
  }

  /** The value of {@code --tokens} that stands for this way. */
  public String flag() {
    return tokens.equals(WHITESPACE) ? WHITESPACE : WORDS;
  }

  /** The way to split new text for these columns. */
  public Tokenization orUsual() {
    return isKnown() ? this : new Tokenization(UNICODE, "", Set.of());
  }

  /** Whether other settings split the text than split the model's. */
  boolean contradicts(Tokenization model) {
    return isKnown()
        && model.isBinding()
        && !(flag().equals(model.flag())
            && language.equals(model.language)
            && phrases.equals(model.phrases));
  }
}
