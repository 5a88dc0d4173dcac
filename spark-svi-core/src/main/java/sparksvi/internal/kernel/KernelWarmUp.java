package sparksvi.internal.kernel;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicBoolean;
import sparksvi.internal.kernel.Kernels.Slice;

/**
 * Has the JIT compile the vector kernels on a spare core while Spark starts or reads the rows.
 * Until it has, they run about a hundred times slower, which would cost a fit's first steps a
 * second or two.
 */
public final class KernelWarmUp {
  /** Enough calls to pass the JIT's thresholds, each short enough to be quick before it does. */
  private static final int ROUNDS = 4000;

  private static final int SIZE = 96;

  private static final AtomicBoolean HAS_STARTED = new AtomicBoolean();

  private KernelWarmUp() {}

  /** Only a JVM's first call does anything. */
  public static void startInBackground() {
    if (HAS_STARTED.getAndSet(true)) {
      return;
    }
    Thread thread = new Thread(KernelWarmUp::run, "spark-svi kernel warm-up");
    thread.setDaemon(true);
    thread.start();
  }

  private static void run() {
    Kernels kernels = KernelChoice.BEST;
    if (!kernels.isVector()) {
      return;
    }
    ArraySampler sampler = new ArraySampler(kernels);
    int[] positions = new int[Tiles.SIZE];
    Arrays.setAll(positions, i -> i);
    int[] targets = {0, 0, 0, 0, SIZE, 2 * SIZE, 3 * SIZE, 4 * SIZE};
    float[] ones = new float[Kernels.PANEL * Kernels.PANEL];
    Arrays.fill(ones, 1);
    float[] first = Tiles.tile();
    float[] second = Tiles.tile();
    float[] third = Tiles.tile();
    for (int round = 0; round < ROUNDS; round++) {
      kernels.multiplyAdd(new Slice(ones, 0), 8, new Slice(ones, 0), new Slice(third, 0), 6, 8, 48);
      kernels.sparseDots(ones, targets, ones, targets, SIZE, first, targets.length);
      kernels.sparseAdd(ones, ones, targets, third, targets, SIZE, targets.length);
      Kernels.Side side = new Kernels.Side(targets, ones, third);
      Kernels.Tokens tokens = new Kernels.Tokens(ones, new float[targets.length], 1);
      kernels.collapsedShares(side, side, ones, 1, tokens, SIZE, targets.length);
      sampler.logGammaRatio(round, positions, ones, first, SIZE);
      kernels.exp(first, second, SIZE);
      kernels.gammaDerivative(ones, first, second, third, SIZE);
      kernels.trigammaExcess(second, third, SIZE);
      kernels.sigmoid(first, third, SIZE);
      kernels.bernoulliSums(new Slice(ones, 0), ones, 2, third);
      kernels.countNaN(first, SIZE);
      kernels.adaptiveStep(first, second, 0.1f, 1, third, SIZE);
    }
  }
}
