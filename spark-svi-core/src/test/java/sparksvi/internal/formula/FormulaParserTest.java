package sparksvi.internal.formula;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import sparksvi.BadInputException;

class FormulaParserTest {
  private static final List<String> NAMES =
      List.of("y", "x", "a", "b", "log.x", "`my n`", "`a\\`b`");
  private static final List<String> LEAVES =
      Stream.concat(NAMES.stream(), Stream.of("0", "1", "2", "3L", ".5", "1e5", "'p'", "TRUE", "."))
          .toList();
  private static final List<String> OPERATORS =
      List.of("+", "+", "+", "-", ":", "*", "/", "^", "%in%", "|", "||", "==", "<", "&", "%%");
  private static final List<String> FUNCTIONS =
      List.of(
          "", "", "I", "log", "factor", "scale", "ns", "bs", "poly", "offset", "relevel", "max");
  private static final String LETTERS =
      "()()``''\"\\~+-*/:^|%=,.!<& \n\t019eLxyab\u00e9\u0000\ud83d";
  private static final HeldCells CELLS =
      new HeldCells(12)
          .with("y", row -> row * 0.5)
          .with("x", row -> 1.0 + row * row)
          .with("a", row -> "pqr".substring(row % 3, row % 3 + 1))
          .with("b", row -> row % 2 == 0)
          .with("log.x", row -> row - 3)
          .with("my n", row -> row % 4)
          .with("a`b", row -> 7);

  @Test
  void whatIsPrintedParsesToTheSameTree() {
    Random random = new Random(1);
    for (int trial = 0; trial < 3000; trial++) {
      String text = "y ~ " + part(random, 4);
      Expression first = FormulaParser.parse(text);
      assertThat(tree(FormulaParser.parse(first.toString()))).as(text).isEqualTo(tree(first));
    }
  }

  @Test
  void anyTextGivesADesignOrAMessageWithItsPlace() {
    Random random = new Random(2);
    int coded = 0;
    int trials = 9000;
    for (int trial = 0; trial < trials; trial++) {
      StringBuilder text = new StringBuilder(trial % 10 == 0 ? "" : "y ~ " + part(random, 3));
      for (int edit = trial % 10 == 0 ? 12 : trial % 3; edit > 0; edit--) {
        int at = random.nextInt(text.length() + 1);
        char letter = LETTERS.charAt(random.nextInt(LETTERS.length()));
        text.replace(at, at + random.nextInt(2), random.nextInt(4) == 0 ? "" : "" + letter);
      }
      try {
        code(text.toString());
        coded++;
      } catch (BadInputException e) {
        assertThat(e.getMessage())
            .as("%s", text)
            .matches("(?s)(At character \\d+ of the formula|In row \\d+), .*\\.");
      } catch (RuntimeException e) {
        throw new AssertionError(text.toString(), e);
      }
    }
    assertThat(coded).isBetween(trials / 20, trials - trials / 20);
  }

