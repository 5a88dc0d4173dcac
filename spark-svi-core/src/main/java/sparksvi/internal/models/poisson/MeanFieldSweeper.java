package sparksvi.internal.models.poisson;

import java.util.Arrays;
import java.util.stream.IntStream;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.model.Factors;
import sparksvi.internal.model.Site;
import sparksvi.internal.pass.Sums;

/**
 * Updates the rows, and then gathers the columns' counts under the new rows. A working value times
 * the gradient of the sum of x log(z w) is its share of the counts.
 */
final class MeanFieldSweeper extends RowSweeper {
  private final PoissonProduct poisson;
  private final float[] weights;
  private final float[] weightGradient;

  private final float[] rescale;
  private final float[] weightSums;
  private final float[] expectedSizes;
  private final boolean measures;

  private double logLikelihood;

  /**
   * A sweeper that {@code learns} gathers the columns' counts, and one that also {@code measures},
   * the likelihood.
   */
  MeanFieldSweeper(Factorization model, SweptWeights swept, boolean learns, boolean measures) {
    super(model, swept);
    weights = swept.working();
    poisson = PoissonProduct.of(weights, model.columns(), width, model.dense(), kernels);
    weightGradient = learns ? Tiles.allocate(model.columns() * width) : Site.UNWANTED;
    weightSums = Factors.sums(weights, model.columns(), width);
    expectedSizes = new float[width];
    rescale = swept.rescale();
    this.measures = measures;
  }

  @Override
  LatentState sweep(RowBlock rows, LatentState state, SweepRule rule) {
    prepare(rows, state, rule);
    for (int i = 0; rescale.length > 0 && i < rows.size() * width; i++) {
      working[i] *= rescale[i % width];
    }
    float[] shares = Tiles.allocate(rows.size() * width);
    poisson.backpropagate(rows, working, shares, Site.UNWANTED, null);
    for (int i = 0; i < rows.size() * width; i++) {
      shares[i] *= working[i];
    }
    LatentState next = after(state, shares, rule);
    if (weightGradient.length > 0) {
      prepare(rows, next, rule);
      float[] latentSums = Factors.sums(working, rows.size(), width);
      for (int k = 0; k < width; k++) {
        expectedSizes[k] += latentSums[k] * weightSums[k];
      }
      PoissonProduct.TermSums terms =
          !measures ? null : new PoissonProduct.TermSums(new double[rows.size()], Site.UNWANTED);
      poisson.backpropagate(rows, working, Site.UNWANTED, weightGradient, terms);
      if (terms != null) {
        measure(rows, terms.rows());
      }
    }
    return next;
  }

  @Override
  Sums<SweepSums> report(long rows) {
    poisson.finish(weightGradient);
    for (int i = 0; i < weightGradient.length; i++) {
      weightGradient[i] *= weights[i];
    }
    double rates = IntStream.range(0, width).mapToDouble(k -> expectedSizes[k]).sum();
    return new Sums<>(new SweepSums(weightGradient, expectedSizes), rows, logLikelihood - rates);
  }

  private void measure(RowBlock rows, double[] entryTerms) {
    logLikelihood += Arrays.stream(entryTerms).sum();
    for (int entry = 0; entry < rows.entries(); entry++) {
      logLikelihood += Float.isNaN(rows.value(entry)) ? 0 : rows.value(entry);
    }
  }
}
