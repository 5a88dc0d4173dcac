package sparksvi.internal.formula;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import sparksvi.BadInputException;
import sparksvi.internal.Messages;
import sparksvi.internal.formula.Expression.Spelling;

/** Compiles the arithmetic within a variable into a function of a row. A truth is 1 or 0. */
public final class RowArithmetic {
  private static final Pattern DECIMAL =
      Pattern.compile("\\s*+[+-]?(\\d++\\.?\\d*+|\\.\\d++)([eE][+-]?\\d++)?\\s*+");

  private static final Map<String, DoubleUnaryOperator> FUNCTIONS =
      Map.ofEntries(
          Map.entry("(", x -> x),
          Map.entry("I", x -> x),
          Map.entry("as.numeric", x -> x),
          Map.entry("as.integer", x -> x - x % 1),
          Map.entry("log2", x -> Math.log(x) / Math.log(2)),
          Map.entry("log10", Math::log10),
          Map.entry("log1p", Math::log1p),
          Map.entry("exp", Math::exp),
          Map.entry("expm1", Math::expm1),
          Map.entry("sqrt", Math::sqrt),
          Map.entry("abs", Math::abs),
          Map.entry("sign", Math::signum),
          Map.entry("floor", Math::floor),
          Map.entry("ceiling", Math::ceil),
          Map.entry("round", Math::rint),
          Map.entry("sin", Math::sin),
          Map.entry("cos", Math::cos),
          Map.entry("tan", Math::tan),
          Map.entry("asin", Math::asin),
          Map.entry("atan", Math::atan),
          Map.entry("tanh", Math::tanh),
          Map.entry("qlogis", x -> Math.log(x / (1 - x))),
          Map.entry("plogis", x -> 1 / (1 + Math.exp(-x))));

  private static final Map<String, DoubleBinaryOperator> NUMERIC =
      Map.of(
          "+", (a, b) -> a + b,
          "-", (a, b) -> a - b,
          "*", (a, b) -> a * b,
          "/", (a, b) -> a / b,
          "^", Math::pow,
          "%%", (a, b) -> a - b * Math.floor(a / b),
          "%/%", (a, b) -> Math.floor(a / b));

  private static final Map<String, DoubleBinaryOperator> LOGICAL =
      Map.of(
          "==", (a, b) -> a == b ? 1 : 0,
          "!=", (a, b) -> a != b ? 1 : 0,
          "<", (a, b) -> a < b ? 1 : 0,
          ">", (a, b) -> a > b ? 1 : 0,
          "<=", (a, b) -> a <= b ? 1 : 0,
          ">=", (a, b) -> a >= b ? 1 : 0,
          "&", (a, b) -> a != 0 && b != 0 ? 1 : 0,
          "|", (a, b) -> a != 0 || b != 0 ? 1 : 0);

  private final Coding coding;

  /** Where the coding has yet to learn a statistic, its value is NaN. */
  public RowArithmetic(Coding coding) {
    this.coding = coding;
  }

  /** The value of an argument such as a spline's degree, which no row has a say in. */
  static double constant(Expression part) {
    double value =
        new RowArithmetic(Coding.blank(List.of(), List.of()))
            .compile(part)
            .applyAsDouble(new RowCells(0));
    if (!Double.isFinite(value)) {
      throw part.mistake(
          "%s is not a fixed, finite number. Write one."
              .formatted(Messages.quote(part.toString())));
    }
    return value;
  }

  public static boolean isNumber(String text) {
    return DECIMAL.matcher(text).matches();
  }

  /** Whether its values are truths, which R codes as a factor. */
  public boolean isLogical(Expression part) {
    if ((part.isCall("(") || part.isCall("I")) && part.args.size() == 1) {
      return isLogical(part.args.get(0));
    }
    return part.spelling == Spelling.OPERATOR
        ? LOGICAL.containsKey(part.text) || part.text.equals("!") || part.text.equals("%in%")
        : coding.isColumn(part, ColumnType.BOOLEAN);
  }

  /** Returns a function that refuses a row whose value is not a finite number. */
  public ToDoubleFunction<RowCells> finite(Expression part) {
    ToDoubleFunction<RowCells> function = compile(part);
    return row -> {
      double value = function.applyAsDouble(row);
      if (!Double.isFinite(value)) {
        throw notFinite(part, value, row);
      }
      return value;
    };
  }