  static Stream<String> hugeFormulas() {
    String sum =
        IntStream.range(0, 40).mapToObj(k -> "I(x^" + k + ")").collect(Collectors.joining("+"));
    return Stream.of(
        "(".repeat(100_000) + "x" + ")".repeat(100_000),
        "-".repeat(100_000) + "x",
        "log(".repeat(100_000),
        "x" + "^2".repeat(100_000),
        "x" + " + x".repeat(100_000),
        "I(x" + " + x".repeat(400) + ")",
        "(" + sum + ")^40",
        "(" + sum + ")^1e300",
        sum.replace('+', '*'),
        "poly(x, 9):poly(y, 9):bs(x, 9):bs(y, 9)");
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("hugeFormulas")
  void whatIsTooLargeIsRefused(String text) {
    assertThatThrownBy(() -> code("y ~ " + text))
        .isInstanceOf(BadInputException.class)
        .hasMessageMatching("At character .{20,250}");
  }

  @Test
  void aLongSumIsNotTooLarge() {
    RegressionFormula formula = code("y ~ x" + " + b".repeat(450));
    assertThat(formula.fixed().terms()).hasSize(2);
    assertThat(formula.toString()).endsWith("b + b");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '#',
      textBlock =
          """
          y ~ x + * a;         9; '*' stands where it needs a column
          y ~ x +;             8; the formula ends
          y ~ (x + a;          5; '(' is never closed
          y ~ x + a);         10; ')' closes nothing
          y = x;               3; Write '~' after the response
          y ~ my n;            8; goes in backquotes
          y ~ `my n;           5; a quote is never closed
          y ~ x + Log.y;       9; no column 'Log.y'. The nearest is 'log.x'.
          y ~ x + (1 | my.n); 14; The nearest is 'my n'
          y ~ x + 1 | a;      11; as in y ~ x + (1 | g)
          y ~ x * (1 | a);    12; Add it on its own
          y ~ (0 | a);         8; nothing is left of the '|'
          y ~ (1 | a + b);    12; write a column, a:b or a/b
          y ~ 2 * x;           5; Put arithmetic in I()
          y ~ x^0.5;           6; write I(x^0.5)
          y ~ x > 1;           7; Put it in I()
          y ~ x ~ a;           3; no operator of numbers
          y ~ lg(x);           5; no function 'lg'
          y ~ ns(x, dof = 2); 11; cannot take 'dof'
          y ~ bs(x, df = 2);  16; a whole number from 3
          y ~ log(ns(x));      9; Make it a term of its own
          y ~ poly(`my n`, 4); 5; only 4 distinct values
          y ~ ns(x, knots = 0); 5; are not all within
          y ~ scale(`a\\`b`);  5; no spread
          y ~ relevel(a, 's'); 16; Choose among 'p', 'q', 'r'
          """)
  void aMistakeHasItsPlaceAndRemedy(String text, int place, String message) {
    assertThatThrownBy(() -> code(text))
        .hasMessageStartingWith("At character " + place + " of")
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          (1 | a) + (x || b);  a b
          (1 | a/b);           b:a a
          (x | a/b/x);         x:(b:a) b:a a
          (1 | a:`my n`);      a:my n
          (1 | factor(x));     factor(x)
          """)
  void groupingsHaveLme4sNames(String text, String names) {
    assertThat(code("y ~ " + text).groups().stream().map(term -> term.grouping()))
        .containsExactly(names.split(" (?!n)"));
  }

  @Test
  void aDotLeavesOutTheResponseTheGroupsAndWhatIsReserved() {
    RegressionFormula formula =
        RegressionFormula.parse("log(y) ~ . + (1 | a)", List.of("a", "w", "x", "y"), List.of("w"));
    assertThat(formula.fixed().used()).extracting(Expression::text).containsExactly("x");
  }

  private static RegressionFormula code(String text) {
    RegressionFormula formula = RegressionFormula.parse(text, CELLS.names(), List.of());
    Coding blank = CELLS.blank(CELLS.names());
    List<Expression> numbers =
        Stream.concat(formula.response().stream(), formula.offsets().stream()).toList();
    Coding coding = CodingSurvey.learn(blank, formula.variables(), numbers, CELLS.source(blank));
    DesignMatrix design = new DesignMatrix(formula.fixed(), coding);
    try {
      design.read(CELLS.row(coding, 0));
    } catch (BadInputException e) {
      throw new BadInputException("In row 0, " + e.getMessage(), e);
    }
    return formula;
  }

  private static String part(Random random, int depth) {
    String space = " ".repeat(random.nextInt(2));
    return switch (depth == 0 ? 0 : random.nextInt(8)) {
      case 0 -> pick(random, LEAVES);
      case 1 -> pick(random, NAMES);
      case 2 -> pick(random, List.of("-", "!", "+")) + space + part(random, depth - 1);
      case 3 -> pick(random, FUNCTIONS) + "(" + part(random, depth - 1) + space + ")";
      case 4 ->
          "%s(%s,%s%s)"
              .formatted(
                  pick(random, FUNCTIONS.subList(2, FUNCTIONS.size())),
                  part(random, depth - 1),
                  pick(random, List.of("", "", "df = ", "knots=", "levels = ")),
                  pick(random, LEAVES));
      default ->
          part(random, depth - 1) + " " + pick(random, OPERATORS) + space + part(random, depth - 1);
    };
  }

  private static String pick(Random random, List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private static List<Object> tree(Expression part) {
    return List.of(
        part.spelling, part.text, part.args.stream().map(FormulaParserTest::tree).toList());
  }
}
