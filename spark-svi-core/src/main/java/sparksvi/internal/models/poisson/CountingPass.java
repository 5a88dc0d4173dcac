package sparksvi.internal.models.poisson;

import java.util.Arrays;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.model.Factors;
import sparksvi.internal.model.Site;
import sparksvi.internal.models.poisson.PoissonProduct.TermSums;
import sparksvi.internal.pass.Block;
import sparksvi.internal.pass.Pass;
import sparksvi.internal.pass.Sums;

/**
 * Shares its rows' counts among the factors from scratch, and reports the columns' counts. In place
 * of an ELBO it reports the tokens' log probability under their rows' normalized rates, up to a
 * constant of the data.
 */
record CountingPass(Factorization model, int round) implements Pass<SweptWeights, float[]> {
  @Override
  public String description() {
    return "counting round " + round;
  }

  @Override
  public BlockVisitor<float[]> open(SweptWeights weights) {
    return new CountingVisitor(weights);
  }

  private final class CountingVisitor implements BlockVisitor<float[]> {
    private final QuickCounter counter;
    private final PoissonProduct product;
    private final float[] weights;
    private final float[] weightSums;

    /** Each over its weight, until the end. */
    private final float[] counts;

    private long rows;
    private double logProbability;

    CountingVisitor(SweptWeights swept) {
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
