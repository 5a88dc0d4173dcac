package sparksvi.internal.models.poisson;

import java.util.Arrays;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.data.RowOrder;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.RowKernels;
import sparksvi.internal.kernel.Tiles;

/**
 * Shares rows' counts among fixed factors, for a visit whose errors average out over the rows. It
 * finishes one row before the next, so only a row's first round waits for memory. One instance
 * serves one thread.
 *
 * <p>Where a collapsed sweep solves for each token's own part of a factor's count n, this takes the
 * other tokens to have {@code n^2 / (n + c)}. That is several times as fast.
 */
final class QuickCounter {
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
  }

  /** Returns the expected counts, by row and factor. */
  float[] count(RowBlock rows) {
    entries.load(rows, width);
    float[] all = Tiles.allocate(rows.size() * width);
    for (int row = 0; row < rows.size(); row++) {
      settle(row, rows.hasMissing);
      share(row, rows.hasMissing);
      update();
      System.arraycopy(counts, 0, all, row * width, width);
    }
    return all;
  }

  /** Returns what those counts are shared by: with the weights, it gives each entry's rate. */
  float[] latents(RowBlock rows) {
    entries.load(rows, width);
    float[] all = Tiles.allocate(rows.size() * width);
    for (int row = 0; row < rows.size(); row++) {
      settle(row, rows.hasMissing);
      System.arraycopy(latents, 0, all, row * width, width);
    }
    return all;
  }

  private void settle(int row, boolean hasMissing) {
    System.arraycopy(scale, 0, latents, 0, width);
    Arrays.fill(counts, 0);
    boolean isSettled = false;
    for (int round = 1; round < MAX_ROUNDS && !isSettled; round++) {
      share(row, hasMissing);
      isSettled = update();
    }
  }

  private void share(int row, boolean hasMissing) {
    Arrays.fill(sums, 0);
    for (int first = entries.starts[row]; first < entries.starts[row + 1]; first += run.size) {
      run.size = Math.min(RowKernels.RUN, entries.starts[row + 1] - first);
      System.arraycopy(entries.places, first, run.at, 0, run.size);
      System.arraycopy(entries.values, first, tokens, 0, run.size);
      kernels.dots(latents, weights, run, rates);
      SparsePoissonProduct.divide(tokens, rates, ratios, run.size, hasMissing);
      kernels.addToRow(ratios, weights, run, sums);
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
