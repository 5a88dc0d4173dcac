package sparksvi.examples.bench;

import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import sparksvi.internal.kernel.ArraySampler;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Kernels.Slice;
import sparksvi.internal.kernel.Tiles;
import sparksvi.math.RandomStream;

/** Each kernel on data in cache, scalar beside vector, in nanoseconds for each element or entry. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@OperationsPerInvocation(Tiles.SIZE)
@Warmup(iterations = 8, time = 300, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 3, time = 200, timeUnit = TimeUnit.MILLISECONDS)
@Fork(1)
public class KernelBenchmark {
  private static final int N = Tiles.SIZE;
  private static final int FACTORS = 100;
  private static final int ROWS = 160;
  private static final int STRIP = 96;

  @Param({"vector", "scalar"})
  public String path = "vector";

  private Kernels kernels = Kernels.best();
  private ArraySampler sampler = new ArraySampler(kernels);
  private final float[] shapes = values(N);
  private final float[] first = values(N);
  private final float[] second = values(N);
  private final float[] out = values(N);
  private final int[] positions = IntStream.range(0, N).toArray();
  private final float[] z = values(ROWS * Tiles.padded(FACTORS));
  private final float[] weights = values(STRIP * FACTORS);
  private final float[] zGradient = new float[z.length];
  private final float[] weightGradient = new float[weights.length];
  private final int[] zAt =
      RandomStream.of(1).ints(N, 0, ROWS).map(row -> row * Tiles.padded(FACTORS)).toArray();
  private final int[] weightsAt =
      RandomStream.of(2).ints(N, 0, 64).sorted().map(column -> column * FACTORS).toArray();
  private final int[] zAtByRow = IntStream.of(zAt).sorted().toArray();
  private final int[] weightsAtByRow =
      RandomStream.of(3).ints(N, 0, 64).map(column -> column * FACTORS).toArray();
  private final float[] slopes = values(STRIP * Kernels.PANEL);
  private long key;

  @Setup
  public void choosePath() {
    kernels = path.equals("vector") ? Kernels.best() : Kernels.scalar();
    if (kernels.isVector() != path.equals("vector")) {
      throw new IllegalStateException("The vector kernels are not available");
    }
    sampler = new ArraySampler(kernels);
    kernels.sigmoid(slopes, slopes, STRIP * Kernels.PANEL);
  }

  @Benchmark
  public float[] log() {
    kernels.log(shapes, out, N);
    return out;
  }

  @Benchmark
  public float[] exp() {
    kernels.exp(shapes, out, N);
    return out;
  }

  @Benchmark
  public float[] sigmoid() {
    kernels.sigmoid(shapes, out, N);
    return out;
  }

  @Benchmark
  @OperationsPerInvocation(STRIP * Kernels.PANEL)
  public float[] bernoulliSums() {
    kernels.bernoulliSums(new Slice(weights, 0), slopes, STRIP, out);
    return out;
  }

  /** With the redrawing of rejected proposals. */
  @Benchmark
  public float[] gammaDrawAndDerivative() {
    sampler.logGammaRatio(key++, positions, shapes, first, N);
    kernels.exp(first, second, N);
    kernels.gammaDerivative(shapes, first, second, out, N);
    return out;
  }

  @Benchmark
  public float[] trigammaAndAdaptiveStep() {
    kernels.trigammaExcess(shapes, first, N);
    kernels.adaptiveStep(first, second, 0.1f, 1, out, N);
    return out;
  }

  /** A rate and both gradients, for each non-zero. */
  @Benchmark
  public float[] sparsePoissonGradient() {
    kernels.sparseDots(z, zAt, weights, weightsAt, FACTORS, out, N);
    kernels.sparseAdd(first, weights, weightsAtByRow, zGradient, zAtByRow, FACTORS, N);
    kernels.sparseAdd(first, z, zAt, weightGradient, weightsAt, FACTORS, N);
    return out;
  }

  /** For each cell of the product, which takes 200 floating-point operations. */
  @Benchmark
  @OperationsPerInvocation(STRIP * Kernels.PANEL)
  public float[] denseProduct() {
    kernels.multiplyAdd(
        new Slice(weights, 0),
        FACTORS,
        new Slice(z, 0),
        new Slice(zGradient, 0),
        STRIP,
        FACTORS,
        Kernels.PANEL);
    return zGradient;
  }

  private static float[] values(int count) {
    RandomStream random = RandomStream.of(count);
    float[] values = Tiles.allocate(count);
    for (int i = 0; i < count; i++) {
      values[i] = (float) (0.1 + random.nextExponential());
    }
    return values;
  }
}
