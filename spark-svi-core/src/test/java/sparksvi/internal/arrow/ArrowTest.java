package sparksvi.internal.arrow;

import static org.assertj.core.api.Assertions.assertThat;
import static sparksvi.Arrows.dense;
import static sparksvi.Arrows.random;
import static sparksvi.Differences.assertClose;

import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import sparksvi.Arrows;
import sparksvi.MonteCarlo;
import sparksvi.internal.arrow.Extent.Tier;
import sparksvi.math.RandomStream;

/** The factors and products against Commons Math's dense algebra. */
class ArrowTest {
  private static final Extent CROSSED =
      new Extent(
          2,
          List.of(flat(1, 2), flat(2, 2), flat(1, 3), new Tier(1, 3, 0, new int[] {1, 0, 1})),
          true);

  private final RandomStream random = RandomStream.of(5);

  static Stream<Extent> extents() {
    Tier parent = new Tier(2, 2, -1, new int[0]);
    Tier child = new Tier(1, 3, 0, new int[] {1, 0, 1});
    Tier grandchild = new Tier(2, 2, 2, new int[] {2, 1});
    return Stream.of(
        square(1),
        square(6),
        new Extent(0, List.of(flat(2, 3)), false),
        new Extent(3, List.of(flat(1, 4)), false),
        new Extent(5, List.of(flat(3, 2)), false),
        new Extent(2, List.of(parent, flat(1, 2), child, grandchild), false));
  }

  private static Extent square(int size) {
    return new Extent(size, List.of(), false);
  }

  private static Tier flat(int width, int levels) {
    return new Tier(width, levels, -1, new int[0]);
  }

  @ParameterizedTest
  @MethodSource("extents")
  void arrowsMatchDenseAlgebra(Extent extent) {
    int head = extent.head();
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
    // With 470 means in all, the false-alarm rate is 1 in 2,500.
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

  @Test
  void aMarginalIsTheInverseOfPartOfTheInverse() {
    List<Tier> tiers = List.of(flat(2, 2), flat(1, 3), new Tier(1, 3, 0, new int[] {1, 0, 1}));
    Arrow matrix = random(new Extent(2, tiers, false), random);
    RealMatrix covariance = MatrixUtils.inverse(dense(matrix)).getSubMatrix(0, 5, 0, 5);

    assertSame(
        Elimination.marginal(matrix, new Extent(2, tiers.subList(0, 1), false)),
        MatrixUtils.inverse(covariance));
  }

  /** The shafts are independent if the entries between any two are C(j) H^-1 C(k)'. */
  @Test
  void crossedShaftsAreIndependentOnceTheHeadIsIntegratedOut() {
    Arrow matrix = random(CROSSED, random);
    RealMatrix completed = dense(matrix);
    RealMatrix columns = completed.getSubMatrix(0, CROSSED.size() - 1, 0, 1);
    RealMatrix throughHead =
        columns
            .multiply(MatrixUtils.inverse(completed.getSubMatrix(0, 1, 0, 1)))
            .multiply(columns.transpose());
    forEachApart((i, j) -> completed.setEntry(i, j, throughHead.getEntry(i, j)));
    RealMatrix inverse = MatrixUtils.inverse(completed);
    double[] b = NormalDraws.of(CROSSED.size(), random);

    ArrowFactor factor = new ArrowFactor(matrix);
    forEachApart((i, j) -> assertClose("covariance", inverse.getEntry(i, j), 0, 1e-12));
    double determinant = new LUDecomposition(completed).getDeterminant();
    assertClose("log determinant", factor.logDeterminant(), Math.log(determinant), 1e-12);
    assertSame(factor.solve(b), inverse.operate(b));
    assertSame(factor.covariance(), inverse);
  }

  @ParameterizedTest
  @CsvSource({"0.1,true", "10,false"})
  void conjugateGradientsSolveWithTheEntriesBetweenShafts(double strength, boolean isDefinite) {
    Arrow matrix = random(CROSSED, random);
    RealMatrix whole = dense(matrix);
    Crossings crossings = new Crossings();
    forEachApart(
        (i, j) -> {
          double value = strength * random.nextGaussian();
          crossings.add(new int[] {i}, new int[] {j}, CROSSED.size(), new double[] {value}, 1);
          whole.addToEntry(i, j, value);
          whole.addToEntry(j, i, value);
        });
    double[][] sides = {NormalDraws.of(CROSSED.size(), random), new double[CROSSED.size()]};
    double[][] starts = {NormalDraws.of(CROSSED.size(), random), sides[0]};

    List<CrossedSystem.Solved> solved =
        new CrossedSystem(matrix, new ArrowFactor(matrix), List.of(crossings))
            .solve(sides, starts, new double[] {1e-26, 1e-26});
    assertThat(solved.get(0).isDefinite()).isEqualTo(isDefinite);
    for (int k = 0; k < sides.length && isDefinite; k++) {
      assertSame(whole.operate(solved.get(k).x()), sides[k]);
    }
  }

  private static void forEachApart(BiConsumer<Integer, Integer> action) {
    int size = CROSSED.size();
    IntStream.range(0, size * size)
        .filter(k -> CROSSED.areApart(k / size, k % size))
        .forEach(k -> action.accept(k / size, k % size));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 4, 9})
  void choleskyMatchesDenseAlgebra(int size) {
    Arrow matrix = random(square(size), random);
    Cholesky factor = new Cholesky(matrix.head());
    RealMatrix lower = lower(factor);
    double[] b = NormalDraws.of(size, random);
    assertSame(matrix, lower.multiply(lower.transpose()));
    assertSame(lower.operate(factor.solveLower(b)), b);
    assertSame(lower.preMultiply(factor.solveUpper(b)), b);
    assertSame(factor.transposeTimes(b), lower.preMultiply(b));
    Cholesky middle = new Cholesky(random(matrix.extent(), random).head());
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
    assertSame(Arrow.diagonal(square(3), 20), draws.transpose().multiply(draws));
    assertSame(draws.getRow(7), draws.getRowVector(6).mapMultiply(-1).toArray());
  }

  private static RealMatrix lower(Cholesky factor) {
    double[][] rows = new double[factor.size()][];
    Arrays.setAll(rows, row -> Arrays.copyOf(factor.row(row), rows.length));
    return MatrixUtils.createRealMatrix(rows);
  }

  private static void assertSame(Arrow actual, RealMatrix expected) {
    int size = actual.extent().size();
    for (int k = 0; k < size * size; k++) {
      if (Arrows.has(actual.extent(), k / size, k % size)) {
        assertClose(
            "entry " + k,
            actual.get(k / size, k % size),
            expected.getEntry(k / size, k % size),
            1e-12);
      }
    }
  }

  private static void assertSame(double[] actual, double[] expected) {
    assertThat(actual).hasSameSizeAs(expected);
    for (int k = 0; k < actual.length; k++) {
      assertClose("element " + k, actual[k], expected[k], 1e-12);
    }
  }
}
