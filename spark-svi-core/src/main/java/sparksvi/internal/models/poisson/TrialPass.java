package sparksvi.internal.models.poisson;

import java.io.Serializable;
import java.util.List;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.pass.Block;
import sparksvi.internal.pass.Pass;
import sparksvi.internal.pass.Payload;
import sparksvi.internal.pass.Sums;

/**
 * Scores the hidden tokens of the swept rows, and tries some merges on them without making any. Its
 * message is the columns' counts. It reports the tokens' log probability in place of an ELBO.
 *
 * @param sizes as {@link Sweeps#sizes}
 * @param rows the rows that those sizes are totals of
 */
@SuppressWarnings("ArrayRecordComponent")
record TrialPass(
    Factorization model, double[] sizes, long rows, HiddenTokens hidden, List<FactorPair> pairs)
    implements Pass<float[], TrialPass.TrialSums> {
  /** Two factors that might be one. */
  record FactorPair(int smaller, int larger) implements Serializable {}

  /**
   * What merging each pair would change.
   *
   * @param hiddenGains the log probability of the hidden tokens
   * @param hiddenSquares the sum of the squares of each token's change
   * @param rowGains {@link TrialPass#poolingGain}, summed over the rows
   */
  @SuppressWarnings("ArrayRecordComponent")
  record TrialSums(float[] hiddenGains, float[] hiddenSquares, float[] rowGains)
      implements Payload {}

  @Override
  public String description() {
    return "scoring hidden tokens";
  }

  @Override
  public BlockVisitor<TrialSums> open(float[] columnCounts) {
    return new TrialVisitor(columnCounts);
  }

  /** Arrays by factor have the merged factors after the others, one for each pair. */
  private final class TrialVisitor implements BlockVisitor<TrialSums> {
    private final int width = sizes.length;
    private final int[] smaller = pairs.stream().mapToInt(FactorPair::smaller).toArray();
    private final int[] larger = pairs.stream().mapToInt(FactorPair::larger).toArray();
    private final int all = width + smaller.length;
    private final float[] shrinkage = new float[all];
    private final float[] inverseShapeSums = new float[all];
    private final float[] columnCounts;
    private final TrialSums sums =
        new TrialSums(
            new float[smaller.length], new float[smaller.length], new float[smaller.length]);
    private final float[][] latents = new float[RowBlock.MAX_ROWS][all];

    /** By row, the sum of its latents, and for each pair that sum over what it would become. */
    private final float[] totals = new float[RowBlock.MAX_ROWS];

    private final float[][] totalRatios = new float[RowBlock.MAX_ROWS][smaller.length];
    private final float[] gains = Tiles.allocate(smaller.length);
    private final Kernels kernels = Kernels.best();
    private final float[] weights = new float[all];
    private final float[] rates = new float[all];
    private double logProbability;

    TrialVisitor(float[] columnCounts) {
      this.columnCounts = columnCounts;
      for (int k = 0; k < all; k++) {
        double size = k < width ? sizes[k] : sizes[smaller[k - width]] + sizes[larger[k - width]];
        shrinkage[k] = (float) model.shrinkage(size / rows, 1);
        inverseShapeSums[k] = (float) (1 / model.shapeSum(size));
      }
    }

    @Override
    public Block visit(Block block) {
      if (!block.isStarted()) {
        return block;
      }
      float[] counts = Counts.of(block.locals[0]);
      for (int row = 0; row < block.rows.size(); row++) {
        toMeans(counts, row, (float) model.rowShape(), shrinkage, latents[row]);
        totals[row] = sum(latents[row]);
        for (int pair = 0; pair < smaller.length; pair++) {
          totalRatios[row][pair] = totals[row] / (totals[row] + change(latents[row], pair));
        }
      }
      for (int pair = 0; pair < smaller.length; pair++) {
        sums.rowGains[pair] +=
            (float)
                poolingGain(counts, block.rows.size(), width, pairs.get(pair), model.rowShape());
      }
      scoreEntries(block.rows);
      return block;
    }

    @Override
    public Sums<TrialSums> close() {
      return new Sums<>(sums, 0, logProbability);
    }

    private void scoreEntries(RowBlock block) {
      long[] keys = hidden.keys(block);
      for (int j = 0; j < block.columns.length; j++) {
        boolean isLoaded = false;
        for (int entry = block.starts[j]; entry < block.starts[j + 1]; entry++) {
          float tokens = hidden.of(keys[block.row(entry)], block.columns[j], block.value(entry));
          if (tokens > 0) {
            if (!isLoaded) {
              toMeans(
                  columnCounts,
                  block.columns[j],
                  (float) model.columnShape(),
                  inverseShapeSums,
                  weights);
              isLoaded = true;
            }
            score(block.row(entry), tokens);
          }
        }
      }
    }

    private void toMeans(
        float[] counts, int group, float priorShape, float[] scale, float[] means) {
      System.arraycopy(counts, group * width, means, 0, width);
      for (int pair = 0; pair < smaller.length; pair++) {
        means[width + pair] = means[smaller[pair]] + means[larger[pair]];
      }
      for (int k = 0; k < all; k++) {
        means[k] = (means[k] + priorShape) * scale[k];
      }
    }

    private void score(int row, float tokens) {
      float[] own = latents[row];
      for (int k = 0; k < all; k++) {
        rates[k] = own[k] * weights[k];
      }
      float rate = sum(rates);
      logProbability += tokens * Math.log(rate / totals[row]);
      int n = smaller.length;
      for (int pair = 0; pair < n; pair++) {
        gains[pair] = change(rates, pair);
      }
      float[] ratios = totalRatios[row];
      for (int pair = 0; pair < n; pair++) {
        gains[pair] = (1 + gains[pair] / rate) * ratios[pair];
      }
      kernels.clamp(gains, PoissonProduct.TINY_RATE, Float.MAX_VALUE, n);
      kernels.log(gains, gains, n);
      float[] gainSums = sums.hiddenGains;
      float[] squareSums = sums.hiddenSquares;
      for (int pair = 0; pair < n; pair++) {
        gainSums[pair] += tokens * gains[pair];
        squareSums[pair] += tokens * gains[pair] * gains[pair];
      }
    }

    private float sum(float[] byFactor) {
      float sum = PoissonProduct.TINY_RATE;
      for (int k = 0; k < width; k++) {
        sum += byFactor[k];
      }
      return sum;
    }

    private float change(float[] byFactor, int pair) {
      return byFactor[width + pair] - byFactor[smaller[pair]] - byFactor[larger[pair]];
    }
  }

  /**
   * The change in the sum of logGamma(shape + count) - logGamma(shape) when a pair's counts are
   * pooled in each group. Small counts take the leading term, which is within a few percent.
   */
  static double poolingGain(float[] counts, int groups, int width, FactorPair pair, double shape) {
    double empty = roughLogGamma(shape);
    double gain = 0;
    for (int at = 0; at < groups * width; at += width) {
      double a = counts[at + pair.smaller()];
      double b = counts[at + pair.larger()];
      if (Math.min(a, b) < 0.1 * shape || a + b < shape) {
        gain += a * b * (1 / (shape + a) / (shape + b) + 1 / (shape + 0.6 + 0.5 * (a + b)));
      } else {
        gain +=
            roughLogGamma(shape + a + b)
                - roughLogGamma(shape + a)
                - roughLogGamma(shape + b)
                + empty;
      }
    }
    return gain;
  }

  /** Stirling's series at x + 2, within 4e-4 but for a constant, and several times as fast. */
  private static double roughLogGamma(double x) {
    double shifted = x + 2;
    return (shifted - 0.5) * Math.log(shifted)
        - shifted
        + 1 / (12 * shifted)
        - Math.log(x * (x + 1));
  }
}
