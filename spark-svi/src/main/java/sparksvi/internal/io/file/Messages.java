package sparksvi.internal.io.file;

import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** Puts pieces of the input into messages. */
public final class Messages {
  private static final int LONGEST_QUOTE = 40;
  private static final int LONGEST_LIST = 8;

  private Messages() {}

  /** Quotes the user's text, cut short and without characters that would drive a terminal. */
  public static String quote(String text) {
    String cut = text.length() > LONGEST_QUOTE ? text.substring(0, LONGEST_QUOTE) + "..." : text;
    return "'" + cut.replace('\t', ' ').replaceAll("\\p{Cc}", "?") + "'";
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
