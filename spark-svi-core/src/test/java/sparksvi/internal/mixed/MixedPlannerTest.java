package sparksvi.internal.mixed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sparksvi.BadInputException;
import sparksvi.internal.Notes;
import sparksvi.internal.formula.Coding;
import sparksvi.internal.formula.HeldCells;
import sparksvi.internal.mixed.MixedLegend.NamedParameter;
import sparksvi.internal.settings.Settings;

class MixedPlannerTest {
  private static final HeldCells CELLS =
      new HeldCells(1200)
          .with("y", row -> Math.sin(row) + row % 7)
          .with("x", row -> row % 7 - 2.0)
          .with("z", row -> Math.cos(row * 3.0))
          .with("time", row -> 1.7e9 + row * 37 % 1000)
          .with("year", row -> 1990 + row % 31)
          .with("count", row -> row % 5)
          .with("coin", row -> row % 3 == 0 ? 1 : 0)
          .with("share", row -> row % 5 / 4.0)
          .with("g", row -> "g" + row % 20)
          .with("half", row -> row % 20 < 10 ? "low" : "high")
          .with("size", row -> List.of("S", "M", "L").get(row % 3))
          .with("id", row -> "id" + row)
          .with("one", row -> "only")
          .with("seven", row -> 7)
          .with("price", row -> row == 801 ? "n/a" : "" + row % 50)
          .with("digits", row -> "" + row % 50)
          .with("gappy", row -> row % 100 == 0 ? null : row % 150 == 0 ? Double.NaN : row * 1.0)
          .with("empty", row -> null)
          .with("huge", row -> row * 1e200);