  ToDoubleFunction<RowCells> compile(Expression part) {
    return switch (part.spelling) {
      case NUMBER -> always(part.number());
      case NAME -> column(part);
      case CALL -> call(part);
      case OPERATOR -> part.args.size() == 1 ? prefixed(part) : operation(part);
      default ->
          throw part.mistake(
              "%s stands where it needs a number. Put a column's name in backquotes, and compare a column of text with '=='."
                  .formatted(Messages.quote(part.toString())));
    };
  }

  private static ToDoubleFunction<RowCells> always(double value) {
    return row -> value;
  }

  private ToDoubleFunction<RowCells> column(Expression name) {
    int place = coding.columns().indexOf(name.text);
    if (place < 0) {
      return switch (name.text) {
        case "pi" -> always(Math.PI);
        case "TRUE", "T" -> always(1);
        case "FALSE", "F" -> always(0);
        default -> always(Double.NaN);
      };
    } else if (coding.types().get(place) == ColumnType.DATE) {
      throw name.mistake(
          "the column %s holds dates. Make it a number, such as the days from a start, or write factor(%s)."
              .formatted(Messages.quote(name.text), name));
    } else if (coding.types().get(place) != ColumnType.TEXT) {
      return row -> row.number(place);
    }
    // Text is parsed, so that the error for a column with a stray word can name its cell.
    return row -> {
      String text = row.text(place);
      if (!isNumber(text)) {
        throw new BadInputException(
            "the column %s is %s, where the formula needs a number. Mend the cell, or make it null."
                .formatted(Messages.quote(name.text), Messages.quote(text)));
      }
      return Double.parseDouble(text.strip());
    };
  }

  private ToDoubleFunction<RowCells> prefixed(Expression part) {
    Expression arg = part.args.get(0);
    return switch (part.text) {
      case "+" -> compile(arg);
      case "-" -> map(arg, x -> -x);
      case "!" -> map(arg, x -> 1 - Math.abs(Math.signum(x)));
      default -> throw notArithmetic(part);
    };
  }

  private ToDoubleFunction<RowCells> operation(Expression part) {
    Expression left = part.args.get(0);
    Expression right = part.args.get(1);
    DoubleBinaryOperator test = LOGICAL.get(part.text);
    DoubleBinaryOperator numeric = NUMERIC.get(part.text);
    if (part.text.equals("%in%")) {
      Set<String> wanted =
          CallArguments.elements(right).stream()
              .map(RowArithmetic::label)
              .collect(Collectors.toSet());
      Function<RowCells, Object> value = value(left);
      return row -> wanted.contains(RowCells.label(value.apply(row))) ? 1 : 0;
    } else if (part.text.matches("[=!]=") && (isText(left) || isText(right))) {
      Function<RowCells, Object> a = value(left);
      Function<RowCells, Object> b = value(right);
      boolean wanted = part.text.equals("==");
      return row ->
          RowCells.label(a.apply(row)).equals(RowCells.label(b.apply(row))) == wanted ? 1 : 0;
    } else if (test != null) {
      return join(
          left,
          right,
          (a, b) -> Double.isNaN(a) || Double.isNaN(b) ? Double.NaN : test.applyAsDouble(a, b));
    } else if (numeric == null) {
      throw notArithmetic(part);
    }
    return join(left, right, numeric);
  }

  private ToDoubleFunction<RowCells> call(Expression call) {
    DoubleUnaryOperator function = FUNCTIONS.get(call.text);
    if (function != null) {
      return map(new CallArguments(call, "x").first(), function);
    } else if (ColumnStatistic.isOne(call)) {
      ColumnStatistic statistic = new ColumnStatistic(call);
      List<Double> learned =
          coding.numbers().getOrDefault(call.toString(), List.of(Double.NaN, Double.NaN));
      ToDoubleFunction<RowCells> x = compile(statistic.argument());
      double centre = learned.get(0);
      double scale = learned.get(learned.size() - 1);
      return call.isCall("scale") ? row -> (x.applyAsDouble(row) - centre) / scale : always(centre);
    }
    switch (call.text) {
      case "log" -> {
        CallArguments args = new CallArguments(call, "x", "base");
        double unit = args.find("base").map(base -> Math.log(constant(base))).orElse(1.0);
        return map(args.first(), x -> Math.log(x) / unit);
      }
      case "pmin", "pmax" -> {
        CallArguments args = new CallArguments(call, "x", "y");
        return join(args.first(), args.required("y"), call.isCall("pmin") ? Math::min : Math::max);
      }
      case "ifelse" -> {
        CallArguments args = new CallArguments(call, "test", "yes", "no");
        ToDoubleFunction<RowCells> test = compile(args.first());
        ToDoubleFunction<RowCells> yes = compile(args.required("yes"));
        ToDoubleFunction<RowCells> no = compile(args.required("no"));
        return row -> {
          double truth = test.applyAsDouble(row);
          return Double.isNaN(truth) ? truth : (truth != 0 ? yes : no).applyAsDouble(row);
        };
      }
      default -> throw unknown(call);
    }
  }

