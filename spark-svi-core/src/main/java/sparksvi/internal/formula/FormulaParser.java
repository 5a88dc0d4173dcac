package sparksvi.internal.formula;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.formula.Expression.Spelling;

/** Reads the text of a formula, with the precedence that R gives its operators. */
final class FormulaParser {
  static final Pattern NAME = Pattern.compile("(\\p{L}|\\.(?!\\d))[\\p{L}\\p{M}\\p{Nd}._]*+");

  private static final Pattern NUMBER =
      Pattern.compile("\\d++L|(\\d++\\.?\\d*+|\\.\\d++)([eE][+-]?\\d++)?");
  private static final Pattern OPERATOR =
      Pattern.compile("%in%|%%|%/%|\\*\\*|\\|\\||&&|[<>=!]=|[-+*/^:~|&<>]");

  /** From the loosest to the tightest. A word stands for operators that take one value. */
  private static final List<List<String>> PRECEDENCE =
      List.of(
          List.of("~"),
          List.of("|", "||"),
          List.of("&", "&&"),
          List.of("not"),
          List.of("==", "!=", "<", ">", "<=", ">="),
          List.of("+", "-"),
          List.of("*", "/"),
          List.of("%in%", "%%", "%/%"),
          List.of(":"),
          List.of("sign"),
          List.of("^"));

  /** The two limits keep every walk over the tree well within a thread's stack. */
  private static final int MOST_NESTING = 50;

  private static final int MOST_DEPTH = 500;

  private final String source;
  private int at;
  private int nesting;

  private FormulaParser(String source) {
    this.source = source;
  }

  static Expression parse(String source) {
    FormulaParser parser = new FormulaParser(source);
    Expression whole = parser.expression(0);
    if (parser.peek() != -1) {
      throw parser.peek() == ')'
          ? parser.mistake(parser.at, "')' closes nothing. Remove it, or add its '('.")
          : parser.unexpected("an operator such as '+'");
    }
    return whole;
  }

  /** Reads up to an operator that is looser than this. */
  private Expression expression(int loosest) {
    if (++nesting > MOST_NESTING) {
      throw mistake(at, "parts are nested over " + MOST_NESTING + " deep. Use fewer parentheses.");
    }
    Expression left = operand();
    while (true) {
      String written = ahead(OPERATOR);
      String symbol = written.equals("**") ? "^" : written;
      int rank = rank(symbol);
      if (rank < loosest) {
        nesting--;
        return left;
      }
      int place = at;
      at += written.length();
      Expression right = expression(symbol.equals("^") ? rank : rank + 1);
      left = node(Spelling.OPERATOR, symbol, List.of(left, right), place);
    }
  }

  private Expression operand() {
    int next = peek();
    int place = at;
    if (next == '-' || next == '+' || next == '!' || next == '~') {
      at++;
      int rank = rank(next == '!' ? "not" : next == '~' ? "~" : "sign");
      return node(
          Spelling.OPERATOR, Character.toString(next), List.of(expression(rank + 1)), place);
    } else if (next == '(') {
      at++;
      Expression inner = expression(0);
      close(place);
      return node(Spelling.CALL, "(", List.of(inner), place);
    } else if (next == '"' || next == '\'') {
      return node(Spelling.TEXT, quoted(), List.of(), place);
    } else if (!ahead(NUMBER).isEmpty()) {
      return number();
    }
    String name = next == '`' ? quoted() : take(NAME);
    if (name.isEmpty()) {
      at = place;
      throw unexpected("a column, a number or '('");
    } else if (name.equals("splines") && source.startsWith("::", at)) {
      throw mistake(place, "a package is named. Write the function alone, as in ns(x, df = 3).");
    }
    return peek() == '('
        ? node(Spelling.CALL, name, arguments(), place)
        : node(Spelling.NAME, name, List.of(), place);
  }

  private Expression number() {
    int place = at;
    String written = take(NUMBER);
    double value = Double.parseDouble(written.replace("L", ""));
    if (value > 1e308) {
      throw mistake(place, Messages.quote(written) + " is too large a number. Use a smaller one.");
    }
    return node(Spelling.NUMBER, Expression.spell(value), List.of(), place);
  }

  private List<Expression> arguments() {
    int opening = at++;
    List<Expression> args = new ArrayList<>();
    while (args.isEmpty() ? peek() != ')' : peek() == ',') {
      at += args.isEmpty() ? 0 : 1;
      peek();
      int place = at;
      Expression arg = expression(0);
      if (arg.isName() && peek() == '=') {
        at++;
        arg = node(Spelling.ARGUMENT, arg.text, List.of(expression(0)), place);
      }
      args.add(arg);
    }
    close(opening);
    return args;
  }

  private void close(int opening) {
    if (peek() == -1) {
      throw mistake(opening, "'(' is never closed. Add its ')'.");
    } else if (peek() != ')') {
      throw unexpected("an operator or ')'");
    }
    at++;
  }

  /** A backslash keeps the next character as it is. */
  private String quoted() {
    int opening = at;
    char quote = source.charAt(at++);
    StringBuilder text = new StringBuilder();
    for (; at < source.length() && source.charAt(at) != quote; at++) {
      at += source.charAt(at) == '\\' && at + 1 < source.length() ? 1 : 0;
      text.append(source.charAt(at));
    }
    if (at == source.length()) {
      throw mistake(opening, "a quote is never closed. Add its " + quote + ".");
    }
    at++;
    return text.toString();
  }

  private Expression node(Spelling spelling, String text, List<Expression> args, int place) {
    if (spelling == Spelling.CALL && text.equals("(") && source.charAt(place) != '(') {
      throw mistake(place, "'(' is quoted as a function. Remove the backquotes.");
    }
    Expression node = new Expression(spelling, text, args, source, place);
    if (node.depth > MOST_DEPTH) {
      throw mistake(
          place, "over " + MOST_DEPTH + " parts are joined. Write '.' for all the other columns.");
    }
    return node;
  }

  private static int rank(String symbol) {
    int rank = PRECEDENCE.size() - 1;
    while (rank >= 0 && !PRECEDENCE.get(rank).contains(symbol)) {
      rank--;
    }
    return rank;
  }

  /** Skips spaces, and returns the next character or -1. */
  private int peek() {
    while (at < source.length()
        && (Character.isWhitespace(source.charAt(at))
            || Character.isSpaceChar(source.charAt(at)))) {
      at++;
    }
    return at < source.length() ? source.codePointAt(at) : -1;
  }

  private String ahead(Pattern pattern) {
    peek();
    Matcher matcher = pattern.matcher(source).region(at, source.length());
    return matcher.lookingAt() ? matcher.group() : "";
  }

  private String take(Pattern pattern) {
    String token = ahead(pattern);
    at += token.length();
    return token;
  }

  private BadInputException unexpected(String wanted) {
    if (peek() == -1) {
      return mistake(at, "the formula ends where it needs %s. Complete it.".formatted(wanted));
    }
    String found = ahead(NAME).isEmpty() ? Character.toString(peek()) : ahead(NAME);
    String remedy =
        found.equals("=")
            ? "Write '~' after the response, and '==' to compare."
            : "Mend that. A name with spaces or signs goes in backquotes, as in `unit price`.";
    return mistake(
        at, "%s stands where it needs %s. %s".formatted(Messages.quote(found), wanted, remedy));
  }

  private BadInputException mistake(int place, String fault) {
    return Expression.mistake(source, place, fault);
  }
}