  private final List<String> notes = new ArrayList<>();

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '#',
      textBlock =
          """
          x + z;                    gaussian; ;  there is no response
          y ~ 0;                    gaussian; ;  nothing to fit
          y ~ x;                    gaussian; cont; no column 'cont' for the weights. The nearest is 'count'
          y ~ x;                    gaussian; x; In row 0, the weight 'x' is -2.
          y ~ log(count);           gaussian; ;  In row 0, 'log(count)' is infinite, since 'count' is 0. A logarithm
          y ~ ns(sqrt(x), 2);       gaussian; ;  In row 0, 'sqrt(x)' is not a number, since 'x' is -2.
          y ~ one;                  gaussian; ;  'one' has only the level 'only'
          y ~ id;                   gaussian; ;  over 1,000 levels, and each would have a coefficient. Fit it as groups, with (1 | id)
          y ~ price;                gaussian; ;  In row 801, the column 'price' is 'n/a'. It is numbers but for 1 cell.
          y ~ I(2 * price);         gaussian; ;  In row 801, the column 'price' is 'n/a'
          y ~ digits;               gaussian; ;  Write as.numeric(digits), or write factor(digits)
          y ~ empty;                gaussian; ;  Every row has a missing value: 1,200 in 'empty'
          y ~ huge;                 gaussian; ;  'huge' are too large
          y ~ (1 | one);            gaussian; ;  'one' has only the group 'only'
          y ~ (1 | id);             gaussian; ;  each group of 'id' has one row
          y ~ (1 | g) + (x | g);    gaussian; ;  '(Intercept)' varies by 'g' a second time
          y ~ (seven | g);          gaussian; ;  the slope 'seven' is constant
          y ~ (factor(year) | g);   gaussian; ;  31 effects
          seven ~ x;                gaussian; ;  the response is 7 in every row
          I(3 * x + 1) ~ z + x;     gaussian; ;  the terms give the response exactly
          half ~ x;                 gaussian; ;  choose the family binomial
          cbind(coin, count) ~ x;   gaussian; ;  Choose the family binomial
          size ~ x;                 binomial; ;  has 3 levels, 'L', 'M', 'S'
          count ~ x;                binomial; ;  In row 2, the response 'count' is 2, and the family binomial needs 0 or 1
          share ~ x;                binomial; ;  give a proportion its trials as weights
          share ~ x;                binomial; seven; In row 1, the response 'share' is 0.25 of 7 trials
          cbind(count, 3 - count) ~ x; binomial; ; In row 4, the response 'cbind(count, 3 - count)' has the count -1
          cbind(count) ~ x;         binomial; ;  needs two counts
          share ~ x;                poisson;  ;  In row 1, the response 'share' is 0.25. A family of counts
          x ~ z;           negative-binomial; ;  In row 0, the response 'x' is -2.
          """)
  void whatCannotBeFittedIsRefused(String formula, String family, String weights, String message) {
    Settings settings = settings(formula).with("family", family);
    assertThatThrownBy(() -> plan(weights == null ? settings : settings.with("weightCol", weights)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void oneRowInEachGroupSuitsCounts() {
    assertThat(plan(settings("count ~ (1 | id)").with("family", "poisson")).plan().slopes())
        .hasSize(1);
  }

  @Test
  void amongManyGroupsAFewRepeatsAreFound() {
    HeldCells cells =
        new HeldCells(150_000)
            .with("y", row -> Math.sin(row))
            .with("id", row -> row)
            .with("some", row -> row % 149_000);
    assertThat(plan(settings("y ~ (1 | some)"), cells).plan().rows()).isEqualTo(150_000);
    assertThatThrownBy(() -> plan(settings("y ~ (1 | id)"), cells))
        .hasMessageContaining("has one row");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '#',
      textBlock =
          """
          x + z + I(2 * x - z);  'I(2 * x - z)' is collinear with 'x', 'z'.
          seven + x;             'seven' is collinear with '(Intercept)'.
          time + I(time / 60 + 5e6); 'I(time/60 + 5e+06)' is collinear with '(Intercept)', 'time'.
          0 + half + I(half == 'low') + x; 'I(half == "low")TRUE' is collinear with 'halflow'.
          I(x * 0);              'I(x * 0)' is 0 in every row.
          """)
  void aColumnThatRepeatsOthersIsDroppedAndNamed(String terms, String note) {
    assertThat(plan(settings("y ~ " + terms)).plan().droppedColumns()).hasSize(1);
    assertThat(notes).containsExactly("Dropped 1 column of the design: " + note);
  }

  @ParameterizedTest
  @CsvSource({"time", "0 + half + time", "year + I(year^2)", "half * year"})
  void aColumnFarFromZeroIsNotCollinear(String terms) {
    assertThat(plan(settings("y ~ " + terms)).plan().droppedColumns()).isEmpty();
    assertThat(notes).isEmpty();
  }

  @Test
  void notesCountDroppedRowsAndDoubtTheFamily() {
    MixedPlan plan = plan(settings("coin ~ gappy")).plan();

    assertThat(plan.rows()).isEqualTo(1184);
    assertThat(notes).hasSize(2).last().asString().contains("choose the family binomial");
    assertThat(notes).contains("Dropped 16 of 1,200 rows for a missing value: 16 in 'gappy'.");
  }

  @Test
  void aModelHasOnlyTheFieldsThatItNeeds() {
    MixedPlan plain = plan(settings("coin ~ x + (1 | g)").with("family", "binomial")).plan();

    assertThat(new MixedFields(plain).numbers()).containsExactly(MixedFields.RESPONSE);
    assertThat(plain.fixed().isSparse()).isFalse();
    assertThat(plan(settings("y ~ x + g")).plan().fixed().isSparse()).isTrue();
  }

  @Test
  void defaultPriorsFollowTheUnits() {
    double usual = scale(priors(settings("y ~ z")).get("z"));
    assertThat(scale(priors(settings("I(1e6 * y) ~ I(z / 1000)")).get("I(z/1000)")))
        .isCloseTo(1e9 * usual, withinPercentage(1e-6));
  }

  @Test
  void theMostSpecificPriorWins() {
    String text =
        "coefficients = normal(0, 1); size=student_t(3,0,2); sizeS = cauchy(1, 3); I(x == 1)TRUE = flat();"
            + "sd = half_normal(4); sd(x | g) = gamma(2, 5); cor(g) = lkj(3); (Intercept) = normal(6, 7);";
    assertThat(priors(settings("y ~ z + size + I(x == 1) + (x | g)").with("priors", text)))
        .containsAllEntriesOf(
            Map.of(
                "(Intercept)", "normal(6, 7)",
                "z", "normal(0, 1)",
                "sizeM", "student_t(3, 0, 2)",
                "sizeS", "cauchy(1, 3)",
                "I(x == 1)TRUE", "flat()",
                "sd(1|g)", "half_normal(4)",
                "sd(x|g)", "gamma(2, 5)",
                "cor(1,x|g)", "lkj(3)"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      quoteCharacter = '#',
      textBlock =
          """
          x normal(0, 1)!                       is not a name, '=' and a distribution
          x = normal(0, 1), z = normal(0, 1)!   is not a name, '=' and a distribution
          x = norm(0, 1)!                       Choose among normal(location, scale)
          x = normal(1)!                        has 1 number. Write normal(location, scale)
          x = normal(0, -1)!                    has '-1' for its scale
          x = normal(0, 1); x = flat()!         is the second for its name
          sigma = normal(0, 1)!                 does not suit it. Choose among exponential(rate)
          sd(1|h) = exponential(1)!             The nearest is 'sd(1|g)'
          dispersion = exponential(1)!          which the model does not have
          """)
  void aMistakeInAPriorIsRefused(String text, String message) {
    assertThatThrownBy(() -> plan(settings("y ~ x + z + (1 | g)").with("priors", text)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }

  private static Settings settings(String formula) {
    return MixedSettings.TABLE.with("formula", formula);
  }

  private MixedSpec plan(Settings settings) {
    return plan(settings, CELLS);
  }

  private MixedSpec plan(Settings settings, HeldCells cells) {
    MixedRequest request = MixedRequest.of(settings, cells.names());
    Coding blank = cells.blank(request.columns());
    try (Notes.Diversion unused = Notes.divertTo((gravity, text) -> notes.add(text))) {
      return MixedPlanner.plan(request, settings, blank, cells.source(blank));
    }
  }

  private Map<String, String> priors(Settings settings) {
    return plan(settings).legend().parameters().stream()
        .collect(Collectors.toMap(NamedParameter::name, NamedParameter::prior));
  }

  private static double scale(String normal) {
    return Double.parseDouble(normal.replaceAll(".*, |\\)", ""));
  }
}
