package sparksvi.internal.bayes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static sparksvi.model.Distribution.categorical;
import static sparksvi.model.Distribution.dirichlet;
import static sparksvi.model.Distribution.flat;
import static sparksvi.model.Distribution.gamma;
import static sparksvi.model.Distribution.normal;
import static sparksvi.model.Distribution.poisson;
import static sparksvi.model.Functions.vector;

import java.util.Arrays;
import org.assertj.core.data.Offset;
import org.junit.jupiter.api.Test;
import sparksvi.BadInputException;
import sparksvi.MonteCarlo;
import sparksvi.internal.bayes.Forecaster.Forecast;
import sparksvi.internal.bayes.RowScorer.RowScore;
import sparksvi.internal.settings.Settings;
import sparksvi.model.Expr;
import sparksvi.model.ModelRow;

/** Holds predictions to closed forms. */
class PredictionTest {
  private static final Settings PRIOR = BayesSettings.TABLE.with("priorOnly", true);
  private static final double QUANTILE = 1.6449;

  /** Four groups of one row each, whose outcomes are 0, 2, 4 and 6. */
  private final HeldData data = HeldData.of("g y", 4, g -> new double[] {g, 2 * g});

  private static void hierarchy(ModelRow row) {
    Expr theta = row.sampleBy("g", "theta", normal(row.sample("mu", normal(3, 2)), 1));
    row.observe(row.field("y"), normal(theta, 1));
  }

  /** Given the data, mu is normal with the mean 3 and the variance 4 / 9. */
  @Test
  void aKnownGroupIsShrunkAndANewOneHasTheGroupsSpread() {
    BayesFit fit = data.fit(PredictionTest::hierarchy);

    assertNormal(fit, data.row(fit, 0, 1), 1.5, 0.5 + 1.0 / 9);
    assertNormal(fit, data.row(fit, -1, 1), 3, 1 + 4.0 / 9);
  }

  @Test
  void thePriorIgnoresTheOutcomes() {
    BayesFit prior = data.fit(PredictionTest::hierarchy, PRIOR);

    assertNormal(prior, data.row(prior, 0, 1), 3, 5);
    assertThat(HeldData.only(prior, "theta").sd()).isCloseTo(Math.sqrt(5), errors(Math.sqrt(5)));
    double[][] theta = new SharedQuantities(prior).draws("theta");
    double[] gaps = theta[0].clone();
    Arrays.setAll(gaps, draw -> theta[0][draw] - theta[1][draw]);
    assertThat(DrawStatistics.of(gaps, 0.9).sd())
        .as("the groups share mu")
        .isCloseTo(Math.sqrt(2), errors(Math.sqrt(2)));
  }

  @Test
  void aFlatPriorHasNoDrawsAndNoNewGroups() {
    BayesFit fit = data.fit(PredictionTest::unpooled);

    assertThatThrownBy(() -> new Forecaster(fit).means(data.row(fit, -1, 0), 1))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("never saw the group '-1' of 'g'", "improper");
    assertThatThrownBy(() -> data.fit(PredictionTest::unpooled, PRIOR))
        .hasMessageContaining("The prior of 'theta' is improper");
  }

  @Test
  void aCategoricalOutcomeHasEachLabelsProbability() {
    HeldData labels = HeldData.of("y", 7, i -> new double[] {i < 5 ? 0 : 2});
    BayesFit fit =
        labels.fit(
            row ->
                row.observe(
                    row.field("y"), categorical(row.sample("p", dirichlet(vector(1, 1, 1))))));

    assertThat(new Forecaster(fit).means(labels.row(fit, 0), 3))
        .containsExactly(new double[] {0.6, 0.1, 0.3}, errors(0.15));
  }

  /** The rate is all but known, so a row's latent is gamma, and its count negative binomial. */
  @Test
  void aRowsLatentIsInferredFromItsOutcomeAndDrawnWithoutIt() {
    BayesFit fit =
        data.fit(
            row -> {
              Expr rate = row.sample("rate", gamma(3e8, 1e8));
              row.observe(row.field("y"), poisson(row.samplePerRow("z", gamma(2, 2)).times(rate)));
            });
    RowScore score = new RowScorer(fit).score(data.row(fit, 0, 4));

    assertThat(score.means()[0]).isCloseTo(6.0 / 5, within(1e-3));
    assertThat(score.deviations()[0]).isCloseTo(Math.sqrt(6) / 5, within(1e-3));
    assertThat(score.logDensity())
        .isCloseTo(Math.log(5 * Math.pow(0.4, 2) * Math.pow(0.6, 4)), within(1e-3));
    DrawStatistics count = new Forecaster(fit).forecasts(data.row(fit, 0, 4), 0.9).get(0).value();
    assertThat(count.mean()).isCloseTo(3, errors(2.2));
    assertThat(count.sd()).isCloseTo(Math.sqrt(7.5), errors(1.2 * Math.sqrt(7.5)));
  }

  private static void unpooled(ModelRow row) {
    row.observe(row.field("y"), normal(row.sampleBy("g", "theta", flat()), 1));
  }

  /**
   * The row's outcome is 1, and has the variance 1 about its mean. A 5% quantile has 2.1 times a
   * mean's error.
   */
  private static void assertNormal(
      BayesFit fit, LabelledRow row, double mean, double varianceOfMean) {
    Forecast forecast = new Forecaster(fit).forecasts(row, 0.9).get(0);
    double unsure = Math.sqrt(varianceOfMean);
    double whole = Math.sqrt(1 + varianceOfMean);
    assertThat(forecast.value().mean()).isCloseTo(mean, errors(unsure));
    assertThat(forecast.value().sd()).isCloseTo(whole, errors(whole));
    assertThat(forecast.value().upper()).isCloseTo(mean + QUANTILE * whole, errors(2.1 * whole));
    assertThat(forecast.expected().lower())
        .isCloseTo(mean - QUANTILE * unsure, errors(2.1 * unsure));
    double density =
        -Math.log(whole * Math.sqrt(2 * Math.PI)) - Math.pow((1 - mean) / whole, 2) / 2;
    assertThat(new RowScorer(fit).score(row).logDensity()).isCloseTo(density, errors(1.5));
  }

  /** Of a mean of 4,000 draws, of which antithetic pairs make half as many for an even function. */
  private static Offset<Double> errors(double deviation) {
    return within(MonteCarlo.STANDARD_ERRORS * deviation / Math.sqrt(2000));
  }
}
