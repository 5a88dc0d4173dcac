package sparksvi.internal.family;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static sparksvi.internal.kernel.SpecialFunctions.logGamma;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;
import sparksvi.MonteCarlo;
import sparksvi.family.Beta;
import sparksvi.family.Gamma;
import sparksvi.internal.family.BatchEstimator.EstimatorKind;
import sparksvi.internal.kernel.Tiles;

/** Each family's exact terms against double-precision ones, and their gradient by differences. */
class ExactTermsTest {
  private static final double[][] POINTS = {{0.05, 0.3}, {0.7, 2}, {6, 0.9}, {3000, 40}};

  @Test
  void gamma() {
    check(
        Prior.gamma(0.1, 0.3),
        EstimatorKind.PATHWISE,
        POINTS,
        p -> -Gamma.withMean(p[0], p[1]).klDivergence(new Gamma(0.1, 0.3)));
  }

  @Test
  void beta() {
    check(
        Prior.beta(2, 0.5),
        EstimatorKind.PATHWISE,
        POINTS,
        p -> -new Beta(p[0], p[1]).klDivergence(new Beta(2, 0.5)));
  }

  @Test
  void logNormal() {
    DoubleUnaryOperator logPrior = y -> 2 * Math.log(0.3) - logGamma(2) + 2 * y - 0.3 * Math.exp(y);
    check(
        Prior.gamma(2, 0.3),
        EstimatorKind.ADVI,
        POINTS,
        p -> byQuadrature(Math.log(p[1]) - 0.5 / p[0], 1 / p[0], logPrior));
  }

  @Test
  void logitNormal() {
    DoubleUnaryOperator logPrior = y -> Math.log(12) + 2 * y - 5 * Math.log1p(Math.exp(y));
    double[][] points = Arrays.copyOfRange(POINTS, 1, POINTS.length);
    check(
        Prior.beta(2, 3),
        EstimatorKind.ADVI,
        points,
        p -> byQuadrature(Math.log(p[0] / p[1]), 1 / p[0] + 1 / p[1], logPrior));
  }

  /** The entropy and expected log prior of a normal, on its own scale. */
  private static double byQuadrature(double mean, double variance, DoubleUnaryOperator logPrior) {
    double total = 0;
    for (int node = -1200; node <= 1200; node++) {
      double noise = node * 0.01;
      total +=
          Math.exp(-noise * noise / 2) * logPrior.applyAsDouble(mean + Math.sqrt(variance) * noise);
    }
    return total * 0.01 / Math.sqrt(2 * Math.PI) + 0.5 * Math.log(2 * Math.PI * Math.E * variance);
  }

  private static void check(
      Prior prior, EstimatorKind kind, double[][] points, ToDoubleFunction<double[]> exact) {
    BatchEstimator estimator = BatchEstimator.of(kind, 1);
    ExactTerms family = prior.family(estimator).exactTerms();
    for (double[] at : points) {
      Tile tile = new Tile();
      tile.size = 1;
      tile.parameters[0][0] = (float) at[0];
      tile.parameters[1][0] = (float) at[1];
      float[] value = Tiles.tile();
      family.elbo(tile, value);
      family.addGradient(tile);
      assertThat((double) value[0]).isCloseTo(exact.applyAsDouble(at), within(2e-4));
      double[] gradient =
          MonteCarlo.gradientOf(
              logs -> exact.applyAsDouble(Arrays.stream(logs).map(Math::exp).toArray()),
              Arrays.stream(at).map(Math::log).toArray());
      assertThat(new double[] {tile.gradient[0][0], tile.gradient[1][0]})
          .containsExactly(gradient, within(5e-4));
    }
  }
}
