package sparksvi.internal.formula;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;

/** A part of a formula. Its string is spaced as R prints it, and so names its coefficients. */
public final class Expression {
  private static final Set<String> UNSPACED = Set.of(":", "^", "/", "%%", "%/%");
  private static final int CONTEXT = 18;

  /** What its text is. Parentheses are a call of "(", and a named argument wraps its value. */
  enum Spelling {
    NAME,
    NUMBER,
    TEXT,
    CALL,
    OPERATOR,
    ARGUMENT
  }

  final Spelling spelling;
  final String text;
  final List<Expression> args;
  final int depth;
  private final String source;
  private final int place;

  Expression(Spelling spelling, String text, List<Expression> args, String source, int place) {
    this.spelling = spelling;
    this.text = text;
    this.args = args;
    this.source = source;
    this.place = place;
    depth = 1 + args.stream().mapToInt(arg -> arg.depth).max().orElse(0);
  }

  /** The name of the column that it is, or else of its function or operator. */
  public String text() {
    return text;
  }

  public List<Expression> args() {
    return args;
  }

  public boolean isName() {
    return spelling == Spelling.NAME;
  }

  public boolean isCall(String function) {
    return spelling == Spelling.CALL && text.equals(function);
  }

  boolean isOperator(String symbol) {
    return spelling == Spelling.OPERATOR && text.equals(symbol);
  }

  /** Whether it makes a factor of whatever it is given. */
  public boolean isFactorCall() {
    return isCall("factor") || isCall("as.factor") || isCall("relevel");
  }

  Expression withoutParentheses() {
    return isCall("(") ? args.get(0).withoutParentheses() : this;
  }

  /** A column's name, to be reported at this one's place. */
  Expression renamed(String name) {
    return new Expression(Spelling.NAME, name, List.of(), source, place);
  }

  double number() {
    return Double.parseDouble(text);
  }

  /** Itself and all within it, each before its arguments. */
  Stream<Expression> parts() {
    return Stream.concat(Stream.of(this), args.stream().flatMap(Expression::parts));
  }

  /** The names in it, each once. */
  public List<String> names() {
    return parts().filter(Expression::isName).map(Expression::text).distinct().toList();
  }

  /** The fault starts in lower case, and ends with its remedy. */
  public BadInputException mistake(String fault) {
    return mistake(source, place, fault);
  }

  static BadInputException mistake(String source, int place, String fault) {
    int from = Math.max(0, place - CONTEXT);
    int to = Math.min(source.length(), place + CONTEXT);
    String near =
        (from > 0 ? "..." : "") + source.substring(from, to) + (to < source.length() ? "..." : "");
    return new BadInputException(
        "At character %d of the formula, in '%s', %s"
            .formatted(source.codePointCount(0, place) + 1, Messages.onOneLine(near), fault));
  }

  @Override
  public String toString() {
    return switch (spelling) {
      case NAME -> quoted(text);
      case NUMBER -> text;
      case TEXT -> '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
      case ARGUMENT -> quoted(text) + " = " + args.get(0);
      case CALL ->
          args.stream()
              .map(Expression::toString)
              .collect(Collectors.joining(", ", text.equals("(") ? "(" : quoted(text) + "(", ")"));
      case OPERATOR ->
          args.size() == 1
              ? text + args.get(0)
              : args.get(0) + (UNSPACED.contains(text) ? text : " " + text + " ") + args.get(1);
    };
  }

  private static String quoted(String name) {
    return FormulaParser.NAME.matcher(name).matches()
        ? name
        : '`' + name.replace("\\", "\\\\").replace("`", "\\`") + '`';
  }

  /** As R prints a number: to 15 digits, and with an exponent only where that is shorter. */
  static String spell(double value) {
    BigDecimal rounded = new BigDecimal(value, new MathContext(15)).stripTrailingZeros();
    String digits = rounded.unscaledValue().abs().toString();
    String scientific =
        String.format(
            Locale.ROOT,
            "%s%s%se%+03d",
            value < 0 ? "-" : "",
            digits.charAt(0),
            digits.length() > 1 ? "." + digits.substring(1) : "",
            digits.length() - 1 - rounded.scale());
    String plain = rounded.toPlainString();
    return plain.length() <= scientific.length() ? plain : scientific;
  }
}
