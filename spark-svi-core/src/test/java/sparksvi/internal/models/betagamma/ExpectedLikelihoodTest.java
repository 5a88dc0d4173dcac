package sparksvi.internal.models.betagamma;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import sparksvi.Blocks;
import sparksvi.internal.family.Prior;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.model.DenseProduct;
import sparksvi.internal.models.betagamma.LogitSweeper.Logits;
import sparksvi.math.RandomStream;

/** The sweeps' derivatives, against finite differences of an expectation by quadrature. */
class ExpectedLikelihoodTest {
  private static final int ROWS = Kernels.PANEL + 2;
  private static final int COLUMNS = DenseProduct.STRIP + 4;
  private static final int WIDTH = 3;

  /** The most by which a cell's expected sigmoid, or its slope, is off. */
  private static final double CELL_ERROR = 0.004;

  private final RandomStream random = RandomStream.of(1);
  private final float[][] data = new float[ROWS][COLUMNS];
  private final Logits logits = Logits.start(new float[WIDTH], ROWS);
  private final WeightMoments weights =
      new WeightMoments(Tiles.allocate(COLUMNS * WIDTH), Tiles.allocate(COLUMNS * WIDTH));
  private final ExpectedLikelihood likelihood;

  ExpectedLikelihoodTest() {
    for (float[] row : data) {
      for (int column = 0; column < COLUMNS; column++) {
        row[column] = random.nextDouble() < 0.2 ? Float.NaN : random.nextInt(2);
      }
    }
    for (int i = 0; i < ROWS * WIDTH; i++) {
      logits.means()[i] = (float) random.nextGaussian();
      logits.variances()[i] = (float) random.nextDouble(0.2, 1);
    }
    for (int i = 0; i < COLUMNS * WIDTH; i++) {
      weights.means()[i] = (float) random.nextDouble(0.1, 1.5);
      weights.variances()[i] = (float) random.nextDouble(0.1, 0.5);
    }
    BetaGammaModel model =
        new BetaGammaModel(COLUMNS, WIDTH, Prior.gamma(1, 1), Prior.beta(1, 1), false);
    likelihood = new ExpectedLikelihood(model, weights, Kernels.best());
    likelihood.differentiate(Blocks.of(data), logits.means(), logits.variances(), true);
  }

  @ParameterizedTest
  @ValueSource(floats = {0, 0.5f, 3, 20, 200})
  void aCellsMomentsMatchQuadrature(float variance) {
    LogisticMoments moments = new LogisticMoments(Tiles.SIZE, Kernels.best());
    for (int mean = -40; mean <= 40; mean++) {
      float[] sigmoids = Tiles.tile();
      float[] slopes = Tiles.tile();
      sigmoids[0] = mean / 2f;
      slopes[0] = variance;
      moments.expect(sigmoids, slopes, 1);

      assertThat((double) sigmoids[0])
          .isCloseTo(expect(mean / 2.0, variance, l -> sigmoid(l)), within(CELL_ERROR));
      assertThat((double) slopes[0])
          .isPositive()
          .isCloseTo(
              expect(mean / 2.0, variance, l -> sigmoid(l) * sigmoid(-l)), within(CELL_ERROR));
    }
  }

  /** A normal's expectation changes with its variance by half of the expected curvature. */
  @ParameterizedTest
  @ValueSource(ints = {0, ROWS - 1})
  void theLogitsDerivativesMatchFiniteDifferences(int row) {
    for (int i = row * WIDTH; i < (row + 1) * WIDTH; i++) {
      assertThat((double) likelihood.gradient[i])
          .isCloseTo(slope(logits.means(), i, row, -1), within(CELL_ERROR * COLUMNS));
      assertThat((double) likelihood.curvature[i])
          .isCloseTo(-2 * slope(logits.variances(), i, row, -1), within(CELL_ERROR * COLUMNS));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, COLUMNS - 1})
  void theWeightsDerivativesMatchFiniteDifferences(int column) {
    ExpectedLikelihood.WeightSums sums = likelihood.weightSums();

    for (int i = column * WIDTH; i < (column + 1) * WIDTH; i++) {
      assertThat((double) sums.gradient()[i])
          .isCloseTo(slope(weights.means(), i, -1, column), within(CELL_ERROR * ROWS));
      assertThat((double) sums.curvature()[i])
          .isCloseTo(-2 * slope(weights.variances(), i, -1, column), within(CELL_ERROR * ROWS));
    }
  }

  /** Weights are positive, so the curvature is greatest where all the logits move together. */
  @Test
  void theBoundHoldsWhereTheDiagonalDoesNot() {
    double together = 0;
    for (int column = 0; column < COLUMNS; column++) {
      double sum = 0;
      for (int k = 0; k < WIDTH; k++) {
        sum += weights.means()[column * WIDTH + k];
      }
      double slope = expectInCell(0, column, l -> sigmoid(l) * sigmoid(-l));
      together += Float.isNaN(data[0][column]) ? 0 : slope * sum * sum;
    }
    float[] bound = likelihood.bound;
    float[] diagonal = likelihood.curvature;

    assertThat(together)
        .isGreaterThan(diagonal[0] + diagonal[1] + diagonal[2])
        .isLessThan(bound[0] + bound[1] + bound[2]);
  }

  private double slope(float[] values, int at, int row, int column) {
    float centre = values[at];
    float step = 1f / 64;
    values[at] = centre + step;
    double above = logLikelihood(row, column);
    values[at] = centre - step;
    double below = logLikelihood(row, column);
    values[at] = centre;
    return (above - below) / (2 * step);
  }

  /** Of one row or one column. The other is -1. */
  private double logLikelihood(int onlyRow, int onlyColumn) {
    double total = 0;
    for (int row = 0; row < ROWS; row++) {
      for (int column = 0; column < COLUMNS; column++) {
        float sign = 2 * data[row][column] - 1;
        if ((row == onlyRow || column == onlyColumn) && !Float.isNaN(sign)) {
          total += expectInCell(row, column, l -> Math.log(sigmoid(sign * l)));
        }
      }
    }
    return total;
  }

  private double expectInCell(int row, int column, DoubleUnaryOperator function) {
    double mean = 0;
    double variance = 0;
    for (int k = 0; k < WIDTH; k++) {
      double logit = logits.means()[row * WIDTH + k];
      double weight = weights.means()[column * WIDTH + k];
      mean += logit * weight;
      variance +=
          (logit * logit + logits.variances()[row * WIDTH + k])
                  * (weight * weight + weights.variances()[column * WIDTH + k])
              - logit * logit * weight * weight;
    }
    return expect(mean, variance, function);
  }

  private static double expect(double mean, double variance, DoubleUnaryOperator function) {
    double spacing = 0.05;
    double total = 0;
    for (int node = -120; node <= 120; node++) {
      double noise = node * spacing;
      total +=
          Math.exp(-noise * noise / 2) * function.applyAsDouble(mean + Math.sqrt(variance) * noise);
    }
    return total * spacing / Math.sqrt(2 * Math.PI);
  }

  private static double sigmoid(double logit) {
    return 1 / (1 + Math.exp(-logit));
  }
}
