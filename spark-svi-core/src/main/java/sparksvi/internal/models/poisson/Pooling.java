package sparksvi.internal.models.poisson;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Tiles;

/**
 * What becomes of rows or columns when pairs of factors pool their counts. Its arrays have the
 * factors, and then a pooled one for each pair. An instance serves one thread.
 */
final class Pooling {
  /** Two factors that might be one. */
  record FactorPair(int smaller, int larger) implements Serializable {}

  final int size;
  private final int width;
  private final int[] smaller;
  private final int[] larger;
  private final Kernels kernels = Kernels.best();

  Pooling(int width, List<FactorPair> pairs) {
    this.width = width;
    smaller = pairs.stream().mapToInt(FactorPair::smaller).toArray();
    larger = pairs.stream().mapToInt(FactorPair::larger).toArray();
    size = width + pairs.size();
  }

  /** Writes one group's counts, each with the prior's shape added. */
  void shapes(float[] counts, int group, float priorShape, float[] out) {
    System.arraycopy(counts, group * width, out, 0, width);
    for (int pair = 0; pair < smaller.length; pair++) {
      out[width + pair] = out[smaller[pair]] + out[larger[pair]];
    }
    for (int k = 0; k < size; k++) {
      out[k] += priorShape;
    }
  }

  /** Writes, for each pair, the pooled factor's value less those of its two parts. */
  void changes(float[] values, float[] out) {
    for (int pair = 0; pair < smaller.length; pair++) {
      out[pair] = values[width + pair] - values[smaller[pair]] - values[larger[pair]];
    }
  }

  /** Adds each pair's change in the sum of logGamma(shape + count) - logGamma(shape). */
  void addGains(float[] counts, int groups, float priorShape, float[] gains) {
    float[] values = Tiles.allocate(size);
    float[] shifted = Tiles.allocate(size);
    float[] rising = Tiles.allocate(size);
    float[] changes = new float[gains.length];
    Arrays.fill(values, priorShape);
    toLogGamma(values, shifted, rising);
    float empty = values[0];
    for (int group = 0; group < groups; group++) {
      shapes(counts, group, priorShape, values);
      toLogGamma(values, shifted, rising);
      changes(values, changes);
      for (int pair = 0; pair < gains.length; pair++) {
        gains[pair] += changes[pair] + empty;
      }
    }
  }

  /** Stirling's series at x + 2, within 4e-4. Its constant and its term in x would cancel. */
  private void toLogGamma(float[] x, float[] shifted, float[] rising) {
    for (int k = 0; k < size; k++) {
      shifted[k] = x[k] + 2;
      rising[k] = x[k] * (x[k] + 1);
    }
    kernels.log(shifted, shifted, size);
    kernels.log(rising, rising, size);
    for (int k = 0; k < size; k++) {
      x[k] = (x[k] + 1.5f) * shifted[k] + 1 / (12 * x[k] + 24) - rising[k];
    }
  }
}
