package sparksvi.internal.data;

import java.io.Serializable;

/**
 * How text was split into the words that name the columns. Models save it.
 *
 * @param tokens one of the constants here, or empty if the columns did not come from text
 * @param language an ISO 639 code, or empty
 */
public record Tokenization(String tokens, String language) implements Serializable {
  /** Runs of letters, cut by ICU's dictionaries in the scripts that have no spaces. */
  public static final String WORDS = "words";

  /** Whatever stands between spaces. */
  public static final String WHITESPACE = "whitespace";

  /** Runs of letters, and each Chinese character alone: the way of release 0.1.0. */
  public static final String LETTERS = "letters";

  public static final Tokenization UNKNOWN = new Tokenization("", "");
  public static final Tokenization FIRST_RELEASE = new Tokenization(LETTERS, "");

  public boolean isKnown() {
    return !tokens.isEmpty();
  }

  /** The way to split new text for these columns. */
  public Tokenization orUsual() {
    return isKnown() ? this : new Tokenization(WORDS, "");
  }

  /** Whether the same text would become other words. Release 0.1.0 did not record its way. */
  boolean contradicts(Tokenization model) {
    return isKnown() && model.isKnown() && !equals(model) && !model.equals(FIRST_RELEASE);
  }
}
