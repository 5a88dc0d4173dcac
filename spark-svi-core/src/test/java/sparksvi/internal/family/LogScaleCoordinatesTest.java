package sparksvi.internal.family;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import sparksvi.MonteCarlo;
import sparksvi.internal.family.BatchEstimator.EstimatorKind;

/** Under the papers' recipe, ADVI's families move in their normal's log scale and location. */
class LogScaleCoordinatesTest {
  private static final Prior POSITIVE = Prior.gamma(0.1, 0.3);

  @Test
  void aLogNormal() {
    check(POSITIVE, LogScaleCoordinatesTest::ofLogNormal);
  }

  @Test
  void aLogitNormal() {
    check(
        Prior.beta(1, 1),
        p -> new double[] {0.5 * Math.log(1 / p[0] + 1 / p[1]), Math.log(p[0] / p[1])});
  }

  @Test
  void aLogNormalAtItsWidestKeepsItsLocation() {
    Tile tile = tile(new double[] {1, Math.exp(0.5)});
    Coordinates coordinates = coordinates(POSITIVE);
    coordinates.enter(tile);
    set(tile.gradient, 5, 0);
    coordinates.move(tile);

    assertThat(ofLogNormal(first(tile.parameters)))
        .containsExactly(new double[] {Math.log(2), 0}, within(1e-5));
  }

  /** {@code normal} takes the stored parameters to the log scale and the location. */
  private static void check(Prior prior, UnaryOperator<double[]> normal) {
    double[] stored = {0.7, 2.5};
    double[] before = normal.apply(stored);
    double[] inLogs =
        MonteCarlo.gradientOf(
            logs -> {
              double[] at = normal.apply(Arrays.stream(logs).map(Math::exp).toArray());
              return 3 * at[0] - 5 * at[1];
            },
            Arrays.stream(stored).map(Math::log).toArray());
    Tile tile = tile(stored);
    set(tile.gradient, inLogs[0], inLogs[1]);
    Coordinates coordinates = coordinates(prior);

    coordinates.enter(tile);
    assertThat(first(tile.gradient)).containsExactly(new double[] {3, -5}, within(1e-4));

    set(tile.gradient, -0.3, 0.4);
    coordinates.move(tile);
    assertThat(normal.apply(first(tile.parameters)))
        .containsExactly(new double[] {before[0] - 0.3, before[1] + 0.4}, within(1e-5));
  }

  private static double[] ofLogNormal(double[] stored) {
    return new double[] {-0.5 * Math.log(stored[0]), Math.log(stored[1]) - 0.5 / stored[0]};
  }

  private static Coordinates coordinates(Prior prior) {
    return prior.family(BatchEstimator.of(EstimatorKind.ADVI, 1)).paperCoordinates(0.03f);
  }

  private static Tile tile(double[] stored) {
    Tile tile = new Tile();
    tile.size = 1;
    set(tile.parameters, stored[0], stored[1]);
    return tile;
  }

  private static void set(float[][] pair, double one, double other) {
    pair[0][0] = (float) one;
    pair[1][0] = (float) other;
  }

  private static double[] first(float[][] pair) {
    return new double[] {pair[0][0], pair[1][0]};
  }
}
