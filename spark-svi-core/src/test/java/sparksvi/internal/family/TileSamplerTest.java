package sparksvi.internal.family;

import static sparksvi.internal.kernel.SpecialFunctions.logGamma;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import sparksvi.MonteCarlo;
import sparksvi.internal.family.BatchEstimator.EstimatorKind;
import sparksvi.internal.kernel.SpecialFunctions;
import sparksvi.internal.kernel.Tiles;

/** Each estimator's mean gradient, with respect to log parameters, against a closed form. */
class TileSamplerTest {
  private static final int DRAWS = 100 * Tiles.SIZE;

  static Stream<BatchEstimator> estimators() {
    return Stream.concat(
        Arrays.stream(EstimatorKind.values()).map(kind -> BatchEstimator.of(kind, 1)),
        Stream.of(
            new BatchEstimator(EstimatorKind.RSVI, 1, 1, true, false),
            new BatchEstimator(EstimatorKind.ADVI, 4, 4, true, true)));
  }

  @ParameterizedTest
  @MethodSource("estimators")
  void positiveLatents(BatchEstimator estimator) {
    ToDoubleFunction<double[]> meanRoot =
        p ->
            estimator.transformsNormals()
                ? Math.sqrt(p[1]) * Math.exp(-1 / (8 * p[0]))
                : Math.sqrt(p[1] / p[0]) * Math.exp(logGamma(p[0] + 0.5) - logGamma(p[0]));
    for (double[] at : new double[][] {{0.1, 0.01}, {2, 3}, {500, 40}}) {
      check(estimator, Prior.gamma(1, 1), at, Math::sqrt, z -> 0.5 / Math.sqrt(z), meanRoot);
    }
  }

  @ParameterizedTest
  @MethodSource("estimators")
  void unitLatents(BatchEstimator estimator) {
    ToDoubleFunction<double[]> meanSquare =
        p ->
            estimator.transformsNormals()
                ? Math.pow(Math.log(p[0] / p[1]) + 1, 2) + 1 / p[0] + 1 / p[1]
                : Math.pow(SpecialFunctions.digamma(p[0]) - SpecialFunctions.digamma(p[1]) + 1, 2)
                    + SpecialFunctions.trigamma(p[0])
                    + SpecialFunctions.trigamma(p[1]);
    for (double[] at : new double[][] {{0.3, 0.5}, {2, 5}, {400, 100}}) {
      check(
          estimator,
          Prior.beta(1, 1),
          at,
          logit -> (logit + 1) * (logit + 1),
          logit -> 2 * (logit + 1),
          meanSquare);
    }
  }

  private static void check(
      BatchEstimator estimator,
      Prior prior,
      double[] at,
      DoubleUnaryOperator function,
      DoubleUnaryOperator slope,
      ToDoubleFunction<double[]> expectation) {
    TileSampler sampler = prior.family(estimator).sampler();
    Tile tile = new Tile();
    tile.size = Tiles.SIZE;
    Arrays.fill(tile.parameters[0], (float) at[0]);
    Arrays.fill(tile.parameters[1], (float) at[1]);
    Arrays.setAll(tile.positions, i -> i);
    double baseline = expectation.applyAsDouble(at);
    int[] next = {0};
    MonteCarlo gradient =
        MonteCarlo.of(
            estimator.antithetic() ? DRAWS / 10 : DRAWS,
            () -> {
              int i = next[0] % Tiles.SIZE;
              for (int draw = 0; i == 0 && draw < estimator.draws(); draw++) {
                sampler.draw(tile, next[0], draw);
              }
              next[0]++;
              double value = function.applyAsDouble(tile.value[i]) - baseline;
              return IntStream.range(0, 2)
                  .mapToDouble(
                      p ->
                          slope.applyAsDouble(tile.value[i]) * tile.velocity[p][i]
                              + value * tile.correction[p][i])
                  .toArray();
            });
    double[] logs = Arrays.stream(at).map(Math::log).toArray();
    gradient.assertMean(
        MonteCarlo.gradientOf(
            x -> expectation.applyAsDouble(Arrays.stream(x).map(Math::exp).toArray()), logs));
  }
}
