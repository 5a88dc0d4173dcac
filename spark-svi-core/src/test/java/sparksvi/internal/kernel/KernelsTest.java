package sparksvi.internal.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import sparksvi.Oracle;
import sparksvi.internal.kernel.Kernels.Slice;
import sparksvi.math.RandomStream;

/** The vector kernels against the scalar ones, and both against independent answers. */
class KernelsTest {
  private static final float LEFT_OUT = 1.1f;

  private static final Kernels VECTOR = Kernels.best();
  private static final Kernels SCALAR = Kernels.scalar();
  private static final int[] LENGTHS = {1, 3, 7, 8, 9, 15, 16, 17, 31, 33, 100, 1023, 1024};

  private interface Run {
    float[] on(Kernels kernels, int n);
  }

  @Test
  void theVectorPathIsWhatRuns() {
    assertThat(VECTOR.isVector()).isTrue();
  }

  @Test
  void uniformsAreIdentical() {
    int[] positions = RandomStream.of(1).ints(Tiles.SIZE).toArray();
    agree(
        0,
        0,
        (kernels, n) -> filled(out -> kernels.uniform(0x1234_5678_9abc_defL, positions, out, n)));
  }

  @Test
  void logAndExpKeepTheirErrorBounds() {
    agree(2e-7, 0, (kernels, n) -> filled(out -> kernels.log(logSpread(1e-37, 1e38), out, n)));
    agree(2e-7, 0, (kernels, n) -> filled(out -> kernels.log(spread(0.5, 2), out, n)));
    agree(2e-7, 0, (kernels, n) -> filled(out -> kernels.exp(spread(-100, 100), out, n)));
  }

  @Test
  void elementWiseKernelsAgree() {
    agree(5e-7, 0, (kernels, n) -> filled(out -> kernels.sigmoid(spread(-50, 50), out, n)));
    agree(
        0,
        2e-6,
        (kernels, n) -> filled(out -> kernels.trigammaExcess(logSpread(1e-3, 1e9), out, n)));
    agree(
        0,
        2e-6,
        (kernels, n) -> filled(out -> kernels.boxMuller(logSpread(1e-7, 1), spread(0, 1), out, n)));
  }

  @Test
  void gammaProposalsAgree() {
    float[] d = logSpread(0.67, 1e9);
    float[] noise = spread(-1.5, 5);
    agree(
        1e-6,
        1e-6,
        (kernels, n) -> filled(out -> kernels.gammaProposal(d, noise, out, Tiles.tile(), n)));
    agree(
        1e-4,
        1e-4,
        (kernels, n) -> filled(out -> kernels.gammaProposal(d, noise, Tiles.tile(), out, n)));
  }

  @Test
  void theAdaptiveStepFollowsItsFormulaAndSurvivesBadGradients() {
    for (Kernels kernels : List.of(VECTOR, SCALAR)) {
      float[] gradient = Arrays.copyOf(new float[] {3, Float.NaN, Float.NEGATIVE_INFINITY}, 16);
      float[] meanSquare = Arrays.copyOf(new float[] {4, 4, 4}, 16);
      float[] divisor = new float[16];
      kernels.adaptiveStep(gradient, meanSquare, 0.1f, 1, divisor, 3);
      assertThat(gradient).startsWith(3, 0, -Kernels.MAX_GRADIENT);
      assertThat(meanSquare[0]).isCloseTo(4.5f, within(1e-6f));
      assertThat(divisor[0]).isCloseTo((float) (1 / (1 + Math.sqrt(4.5))), within(1e-7f));
      assertThat(gradient[2] * divisor[2]).isCloseTo((float) -Math.sqrt(10), within(1e-5f));
    }
  }

  @Test
  void theFastGammaDerivativeMatchesTheReferenceValues() {
    for (Kernels kernels : List.of(VECTOR, SCALAR)) {
      double worst =
          Oracle.GAMMA_PATHWISE.worstRelativeError(
              2, row -> fastDerivative(kernels, row[0], row[1]));

      assertThat(worst).isLessThan(2e-4);
    }
  }

