package sparksvi.internal.model.poisson;

import java.util.Arrays;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.data.RowOrder;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.RowKernels;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.model.Factors;
import sparksvi.internal.model.Site;

/**
 * Shares rows' counts among fixed factors, for a visit whose errors average out over the rows. It
 * finishes one row before the next, so only a row's first round waits for memory. One instance
 * serves one thread.
 *
 * <p>Where a collapsed sweep solves for each token's own part of a factor's count n, this takes the
 * other tokens to have {@code n^2 / (n + c)}. That is several times as fast.
 */
public final class QuickCounter {
  private static final int MAX_ROUNDS = 20;

  /** A row is done when a round moves under this part of its tokens. */
  private static final float SETTLED = 0.05f;

  /**
   * The c above. A token's own part is at most 1, but more makes rows settle on few factors sooner.
   */
  private static final float OWN_PART = 2;

  private final int width;
  private final float priorShape;
  private final float[] weights;
  private final float[] scale;
  private final RowKernels kernels;
  private final RowOrder entries = new RowOrder();
  private final RowKernels.EntryRun run = new RowKernels.EntryRun();
  private final float[] tokens = new float[RowKernels.RUN];
  private final float[] rates = new float[RowKernels.RUN];
  private final float[] ratios = new float[RowKernels.RUN];
  private final float[] latents;
  private final float[] sums;
  private final float[] counts;
  private final float[] changes;
  private final float[] weightSums;
  private double logProbability;

  /**
   * Prepares for these weights, by column and factor.
   *
   * @param meanCounts each factor's count in a typical row
   */
  public QuickCounter(Factorization model, float[] weights, double[] meanCounts) {
    this(model, SweptWeights.fixed(model, weights, meanCounts));
  }

  QuickCounter(Factorization model, SweptWeights swept) {
    width = swept.width();
    priorShape = (float) model.rowShape();
    weights = swept.working();
    scale = swept.scale();
    kernels = Kernels.best().rows(width);
    latents = RowKernels.newRow(width);
    sums = RowKernels.newRow(width);
    counts = new float[width];
    changes = new float[width];
    weightSums = Factors.sums(weights, model.columns(), width);
  }

  /** Returns the expected counts, by row and factor. */
  public float[] count(RowBlock rows) {
    return count(rows, Site.UNWANTED);
  }

  /** Also adds the columns' counts, each over its weight, to an array unless that is empty. */
  float[] count(RowBlock rows, float[] columnRatios) {
    entries.load(rows, width);
    float[] all = Tiles.allocate(rows.size() * width);
    for (int row = 0; row < rows.size(); row++) {
      System.arraycopy(scale, 0, latents, 0, width);
      Arrays.fill(counts, 0);
      boolean isSettled = false;
      for (int round = 1; round < MAX_ROUNDS && !isSettled; round++) {
        share(row, rows.hasMissing, Site.UNWANTED);
        isSettled = update();
      }
      share(row, rows.hasMissing, columnRatios);
      update();
      System.arraycopy(counts, 0, all, row * width, width);
    }
    return all;
  }

  /** Of the tokens whose columns' counts were gathered, under their rows' normalized rates. */
  double logProbability() {
    return logProbability;
  }

  private void share(int row, boolean hasMissing, float[] columnRatios) {
    Arrays.fill(sums, 0);
    for (int first = entries.starts[row]; first < entries.starts[row + 1]; first += run.size) {
      run.size = Math.min(RowKernels.RUN, entries.starts[row + 1] - first);
      System.arraycopy(entries.places, first, run.at, 0, run.size);
      System.arraycopy(entries.values, first, tokens, 0, run.size);
      kernels.dots(latents, weights, run, rates);
      SparsePoissonProduct.divide(tokens, rates, ratios, run.size, hasMissing);
      kernels.addToRow(ratios, weights, run, sums);
      if (columnRatios.length > 0) {
        kernels.addToColumns(ratios, latents, run, columnRatios);
        scoreRun();
      }
    }
  }

  private void scoreRun() {
    float total = 0;
    for (int k = 0; k < width; k++) {
      total += latents[k] * weightSums[k];
    }
    for (int i = 0; i < run.size; i++) {
      rates[i] = rates[i] / total + PoissonProduct.TINY_RATE;
    }
    Kernels.best().log(rates, rates, run.size);
    for (int i = 0; i < run.size; i++) {
      logProbability += Float.isNaN(tokens[i]) ? 0 : tokens[i] * rates[i];
    }
  }

  /**
   * Takes the counts from the sums and the latents from the counts, and says if they are settled.
   */
  private boolean update() {
    for (int k = 0; k < width; k++) {
      float count = sums[k] * latents[k];
      changes[k] = Math.abs(count - counts[k]) - 2 * SETTLED * count;
      counts[k] = count;
    }
    for (int k = 0; k < width; k++) {
      latents[k] = scale[k] * (priorShape + counts[k] * counts[k] / (counts[k] + OWN_PART));
    }
    float excess = 0;
    for (int k = 0; k < width; k++) {
      excess += changes[k];
    }
    return excess <= 0;
  }
}
