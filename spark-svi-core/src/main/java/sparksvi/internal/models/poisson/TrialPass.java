package sparksvi.internal.models.poisson;

import java.util.List;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.models.poisson.Pooling.FactorPair;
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

  /**
   * What merging each pair would change.
   *
   * @param hiddenGains the log probability of the hidden tokens
   * @param hiddenSquares the sum of the squares of each token's change
   * @param pooledGains {@link Pooling#addGains}, over the rows
   */
  @SuppressWarnings("ArrayRecordComponent")
  record TrialSums(float[] hiddenGains, float[] hiddenSquares, float[] pooledGains)
      implements Payload {}

  @Override
  public String description() {
    return "scoring hidden tokens";
  }

  @Override
  public BlockVisitor<TrialSums> open(float[] columnCounts) {
    return new TrialVisitor(columnCounts);
  }

  /** Arrays by factor are laid out as in {@link Pooling}. */
  private final class TrialVisitor implements BlockVisitor<TrialSums> {
    private final int width = sizes.length;
    private final int tried = pairs.size();
    private final Pooling pooling = new Pooling(width, pairs);
    private final float[] shrinkage = new float[pooling.size];
    private final float[] inverseShapeSums = new float[pooling.size];
    private final float[] columnCounts;
    private final TrialSums sums =
        new TrialSums(new float[tried], new float[tried], new float[tried]);
    private final float[][] latents = new float[RowBlock.MAX_ROWS][pooling.size];

    /** By row, the sum of its latents, and for each pair that sum over what it would become. */
    private final float[] totals = new float[RowBlock.MAX_ROWS];

    private final float[][] totalRatios = new float[RowBlock.MAX_ROWS][tried];
    private final float[] gains = Tiles.allocate(tried);
    private final Kernels kernels = Kernels.best();
    private final float[] weights = new float[pooling.size];
    private final float[] rates = new float[pooling.size];
    private double logProbability;

    TrialVisitor(float[] columnCounts) {
      this.columnCounts = columnCounts;
      for (int k = 0; k < pooling.size; k++) {
        FactorPair pair = k < width ? null : pairs.get(k - width);
        double size = pair == null ? sizes[k] : sizes[pair.smaller()] + sizes[pair.larger()];
        shrinkage[k] = (float) model.shrinkage(size / rows, 1);
        inverseShapeSums[k] = (float) (1 / model.shapeSum(size));
      }
    }

    @Override
    public Block visit(Block block) {
      if (block.isStarted()) {
        float[] counts = Counts.of(block.locals[0]);
        for (int row = 0; row < block.rows.size(); row++) {
          loadRow(counts, row);
        }
        pooling.addGains(counts, block.rows.size(), (float) model.rowShape(), sums.pooledGains);
        scoreEntries(block.rows);
      }
      return block;
    }

    @Override
    public Sums<TrialSums> close() {
      return new Sums<>(sums, 0, logProbability);
    }

    private void loadRow(float[] counts, int row) {
      toMeans(counts, row, model.rowShape(), shrinkage, latents[row]);
      float total = sum(latents[row]);
      float[] ratios = totalRatios[row];
      pooling.changes(latents[row], ratios);
      for (int pair = 0; pair < tried; pair++) {
        ratios[pair] = total / (total + ratios[pair]);
      }
      totals[row] = total;
    }

    private void scoreEntries(RowBlock block) {
      long[] keys = hidden.keys(block);
      for (int entry = 0, j = 0, loaded = -1; entry < block.entries(); entry++) {
        j += block.startsNextColumn(j, entry);
        float tokens = hidden.of(keys[block.row(entry)], block.columns[j], block.value(entry));
        if (tokens > 0) {
          if (loaded != j) {
            toMeans(columnCounts, block.columns[j], model.columnShape(), inverseShapeSums, weights);
            loaded = j;
          }
          score(block.row(entry), tokens);
        }
      }
    }

    private void toMeans(
        float[] counts, int group, double priorShape, float[] scale, float[] means) {
      pooling.shapes(counts, group, (float) priorShape, means);
      for (int k = 0; k < means.length; k++) {
        means[k] *= scale[k];
      }
    }

    private void score(int row, float tokens) {
      float[] own = latents[row];
      for (int k = 0; k < rates.length; k++) {
        rates[k] = own[k] * weights[k];
      }
      float rate = sum(rates);
      logProbability += tokens * Math.log(rate / totals[row]);
      pooling.changes(rates, gains);
      float[] ratios = totalRatios[row];
      for (int pair = 0; pair < tried; pair++) {
        gains[pair] = (1 + gains[pair] / rate) * ratios[pair];
      }
      kernels.clamp(gains, PoissonProduct.TINY_RATE, Float.MAX_VALUE, tried);
      kernels.log(gains, gains, tried);
      float[] gainSums = sums.hiddenGains;
      float[] squareSums = sums.hiddenSquares;
      for (int pair = 0; pair < tried; pair++) {
        gainSums[pair] += tokens * gains[pair];
        squareSums[pair] += tokens * gains[pair] * gains[pair];
      }
    }

    /** Two sums, since each addition waits for the last. */
    private float sum(float[] byFactor) {
      float even = PoissonProduct.TINY_RATE;
      float odd = width % 2 == 0 ? 0 : byFactor[width - 1];
      for (int k = 1; k < width; k += 2) {
        even += byFactor[k - 1];
        odd += byFactor[k];
      }
      return even + odd;
    }
  }
}
