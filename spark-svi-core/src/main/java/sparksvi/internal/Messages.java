package sparksvi.internal;

import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Puts pieces of the input into messages. */
public final class Messages {
  private static final int LONGEST_QUOTE = 40;
  private static final int LONGEST_LIST = 8;

  /**
   * What can steer a terminal: control codes but for tabs and line ends, and changes of direction.
   */
  private static final Pattern STEERING =
      Pattern.compile("(?!\\r\\n)[\\p{Cc}\\u202a-\\u202e\\u2066-\\u2069&&[^\\t\\n]]");

  private Messages() {}

  /** Puts a question mark for each character that could steer a terminal. */
  public static String printable(String text) {
    return STEERING.matcher(text).replaceAll("?");
  }

  /** The same for text that must also stay on its line. */
  public static String onOneLine(String text) {
    return printable(text).replace('\t', ' ').replaceAll("[\\r\\n]", "?");
  }

  /** Quotes the user's text, cut short and without characters that would drive a terminal. */
  public static String quote(String text) {
    String cut = text.length() > LONGEST_QUOTE ? text.substring(0, LONGEST_QUOTE) + "..." : text;
    return "'" + onOneLine(cut) + "'";
  }

  /** Returns, for example, "1 row" or "1,024 rows". */
  public static String count(long number, String noun) {
    return String.format(Locale.ROOT, "%,d %s%s", number, noun, number == 1 ? "" : "s");
  }

  /** Spells a value that came from a binary file. */
  public static String number(double value) {
    return Math.abs(value) < 1e15 && value == Math.rint(value)
        ? BigDecimal.valueOf((long) value).toString()
        : Double.toString(value);
  }

  /** Quotes the first few of some names. */
  public static String list(List<String> names) {
    return names.stream()
        .limit(LONGEST_LIST)
        .map(Messages::quote)
        .collect(Collectors.joining(", ", "", names.size() > LONGEST_LIST ? " and more" : ""));
  }
}