  @Test
  void theFastGammaDerivativeHoldsBeyondTheReferenceShapes() {
    for (double shape : new double[] {1e6, 1e7, 1e9}) {
      for (double deviations = -6; deviations <= 6; deviations += 0.5) {
        // Here log g is normal about digamma(shape), and the derivative is 1 / shape to first
        // order.
        double gap = deviations / Math.sqrt(shape);
        assertThat(shape * fastDerivative(VECTOR, shape, Math.log(shape) + gap))
            .isCloseTo(1 - gap / 2, within(1e-5));
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"1,1,1", "5,3,17", "6,100,64", "7,33,31", "13,64,33", "96,15,48"})
  void denseProductsMatchTheDefinition(int rows, int depth, int width) {
    RandomStream random = RandomStream.of(2);
    float[] a = normals(random, 3 + rows * (depth + 2));
    float[] b = normals(random, 5 + depth * Kernels.PANEL);
    float[] start = normals(random, 7 + rows * Kernels.PANEL);
    for (Kernels kernels : List.of(VECTOR, SCALAR)) {
      float[] c = start.clone();
      kernels.multiplyAdd(
          new Slice(a, 3), depth + 2, new Slice(b, 5), new Slice(c, 7), rows, depth, width);
      for (int cell = 0; cell < rows * width; cell++) {
        int at = 7 + cell / width * Kernels.PANEL + cell % width;
        double expected = start[at];
        for (int p = 0; p < depth; p++) {
          expected +=
              a[3 + cell / width * (depth + 2) + p] * b[5 + p * Kernels.PANEL + cell % width];
        }
        assertThat((double) c[at]).isCloseTo(expected, within(1e-6 * depth));
      }
    }
  }

  /** At a spread of 0 every sigmoid is a half, which makes the smallest product. */
  @ParameterizedTest
  @CsvSource({"1,1", "96,3", "96,200", "120,0"})
  void bernoulliSumsMatchTheDefinition(int count, float spread) {
    RandomStream random = RandomStream.of(4);
    float[] logits = normals(random, 5 + count * Kernels.PANEL);
    float[] slopes = new float[logits.length];
    double[] expected = new double[Kernels.PANEL];
    for (int i = 5; i < logits.length; i++) {
      logits[i] *= spread;
      slopes[i] = (float) (random.nextInt(2) - 1 / (1 + Math.exp(-logits[i])));
      expected[(i - 5) % Kernels.PANEL] -=
          Math.max(logits[i], 0) + Math.log1p(Math.exp(-Math.abs(logits[i])));
    }
    for (Kernels kernels : List.of(VECTOR, SCALAR)) {
      float[] sums = filled(out -> kernels.bernoulliSums(new Slice(logits, 5), slopes, count, out));
      for (int lane = 0; lane < Kernels.PANEL; lane++) {
        assertThat((double) sums[lane])
            .isCloseTo(expected[lane], within(2e-7 * count - 1e-6 * expected[lane]));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 7, 16, 17, 100})
  void sparseProductsAgree(int width) {
    RandomStream random = RandomStream.of(3);
    int stride = Tiles.padded(width);
    float[] padded = normals(random, 20 * stride);
    for (int i = 0; i < padded.length; i++) {
      padded[i] *= i % stride < width ? 1 : 0;
    }
    float[] packed = normals(random, 200 * width + 16);
    float[] scales = normals(random, Tiles.SIZE);
    int[] paddedAt = random.ints(Tiles.SIZE, 0, 20).map(row -> row * stride).toArray();
    int[] packedAt =
        random.ints(Tiles.SIZE, 0, 200).sorted().map(column -> column * width).toArray();
    agree(
        0,
        1e-6 * width,
        (kernels, n) ->
            filled(out -> kernels.sparseDots(padded, paddedAt, packed, packedAt, width, out, n)));
    for (int n : LENGTHS) {
      float[] byVector = packed.clone();
      float[] byScalar = packed.clone();
      VECTOR.sparseAdd(scales, padded, paddedAt, byVector, packedAt, width, n);
      SCALAR.sparseAdd(scales, padded, paddedAt, byScalar, packedAt, width, n);
      assertThat(byVector).containsExactly(byScalar, within(1e-5f));
    }
  }

  /** The blocks are too many to hold back at once, and the matrix has several ranges. */
  @ParameterizedTest
  @ValueSource(ints = {0, 3, 5000, 40_000})
  void deferredAddsGiveTheBitsOfImmediateOnes(int entries) {
    int width = 20;
    int stride = Tiles.padded(width);
    int columns = 4000;
    RandomStream random = RandomStream.of(6);
    float[] immediate = Tiles.allocate(columns * width);
    float[] matrix = immediate.clone();
    DeferredAdds deferred = new DeferredAdds(matrix, width, 8 * stride, VECTOR);
    for (int block = 0; block < 20; block++) {
      float[] rows = normals(random, 8 * stride);
      for (int row = 0; row < 8; row++) {
        Arrays.fill(rows, row * stride + width, (row + 1) * stride, 0);
      }
      float[] scales = normals(random, entries);
      int[] fromAt = random.ints(entries, 0, 8).map(row -> row * stride).toArray();
      int[] toAt = random.ints(entries, 0, columns).sorted().map(at -> at * width).toArray();
      VECTOR.sparseAdd(scales, rows, fromAt, immediate, toAt, width, entries);
      deferred.startBlock(rows);
      deferred.add(scales, fromAt, toAt, entries);
    }
    deferred.flush();

    assertThat(Arrays.mismatch(matrix, immediate)).isEqualTo(-1);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 7, 16, 17, 64, 65, 100})
  void rowKernelsAgree(int width) {
    RandomStream random = RandomStream.of(4);
    float[] row = RowKernels.newRow(width);
    System.arraycopy(normals(random, width), 0, row, 0, width);
    float[] matrix = normals(random, 200 * width + 16);
    float[] scales = normals(random, RowKernels.RUN);
    RowKernels.EntryRun run = new RowKernels.EntryRun();
    Arrays.setAll(run.at, entry -> (199 - entry * 3 / 2) * width);
    for (int size : new int[] {0, 1, 9, RowKernels.RUN}) {
      run.size = size;
      List<List<float[]>> results = new ArrayList<>();
      for (Kernels kernels : List.of(VECTOR, SCALAR)) {
        float[] dots = new float[RowKernels.RUN];
        float[] gathered = row.clone();
        kernels.rows(width).dots(row, matrix, run, dots);
        kernels.rows(width).addToRow(scales, matrix, run, gathered);
        results.add(List.of(dots, Arrays.copyOf(gathered, width)));
      }
      for (int i = 0; i < 2; i++) {
        assertThat(results.get(0).get(i)).containsExactly(results.get(1).get(i), within(1e-4f));
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"1,1", "7,0", "7,1", "16,1", "17,1", "100,0", "100,1"})
  void collapsedSharesSolveTheirEquation(int width, float columnsSaw) {
    RandomStream random = RandomStream.of(5);
    int stride = Tiles.padded(width);
    double error = 0;
    double errorOfLeavingIn = 0;
    for (int trial = 0; trial < 20; trial++) {
      float[] scale = new float[stride];
      float[] row = new float[stride];
      float[] column = Tiles.allocate(width);
      double[] leftOut = new double[width];
      for (int k = 0; k < width; k++) {
        // Each side has seen the token, so one factor at least holds a count of 1.
        double seen = k == 0 ? 1 : 0;
        double rowShape = seen + Math.exp(random.nextDouble(-3, 1));
        scale[k] = (float) random.nextDouble(1e-4, 1e-2);
        row[k] = (float) (rowShape * scale[k]);
        column[k] = (float) (seen + Math.exp(random.nextDouble(-3, 3)));
        leftOut[k] = scale[k] * (columnsSaw * rowShape + column[k]);
      }
      double[] expected = sharesByBisection(row, column, leftOut);
      double[] leftIn = sharesByBisection(row, column, new double[width]);
      float guess = trial % 2 == 0 ? 0 : (float) Math.exp(random.nextDouble(-10, 2));

      for (Kernels kernels : List.of(VECTOR, SCALAR)) {
        Kernels.Side rows = new Kernels.Side(new int[1], row, new float[stride]);
        Kernels.Side columns = new Kernels.Side(new int[1], column, Tiles.allocate(width));
        Kernels.Tokens tokens = new Kernels.Tokens(new float[] {3}, new float[] {guess}, LEFT_OUT);
        kernels.collapsedShares(rows, columns, scale, columnsSaw, tokens, width, 1);

        double total = 0;
        for (int k = 0; k < width; k++) {
          assertThat(rows.shares()[k] / 3.0).isCloseTo(expected[k], within(0.1));
          error += Math.abs(rows.shares()[k] / 3.0 - expected[k]);
          errorOfLeavingIn += Math.abs(leftIn[k] - expected[k]);
          assertThat(columns.shares()[k]).isEqualTo(rows.shares()[k]);
          total += rows.shares()[k];
        }
        assertThat(total).isCloseTo(3, within(1e-4));

        for (int sweep = 0; sweep < 4; sweep++) {
          Arrays.fill(rows.shares(), 0);
          kernels.collapsedShares(rows, columns, scale, columnsSaw, tokens, width, 1);
        }
        for (int k = 0; k < width; k++) {
          assertThat(rows.shares()[k] / 3.0).isCloseTo(expected[k], within(1e-3));
        }
      }
    }
    assertThat(error).isLessThan(0.1 * errorOfLeavingIn + 1e-4);
  }

  private static double[] sharesByBisection(float[] row, float[] column, double[] leftOut) {
    double[] parts = new double[leftOut.length];
    double low = 0;
    double high = 1e6;
    for (int round = 0; round < 100; round++) {
      double level = (low + high) / 2;
      Arrays.setAll(parts, k -> row[k] * column[k] / (level + leftOut[k]));
      if (Arrays.stream(parts).sum() > LEFT_OUT) {
        low = level;
      } else {
        high = level;
      }
    }
    double sum = Arrays.stream(parts).sum();
    return Arrays.stream(parts).map(part -> part / sum).toArray();
  }

  private static double fastDerivative(Kernels kernels, double shape, double logDraw) {
    float[] shapes = filled(out -> Arrays.fill(out, (float) shape));
    float[] logRatio =
        filled(out -> Arrays.fill(out, (float) (logDraw - Math.log(shape + 2.0 / 3))));
    float[] ratio = filled(out -> kernels.exp(logRatio, out, 1));
    return filled(out -> kernels.gammaDerivative(shapes, logRatio, ratio, out, 1))[0] / shape;
  }

  /** Also checks that an element's result does not depend on the length. */
  private static void agree(double relative, double absolute, Run run) {
    float[] whole = run.on(VECTOR, Tiles.SIZE);
    for (int n : LENGTHS) {
      float[] actual = run.on(VECTOR, n);
      float[] expected = run.on(SCALAR, n);
      assertThat(Arrays.copyOf(actual, n)).isEqualTo(Arrays.copyOf(whole, n));
      for (int i = 0; i < n; i++) {
        assertThat((double) actual[i])
            .isCloseTo(expected[i], within(absolute + relative * Math.abs(expected[i])));
      }
    }
  }

  private static float[] filled(Consumer<float[]> fill) {
    float[] out = Tiles.tile();
    fill.accept(out);
    return out;
  }

  private static float[] spread(double low, double high) {
    return tileOf(RandomStream.of(4).doubles(Tiles.SIZE, low, high).toArray());
  }

  private static float[] logSpread(double low, double high) {
    return tileOf(
        RandomStream.of(5)
            .doubles(Tiles.SIZE, Math.log(low), Math.log(high))
            .map(Math::exp)
            .toArray());
  }

  private static float[] normals(RandomStream random, int count) {
    return tileOf(DoubleStream.generate(random::nextGaussian).limit(count).toArray());
  }

  private static float[] tileOf(double[] values) {
    float[] floats = new float[values.length];
    for (int i = 0; i < values.length; i++) {
      floats[i] = (float) values[i];
    }
    return floats;
  }
}
