package sparksvi.internal.io.file;

import java.math.BigDecimal;
import java.text.Normalizer;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** How the numbers of a file are spelled. A missing value is NaN. */
public enum Numbers {
  /** A decimal point and nothing else, as in ids and sizes. */
  PLAIN,
  /** A decimal point; commas group thousands. */
  POINT,
  /** A decimal comma; points group thousands. */
  COMMA,
  /** Either mark, so long as the number itself shows which is which. "1.000" is one. */
  LIKELY_POINT,
  /** The same where "1.000" could as well be a thousand, as it could between semicolons. */
  EITHER;

  /** The result for text that is no number. No file is expected to hold this value. */
  public static final double NOT_A_NUMBER = -Double.MAX_VALUE;

  private static final int EXACT_DIGITS = 15;
  private static final Set<String> MISSING =
      Set.of("", "na", "n/a", "#n/a", "<na>", "nan", "-nan", "null", "none", "?");
  private static final Pattern DECIMAL =
      Pattern.compile("[+-]?+(\\d++\\.?+\\d*+|\\.\\d++)(e[+-]?+\\d++)?+");
  private static final Pattern SCIENTIFIC = Pattern.compile("\\d\\.\\d++e[+-]\\d++");
  private static final Pattern GROUPED =
      Pattern.compile(
          "[+-]?[1-9]\\d{0,2}([.,' \u2019])\\d{3}(?:\\1\\d{3}){0,5}(?:(?!\\1)[.,]\\d+)?");
  private static final Pattern ONE_GROUP = Pattern.compile("[+-]?[1-9]\\d{0,2}[.,]\\d{3}");

  /** A whole number as pandas, Java and R write a float: 85.0, 1.2345678E7 or 1e+05. */
  private static final Pattern FLOAT =
      Pattern.compile("-?(\\d++\\.0++|\\d\\.\\d++[eE]\\+?\\d\\d?|\\de\\+\\d\\d)");

  /** Parses a part of a line, without allocating if it is a count such as 12 or 12.0. */
  public double parse(String line, int start, int end) {
    long whole = 0;
    int i = start;
    for (; i < end && line.charAt(i) >= '0' && line.charAt(i) <= '9'; i++) {
      whole = 10 * whole + (line.charAt(i) - '0');
    }
    if (i > start && i - start <= EXACT_DIGITS && (i == end || isZeroFraction(line, i, end))) {
      return (double) whole;
    }
    double plain = parsePlain(line, start, end);
    if (!Double.isNaN(plain)) {
      return plain;
    }
    String text = line.substring(start, end);
    return this != COMMA && SCIENTIFIC.matcher(text).matches()
        ? Double.parseDouble(text)
        : parseSpelled(text);
  }

  public double parse(String text) {
    return parse(text, 0, text.length());
  }

  /** Parses such as -12.5 with no pattern, or returns NaN. */
  private double parsePlain(String line, int start, int end) {
    int first = start < end && line.charAt(start) == '-' ? start + 1 : start;
    char mark = this == COMMA ? ',' : '.';
    long digits = 0;
    double scale = 0;
    for (int i = first; i < end; i++) {
      char c = line.charAt(i);
      if (c >= '0' && c <= '9') {
        digits = 10 * digits + (c - '0');
        scale *= 10;
      } else if (c == mark && scale == 0 && i > first) {
        scale = 1;
      } else {
        return Double.NaN;
      }
    }
    if (first == end || (this == EITHER && scale == 1000)) {
      return Double.NaN;
    }
    if (end - first > EXACT_DIGITS) {
      return Double.parseDouble(line.substring(start, end).replace(mark, '.'));
    }
    // Both are exact, so their quotient is rounded once.
    return (first > start ? -1.0 : 1.0) * digits / Math.max(1, scale);
  }

  /** Spells an id that became a float as the whole number that it was. */
  public static String asWhole(String id) {
    if ((id.indexOf('.') < 0 && id.indexOf('+') < 0) || !FLOAT.matcher(id).matches()) {
      return id;
    }
    BigDecimal number = new BigDecimal(id).stripTrailingZeros();
    return number.scale() > 0 ? id : number.toPlainString();
  }

  /** Recognizes the ends of 12.0 and of NumPy's 2.000000000000000000e+00, but not of 12.000. */
  private boolean isZeroFraction(String line, int point, int end) {
    int i = point + 1;
    while (i < end && line.charAt(i) == '0') {
      i++;
    }
    return this != COMMA
        && line.charAt(point) == '.'
        && (i == end ? i - point != ".000".length() : i + 4 == end && line.startsWith("e+00", i));
  }

  private double parseSpelled(String text) {
    String number = normalize(text);
    if (MISSING.contains(number)) {
      return Double.NaN;
    }
    return switch (number) {
      case "true" -> 1;
      case "false" -> 0;
      case "inf", "+inf", "infinity" -> Double.POSITIVE_INFINITY;
      case "-inf", "-infinity" -> Double.NEGATIVE_INFINITY;
      default -> {
        String plain = this == PLAIN ? number : withDecimalPoint(number);
        yield DECIMAL.matcher(plain).matches() ? Double.parseDouble(plain) : NOT_A_NUMBER;
      }
    };
  }

  /** Whether the text is a number under one decimal mark and another number under the other. */
  public static boolean isAmbiguous(String text) {
    return ONE_GROUP.matcher(normalize(text)).matches();
  }

  /** Returns the id that a part of a line spells, or -1. */
  public static long parseId(String line, int start, int end) {
    double id = PLAIN.parse(line, start, end);
    return id >= 0 && id <= 0x1p53 && id == Math.rint(id) && line.charAt(start) <= '9'
        ? (long) id
        : -1;
  }

  /** Undoes typography: wide digits, fixed spaces, a true minus sign, Excel's ="12". */
  private static String normalize(String text) {
    String number = Normalizer.normalize(text, Normalizer.Form.NFKC).strip();
    if (number.length() > 3 && number.startsWith("=\"") && number.endsWith("\"")) {
      number = number.substring(2, number.length() - 1);
    }
    return number.replace('\u2212', '-').toLowerCase(Locale.ROOT);
  }

  /** Rewrites a number with a decimal point and no grouping, or as "" if that takes a guess. */
  private String withDecimalPoint(String number) {
    Matcher grouped = GROUPED.matcher(number);
    if (grouped.matches()) {
      String mark = grouped.group(1);
      boolean oneGroup = ONE_GROUP.matcher(number).matches();
      if (oneGroup && (this == EITHER || (this == LIKELY_POINT && mark.equals(",")))) {
        return "";
      }
      boolean markIsDecimal =
          this == COMMA ? mark.equals(",") : mark.equals(".") && (this == POINT || oneGroup);
      if (!markIsDecimal) {
        return number.replace(mark, "").replace(',', '.');
      }
    }
    boolean hasOtherMark =
        (this == POINT && number.contains(",")) || (this == COMMA && number.contains("."));
    return hasOtherMark ? "" : number.replace(',', '.');
  }
}
