package sparksvi.internal.models.poisson;

import java.util.Arrays;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.model.Factors;
import sparksvi.internal.model.Site;
import sparksvi.internal.model.Start;
import sparksvi.internal.model.StartSetup;
import sparksvi.internal.models.poisson.PoissonProduct.TermSums;
import sparksvi.internal.pass.Block;
import sparksvi.internal.pass.Pass;
import sparksvi.internal.pass.Sums;

/**
 * Estimates the columns' counts over rows that keep no state.
 *
 * <p>A round adds up its rows' counts under weights that it renews as it goes, from what it has
 * added so far and a fading part of the last round's total. So the poor counts of early rounds
 * leave no trace. Rounds double until they have enough rows for the weights, and are then repeated
 * on those rows until they gain little. All the other rows are visited once, in the last round.
 */
public final class CountingRounds {
  /** A round that is repeated has about this many entries for each weight. */
  private static final double ENTRIES_PER_WEIGHT = 4;

  /** A gain under this many nats a token counts as none. */
  private static final double TOLERANCE = 0.003;

  private static final int MAX_REPEATS = 30;

  /** The weights are renewed each time that the rows behind them grow or change by this part. */
  private static final double RENEWAL = 0.5;

  private final Factorization model;
  private final int width;
  private final StartSetup setup;
  private final Start.StartRows rows;

  /** By column and factor, from the last round. */
  private float[] counts;

  private int rounds;
  private long visits;

  /** Starts from the counts of any rows that are like these, by column and factor. */
  public CountingRounds(
      Factorization model, int width, float[] start, StartSetup setup, Start.StartRows rows) {
    this.model = model;
    this.width = width;
    this.setup = setup;
    this.rows = rows;
    counts = start;
  }

  /** Returns the counts of all the rows. */
  public float[] run() {
    // A short fit visits about as many minibatches as it may take sweeps, and scales them up.
    int longest = Math.min(setup.batches(), setup.maxSweeps());
    double wanted =
        ENTRIES_PER_WEIGHT * model.columns() * width * setup.batches() / setup.data().entries();
    int enough = (int) Math.min(longest, Math.ceil(wanted));
    for (double length = 2 * batchesBehind(); 2 * length <= enough && !isSpent(); length *= 2) {
      round(0, (int) length);
    }
    settle(enough);
    if (enough < longest) {
      // The rows that the weights know already come last, when their earlier counts have faded.
      round(enough, longest);
    }
    float scale = setup.batches() / (float) longest;
    for (int i = 0; i < counts.length; i++) {
      counts[i] *= scale;
    }
    return counts;
  }

  /** Gains shrink by a steady ratio, so the last two tell whether another round is worthwhile. */
  private void settle(int length) {
    double score = round(0, length);
    double lastGain = 0;
    for (int repeat = 0; repeat < MAX_REPEATS && !isSpent(); repeat++) {
      double earlier = score;
      score = round(0, length);
      double gain = score - earlier;
      if (gain * (gain < lastGain ? gain / lastGain : 1) < TOLERANCE || gain < 0) {
        return;
      }
      lastGain = gain;
    }
  }

  private boolean isSpent() {
    return visits >= setup.maxSweeps();
  }

  /**
   * Visits so many minibatches, and returns their tokens' mean log probability, up to a constant.
   */
  private double round(int first, int length) {
    Pass<SweptWeights, float[]> pass = pass(model, ++rounds);
    double behind = batchesBehind();
    float[] added = Tiles.allocate(model.columns() * width);
    float[] working = new float[added.length];
    double logProbability = 0;
    for (int done = 0; done < length; ) {
      float fading = 1 - done / (float) length;
      int count = (int) Math.max(1, Math.min(length - done, RENEWAL * (done + fading * behind)));
      Sums<float[]> sums =
          rows.over(first + done, count).run(pass, weights(added, fading, working));
      float[] part = sums.payload();
      for (int i = 0; i < added.length; i++) {
        added[i] += part[i];
      }
      logProbability += sums.elbo();
      done += count;
    }
    counts = added;
    visits += length;
    return logProbability / total();
  }

  private SweptWeights weights(float[] added, float fading, float[] working) {
    int size = model.columns() * width;
    for (int i = 0; i < size; i++) {
      working[i] = added[i] + fading * counts[i];
    }
    float[] sizes = Factors.sums(working, model.columns(), width);
    double total = Factors.total(sizes) + width;
    double[] meanCounts = new double[width];
    // The added 1 leaves a factor that has no counts a way back.
    Arrays.setAll(
        meanCounts, k -> (sizes[k] + 1) / total * setup.data().total() / setup.data().rows());
    float priorShape = (float) model.columnShape();
    for (int i = 0; i < size; i++) {
      working[i] += priorShape;
    }
    return SweptWeights.fixed(model, working, meanCounts);
  }

  /** How many minibatches would give as many counts, and at least one. */
  private double batchesBehind() {
    return Math.max(1, setup.batches() * total() / setup.data().total());
  }

  private double total() {
    return Factors.total(Factors.sums(counts, model.columns(), width));
  }

  private static Pass<SweptWeights, float[]> pass(Factorization model, int round) {
    return new Pass.NamedPass<>(
        "counting round " + round, swept -> new CountingVisitor(model, swept));
  }

  /**
   * Shares its rows' counts among the factors from scratch, and reports the columns' counts. In
   * place of an ELBO it reports the tokens' log probability under their rows' normalized rates, up
   * to a constant of the data.
   */
  static final class CountingVisitor implements Pass.BlockVisitor<float[]> {
    private final QuickCounter counter;
    private final PoissonProduct product;
    private final float[] weights;
    private final float[] weightSums;

    /** Each over its weight, until the end. */
    private final float[] counts;

    private long rows;
    private double logProbability;

    CountingVisitor(Factorization model, SweptWeights swept) {
      counter = new QuickCounter(model, swept);
      weights = swept.working();
      product = new SparsePoissonProduct(weights, swept.width(), Kernels.best());
      weightSums = Factors.sums(weights, model.columns(), swept.width());
      counts = new float[weights.length];
    }

    @Override
    public Block visit(Block block) {
      float[] latents = counter.latents(block.rows);
      double[] terms = new double[block.rows.size()];
      product.backpropagate(
          block.rows, latents, Site.UNWANTED, counts, new TermSums(terms, Site.UNWANTED));
      logProbability += Arrays.stream(terms).sum() - logNormalizers(block.rows, latents);
      rows += block.rows.size();
      return block;
    }

    @Override
    public Sums<float[]> close() {
      product.finish(counts);
      for (int i = 0; i < counts.length; i++) {
        counts[i] *= weights[i];
      }
      return new Sums<>(counts, rows, logProbability);
    }

    /** Sums, over the tokens, the log of their row's total rate. */
    private double logNormalizers(RowBlock block, float[] latents) {
      double[] logTotals = new double[block.size()];
      for (int row = 0; row < logTotals.length; row++) {
        float total = PoissonProduct.TINY_RATE;
        for (int k = 0; k < weightSums.length; k++) {
          total += latents[row * weightSums.length + k] * weightSums[k];
        }
        logTotals[row] = Math.log(total);
      }
      double sum = 0;
      for (int entry = 0; entry < block.entries(); entry++) {
        float tokens = block.value(entry);
        sum += Float.isNaN(tokens) ? 0 : tokens * logTotals[block.row(entry)];
      }
      return sum;
    }
  }
}
