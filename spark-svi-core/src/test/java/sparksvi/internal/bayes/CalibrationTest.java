package sparksvi.internal.bayes;

import static org.assertj.core.api.Assertions.assertThat;
import static sparksvi.model.Distribution.bernoulli;
import static sparksvi.model.Distribution.halfNormal;
import static sparksvi.model.Distribution.normal;
import static sparksvi.model.Functions.sigmoid;

import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import sparksvi.internal.arrow.NormalDraws;
import sparksvi.math.RandomStream;
import sparksvi.model.Expr;
import sparksvi.model.ModelRow;

/**
 * Over data sets drawn from a model's prior, an exact 90% interval covers the truth 90% of the
 * time.
 */
@Tag("full")
class CalibrationTest {
  private static final int DATA_SETS = 200;
  private static final int GROUPS = 15;
  private static final int ROWS = 180;

  private static void model(ModelRow row) {
    Expr beta = row.sample("beta", normal(0, 1), 2);
    Expr effect = row.sampleBy("g", "effect", normal(0, row.sample("spread", halfNormal(1))));
    row.observe(
        row.field("y"),
        bernoulli(sigmoid(beta.get(0).plus(beta.get(1).times(row.field("x"))).plus(effect))));
  }

  /** For the spread the bounds are 2.4 standard errors, which 2% of seeds would fail by chance. */
  @Test
  void intervalsOfAHierarchicalLogisticRegressionCoverTheTruth() {
    Map<String, DoubleSummaryStatistics> covered = new TreeMap<>();
    int doubted = 0;
    for (int seed = 0; seed < DATA_SETS; seed++) {
      RandomStream random = RandomStream.of(seed);
      double[] beta = NormalDraws.of(2, random);
      double spread = Math.abs(random.nextGaussian());
      double[] effects =
          random.doubles(GROUPS).map(unused -> spread * random.nextGaussian()).toArray();
      HeldData data =
          HeldData.of(
              "g x y",
              ROWS,
              i -> {
                double x = 1 + random.nextGaussian();
                double logit = beta[0] + beta[1] * x + effects[i % GROUPS];
                return new double[] {
                  i % GROUPS, x, random.nextOpenUniform() < 1 / (1 + Math.exp(-logit)) ? 1 : 0
                };
              });
      BayesFit fit = data.fit(CalibrationTest::model);
      doubted += fit.diagnosis().doubts().isEmpty() ? 0 : 1;
      Map.of("beta", beta, "effect", effects, "spread", new double[] {spread})
          .forEach(
              (name, truth) -> {
                List<DrawStatistics> found = HeldData.summary(fit, name);
                for (int k = 0; k < truth.length; k++) {
                  boolean covers =
                      found.get(k).lower() <= truth[k] && truth[k] <= found.get(k).upper();
                  covered
                      .computeIfAbsent(name, unused -> new DoubleSummaryStatistics())
                      .accept(covers ? 1 : 0);
                }
              });
    }
    covered.forEach(
        (name, shares) -> System.out.println(name + " is covered in " + shares.getAverage()));
    System.out.println(doubted + " fits are in doubt");

    assertThat(covered.values())
        .hasSize(3)
        .allSatisfy(shares -> assertThat(shares.getAverage()).isBetween(0.85, 0.95));
    assertThat(doubted).isLessThan(DATA_SETS / 20);
  }
}