  /** Returns what a factor's level is made of: a cell as it is, a text, a truth or a number. */
  Function<RowCells, Object> value(Expression part) {
    int place = part.isName() ? coding.columns().indexOf(part.text) : -1;
    if (place >= 0 && !isLogical(part)) {
      return row -> row.value(place);
    } else if (part.spelling == Spelling.TEXT) {
      return row -> part.text;
    }
    ToDoubleFunction<RowCells> number = finite(part);
    return isLogical(part) ? row -> number.applyAsDouble(row) != 0 : number::applyAsDouble;
  }

  /** The level that a text or a number in the formula stands for. */
  static String label(Expression literal) {
    return literal.spelling == Spelling.TEXT || literal.toString().matches("TRUE|FALSE")
        ? literal.text
        : RowCells.label(constant(literal));
  }

  private boolean isText(Expression part) {
    return part.spelling == Spelling.TEXT || coding.isColumn(part, ColumnType.TEXT);
  }

  private ToDoubleFunction<RowCells> map(Expression arg, DoubleUnaryOperator function) {
    ToDoubleFunction<RowCells> x = compile(arg);
    return row -> function.applyAsDouble(x.applyAsDouble(row));
  }

  private ToDoubleFunction<RowCells> join(
      Expression left, Expression right, DoubleBinaryOperator function) {
    ToDoubleFunction<RowCells> a = compile(left);
    ToDoubleFunction<RowCells> b = compile(right);
    return row -> function.applyAsDouble(a.applyAsDouble(row), b.applyAsDouble(row));
  }

  private BadInputException notFinite(Expression part, double value, RowCells row) {
    String causes =
        part.names().stream()
            .filter(name -> !part.isName() && coding.columns().contains(name))
            .filter(name -> !row.isMissing(coding.columns().indexOf(name)))
            .map(name -> Messages.quote(name) + " is " + row.text(coding.columns().indexOf(name)))
            .collect(Collectors.joining(" and "));
    boolean hasLog = part.parts().anyMatch(each -> each.text.matches("log(2|10)?"));
    return new BadInputException(
        "%s is %s%s. %s"
            .formatted(
                Messages.quote(part.toString()),
                Double.isNaN(value) ? "not a number" : "infinite",
                causes.isEmpty() ? "" : ", since " + causes,
                hasLog
                    ? "A logarithm needs a value above 0: drop such rows, or shift the values, as in log(x + 1)."
                    : "Drop such rows, or mend their values."));
  }

  private static BadInputException notArithmetic(Expression part) {
    return part.mistake(
        "'%s' is no operator of numbers. Use it between terms, or choose another."
            .formatted(part.text));
  }

  private static BadInputException unknown(Expression call) {
    Set<String> whole = new TreeSet<>(ColumnBasis.FUNCTIONS);
    whole.addAll(List.of("factor", "as.factor", "relevel", "offset", "cbind"));
    if (whole.contains(call.text)) {
      return call.mistake(
          "%s() stands where it needs one number. Make it a term of its own%s."
              .formatted(call.text, call.isCall("cbind") ? ", left of the '~'" : ""));
    }
    Set<String> known = new TreeSet<>(whole);
    known.addAll(FUNCTIONS.keySet());
    known.addAll(ColumnStatistic.FUNCTIONS);
    known.addAll(List.of("log", "pmin", "pmax", "ifelse"));
    known.remove("(");
    return call.mistake(
        "there is no function %s. Make its result a column, or choose among %s."
            .formatted(Messages.quote(call.text), String.join(", ", known)));
  }
}
