package sparksvi.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.commons.statistics.distribution.BinomialDistribution;
import org.apache.commons.statistics.distribution.GammaDistribution;
import org.apache.commons.statistics.distribution.PoissonDistribution;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import sparksvi.LocalSpark;
import sparksvi.math.RandomStream;

/** Rows in shops, with a response of each family. Every seed has the same shops. */
final class PlantedGroups {
  static final int SHOPS = 25;
  static final double SIGMA = 0.5;
  static final double DISPERSION = 2;

  /** What all the responses share. */
  static final Map<String, Double> SHARED =
      Map.of("(Intercept)", 0.4, "x", 0.7, "kindb", -0.8, "sd(1|shop)", 0.6);

  /** Only y has slopes by shop. */
  static final double SLOPE_SPREAD = 0.4;

  static final double CORRELATION = 0.6;

  private PlantedGroups() {}

  /** A shop's intercept and slope. */
  static double[] effects(int shop) {
    RandomStream random = RandomStream.of(7, shop);
    double first = random.nextGaussian();
    double second =
        CORRELATION * first + Math.sqrt(1 - CORRELATION * CORRELATION) * random.nextGaussian();
    return new double[] {0.6 * first, SLOPE_SPREAD * second};
  }

  static Dataset<Row> rows(int count, long seed) {
    RandomStream random = RandomStream.of(seed);
    List<Row> rows = new ArrayList<>();
    for (int row = 0; row < count; row++) {
      int shop = row % SHOPS;
      double x = 0.5 + random.nextGaussian();
      boolean isB = random.nextBoolean();
      int n = 1 + random.nextInt(4);
      double eta = 0.4 + 0.7 * x + (isB ? -0.8 : 0) + effects(shop)[0];
      double chance = 1 / (1 + Math.exp(-eta));
      double frailty =
          GammaDistribution.of(DISPERSION, 1 / DISPERSION)
              .inverseCumulativeProbability(random.nextOpenUniform());
      rows.add(
          RowFactory.create(
              shop,
              x,
              isB ? "b" : "a",
              n,
              eta + effects(shop)[1] * x + SIGMA * random.nextGaussian(),
              eta + SIGMA * random.nextGaussian() / Math.sqrt(n),
              random.nextDouble() < chance ? "yes" : "No",
              BinomialDistribution.of(n, chance)
                  .inverseCumulativeProbability(random.nextOpenUniform()),
              poisson(n * Math.exp(eta), random),
              poisson(frailty * Math.exp(eta), random)));
    }
    StructType schema =
        StructType.fromDDL(
            "shop int, x double, kind string, n int, y double, average double, answer string,"
                + " wins int, visits int, claims int");
    return LocalSpark.session().createDataFrame(rows, schema);
  }

  /** Four deviations fail by chance once in 16,000 numbers. The priors alone are far wider. */
  static void assertFinds(FittedMixedModel model, Map<String, Double> planted) {
    assertThat(model.diagnostics().warnings()).isEmpty();
    planted.forEach(
        (name, truth) -> {
          Estimate found = model.estimate(name);
          assertThat(found.mean()).as(name).isCloseTo(truth, within(4 * found.sd()));
          assertThat(found.sd()).as(name).isLessThan(0.5 * Math.abs(truth));
        });
  }

  /** Each summary has a Monte Carlo error of up to 0.05 deviations. */
  static void assertAgrees(Estimate found, Estimate expected, double factor) {
    double deviation = Math.abs(factor) * expected.sd();
    assertThat(found.mean())
        .as(found.name())
        .isCloseTo(factor * expected.mean(), within(0.2 * deviation));
    assertThat(found.sd()).as(found.name()).isCloseTo(deviation, within(0.12 * deviation));
  }

  private static int poisson(double rate, RandomStream random) {
    return PoissonDistribution.of(rate).inverseCumulativeProbability(random.nextOpenUniform());
  }
}
