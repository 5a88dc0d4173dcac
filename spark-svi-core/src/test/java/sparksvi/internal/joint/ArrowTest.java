package sparksvi.internal.joint;

import static org.assertj.core.api.Assertions.assertThat;
import static sparksvi.Differences.assertClose;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import sparksvi.Differences;
import sparksvi.MonteCarlo;
import sparksvi.math.RandomStream;

/** The factors and products against Commons Math's dense algebra. */
class ArrowTest {
  private final RandomStream random = RandomStream.of(5);

  /** Its diagonal dominates, so it is positive definite. */
  static Arrow random(Arrow.Extent extent, RandomStream random) {
    Arrow matrix = Arrow.diagonal(extent, 1);
    matrix.forEach(
        (row, column, index) -> {
          double value = random.nextGaussian();
          matrix.entries()[index] += value;
          matrix.entries()[extent.index(row, row)] += Math.abs(value);
          matrix.entries()[extent.index(column, column)] += Math.abs(value);
        });
    return matrix;
  }

  static RealMatrix dense(Arrow matrix) {
    int size = matrix.extent().size();
    double[][] entries = new double[size][size];
    for (int i = 0; i < size * size; i++) {
      entries[i / size][i % size] = Differences.entry(matrix, i / size, i % size);
    }
    return MatrixUtils.createRealMatrix(entries);
  }

  @ParameterizedTest
  @CsvSource({"1,0,0", "6,0,0", "0,2,3", "3,1,4", "5,3,2"})
  void arrowsMatchDenseAlgebra(int head, int width, int levels) {
    Arrow.Extent extent = new Arrow.Extent(head, width, levels);
    int size = extent.size();
    Arrow matrix = random(extent, random);
    Arrow other = random(extent, random);
    RealMatrix dense = dense(matrix);
    RealMatrix inverse = MatrixUtils.inverse(dense);
    double[] b = NormalDraws.of(size, random);
    assertSame(matrix.times(b), dense.operate(b));
    assertClose("trace", matrix.traceWith(other), dense.multiply(dense(other)).getTrace(), 1e-12);
    assertSame(
        matrix.toward(other, 0.25), dense.scalarMultiply(3).add(dense(other)).scalarMultiply(0.25));
    if (head > 1) {
      assertSame(matrix.without(2), dense.getSubMatrix(2, size - 1, 2, size - 1));
    }

    ArrowFactor factor = new ArrowFactor(matrix);
    assertThat(factor.isDamped()).isFalse();
    double determinant = new LUDecomposition(dense).getDeterminant();
    assertClose("log determinant", factor.logDeterminant(), Math.log(determinant), 1e-12);
    assertSame(factor.solve(b), inverse.operate(b));
    assertSame(factor.covariance(), inverse);
    // With 230 means in all, the false-alarm rate is 1 in 5,000.
    MonteCarlo.of(
            5000,
            () -> {
              double[] x = factor.draw(random);
              return IntStream.range(0, size * size)
                  .mapToDouble(k -> x[k / size] * x[k % size])
                  .toArray();
            })
        .assertMean(Arrays.stream(inverse.getData()).flatMapToDouble(Arrays::stream).toArray());
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 4, 9})
  void choleskyMatchesDenseAlgebra(int size) {
    Arrow matrix = random(new Arrow.Extent(size, 0, 0), random);
    Cholesky factor = new Cholesky(matrix.square(0, size));
    RealMatrix lower = lower(factor);
    double[] b = NormalDraws.of(size, random);
    assertSame(matrix, lower.multiply(lower.transpose()));
    assertSame(lower.operate(factor.solveLower(b)), b);
    assertSame(lower.preMultiply(factor.solveUpper(b)), b);
    assertSame(factor.transposeTimes(b), lower.preMultiply(b));
    Cholesky middle = new Cholesky(random(matrix.extent(), random).square(0, size));
    assertThat(lower(factor.times(middle)).subtract(lower.multiply(lower(middle))).getNorm())
        .isLessThan(1e-12);
  }

  @Test
  void dampingGivesAnAscentThatIgnoresUnits() {
    for (double[] entries : new double[][] {{1, 2, 1}, {-1, 0.5, 3}, {1, 1, 1}, {1, 1e6, 1}}) {
      double unit = 1 << 20;
      Cholesky plain = new Cholesky(new double[][] {{entries[0]}, {entries[1], entries[2]}});
      Cholesky scaled =
          new Cholesky(
              new double[][] {{entries[0]}, {entries[1] * unit, entries[2] * unit * unit}});
      double[] step = plain.solve(new double[] {1, -2});
      double[] scaledStep = scaled.solve(new double[] {1, -2 * unit});
      assertThat(plain.isDamped()).isTrue();
      assertThat(step[0] - 2 * step[1]).isPositive().isFinite();
      assertSame(new double[] {scaledStep[0], scaledStep[1] * unit}, step);
    }
  }

  @Test
  void pairedDrawsAreExactlyWhite() {
    RealMatrix draws = MatrixUtils.createRealMatrix(NormalDraws.paired(20, 3, random));
    assertSame(Arrow.diagonal(new Arrow.Extent(3, 0, 0), 20), draws.transpose().multiply(draws));
    assertSame(draws.getRow(7), draws.getRowVector(6).mapMultiply(-1).toArray());
  }

  private static RealMatrix lower(Cholesky factor) {
    double[][] rows = new double[factor.size()][];
    Arrays.setAll(rows, row -> Arrays.copyOf(factor.row(row), rows.length));
    return MatrixUtils.createRealMatrix(rows);
  }

  private static void assertSame(Arrow actual, RealMatrix expected) {
    actual.forEach(
        (i, j, index) ->
            assertClose(i + "," + j, actual.get(j, i), expected.getEntry(i, j), 1e-12));
  }

  private static void assertSame(double[] actual, double[] expected) {
    assertThat(actual).hasSameSizeAs(expected);
    for (int k = 0; k < actual.length; k++) {
      assertClose("element " + k, actual[k], expected[k], 1e-12);
    }
  }
}
