package sparksvi.internal.bayes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static sparksvi.model.Distribution.bernoulli;
import static sparksvi.model.Distribution.flat;
import static sparksvi.model.Distribution.halfFlat;
import static sparksvi.model.Distribution.halfNormal;
import static sparksvi.model.Distribution.mixture;
import static sparksvi.model.Distribution.normal;
import static sparksvi.model.Functions.exp;
import static sparksvi.model.Functions.log;
import static sparksvi.model.Functions.sigmoid;
import static sparksvi.model.Functions.vector;

import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import sparksvi.BadInputException;
import sparksvi.internal.posterior.Doubt;
import sparksvi.internal.posterior.Doubt.Cause;
import sparksvi.math.RandomStream;
import sparksvi.model.Distribution;
import sparksvi.model.Expr;
import sparksvi.model.ModelRow;

class DoubtsTest {
  private final RandomStream random = RandomStream.of(1);
  private final HeldData twoHumps =
      HeldData.of(
          "y g", 100, i -> new double[] {(i % 2 == 0 ? 1 : 7) + random.nextGaussian(), i % 2});

  @Test
  void aSignThatTheDataCannotTellIsTwoModes() {
    BayesFit fit =
        twoHumps.fit(
            row -> row.observe(row.field("y"), normal(row.sample("root", normal(0, 5)).pow(2), 3)));
    assertDoubt(fit, Cause.SEVERAL_MODES, "root");
  }

  @Test
  void aMixtureHasTwoModesUnlessItsMeansAreOrdered() {
    assertDoubt(twoHumps.fit(mixtureOf(normal(0, 10))), Cause.SEVERAL_MODES, "mu[0]", "mu[1]");
    BayesFit ordered = twoHumps.fit(mixtureOf(normal(0, 10).ordered()));
    assertThat(ordered.diagnosis().doubts()).isEmpty();
    assertThat(HeldData.only(ordered, "mu").mean()).isCloseTo(1, within(5 / Math.sqrt(50)));
  }

  /** Their prior makes the means inner, and the outer variables are the same in every mode. */
  @Test
  void aMixtureWhoseMeansAreAHierarchyHasSeveralModesToo() {
    BayesFit fit =
        HeldData.of("y", 90, i -> new double[] {8 * (i % 3 - 1) + random.nextGaussian()})
            .fit(
                row -> {
                  Expr mu = row.sample("mu", normal(0, row.sample("spread", halfNormal(10))), 3);
                  row.observe(row.field("y"), mixture(vector(1, 1, 1).over(3), normal(mu, 1)));
                });
    assertDoubt(fit, Cause.SEVERAL_MODES, "mu[0]", "mu[1]", "mu[2]");
  }

  @Test
  void aRidgeIsImproperOnlyUnderFlatPriors() {
    assertDoubt(twoHumps.fit(sumOf(flat())), Cause.UNIDENTIFIED, "a", "b");
    BayesFit proper = twoHumps.fit(sumOf(normal(0, 100)));
    assertThat(proper.diagnosis().doubts()).isEmpty();
    assertThat(HeldData.only(proper, "a").sd()).isCloseTo(100 / Math.sqrt(2), within(5.0));
  }

  @Test
  void aColumnThatSeparatesTheOutcomesIsImproper() {
    BayesFit fit =
        twoHumps.fit(
            row ->
                row.observe(
                    row.field("g"),
                    bernoulli(
                        sigmoid(row.sample("slope", flat()).times(row.field("g").minus(0.5))))));
    assertDoubt(fit, Cause.UNIDENTIFIED, "slope");
  }

  @Test
  void aGroupOfOnlySuccessesHasNoPosteriorUnderAFlatPrior() {
    BayesFit fit =
        HeldData.of("g y", 40, i -> new double[] {Math.floorDiv(i, 4), i < 4 ? 1 : i % 2})
            .fit(
                row ->
                    row.observe(
                        row.field("y"), bernoulli(sigmoid(row.sampleBy("g", "u", flat())))));
    assertDoubt(fit, Cause.UNSETTLED, "u");
  }

  @Test
  void aFlatPriorOnTheLogarithmOfASpreadIsImproper() {
    BayesFit fit =
        PosteriorTest.SCHOOLS.fit(
            row -> {
              Expr theta =
                  row.sampleBy(
                      "school",
                      "theta",
                      normal(row.sample("mu", flat()), exp(row.sample("log", flat()))));
              row.observe(row.field("y"), normal(theta, row.field("sigma").over(3)));
            });
    assertDoubt(fit, Cause.UNIDENTIFIED, "log");
  }

  /** Every slice of this posterior has a finite mass, and only the whole has none. */
  @Test
  void theSpreadOfTwoGroupsFailsTheCheck() {
    BayesFit fit =
        twoHumps.fit(
            row -> {
              Expr theta =
                  row.sampleBy(
                      "g",
                      "theta",
                      normal(row.sample("mu", flat()), row.sample("tau", halfFlat())));
              row.observe(row.field("y"), normal(theta, 1));
            });
    assertThat(fit.diagnosis().doubts())
        .singleElement()
        .extracting(Doubt::cause)
        .isEqualTo(Cause.NOT_GAUSSIAN);
    assertThat(fit.diagnosis().doubts().get(0).message()).contains("'tau'", "proper priors");
  }

  @Test
  void aFitThatIsCutShortSaysSo() {
    BayesFit fit = twoHumps.fit(sumOf(normal(0, 100)), BayesSettings.TABLE.with("maxIter", 1));
    assertThat(fit.diagnosis().doubts())
        .extracting(Doubt::cause)
        .containsExactly(Cause.OUT_OF_PASSES);
  }

  @Test
  void aModelThatIsNowhereFiniteNamesItsTerm() {
    assertThatThrownBy(
            () ->
                twoHumps.fit(
                    row -> row.term(log(exp(row.sample("x", normal(0, 1))).negated().minus(1)))))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("cannot start", "the term in a formula of 'x'");
  }

  private static Consumer<ModelRow> mixtureOf(Distribution prior) {
    return row ->
        row.observe(
            row.field("y"), mixture(vector(0.5, 0.5), normal(row.sample("mu", prior, 2), 1)));
  }

  private static Consumer<ModelRow> sumOf(Distribution prior) {
    return row ->
        row.observe(
            row.field("y"),
            normal(
                row.sample("a", prior).plus(row.sample("b", prior)),
                row.sample("sigma", halfFlat())));
  }

  private static void assertDoubt(BayesFit fit, Cause cause, String... variables) {
    assertThat(fit.diagnosis().doubts()).extracting(Doubt::cause).containsExactly(cause);
    assertThat(fit.diagnosis().doubts().get(0).variables()).containsExactlyInAnyOrder(variables);
  }
}
