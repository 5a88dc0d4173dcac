package sparksvi.internal.models.traced;

import org.jspecify.annotations.Nullable;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.model.Factors;
import sparksvi.internal.model.Site;
import sparksvi.internal.models.poisson.PoissonProduct;
import sparksvi.internal.models.poisson.PoissonProduct.TermSums;

/**
 * The data as Poisson with the rates z w, at the cost of its entries: a row's rates sum to z times
 * the sums of w over the columns.
 */
final class PoissonSum implements GridSum {
  /**
   * The two factors.
   *
   * @param linearZ z, or its {@link Site#linear}
   * @param weightSums the {@link Site#linear} of the weights, or null to sum their values
   */
  record RateFactors(
      BlockTensor z, BlockTensor weights, BlockTensor linearZ, @Nullable BlockTensor weightSums) {}

  private final RateFactors factors;
  private final int width;
  private final int columns;
  private final boolean dense;
  private final Kernels kernels;
  private final double[] latentSums;

  // Made on first use, when the weights have their values.
  private @Nullable PoissonProduct product;
  private float[] weightSums = Site.UNWANTED;
  private float[] columnTerms = Site.UNWANTED;

  PoissonSum(RateFactors factors, boolean dense, Kernels kernels) {
    this.factors = factors;
    this.dense = dense;
    this.kernels = kernels;
    width = factors.z.size;
    columns = factors.weights.size / width;
    latentSums = new double[width];
  }

  /** The weight is 1, as for all that differs by row. */
  @Override
  public void add(RowBlock block, float weight, @Nullable MarginSums sums) {
    BlockTensor weights = factors.weights;
    if (product == null) {
      product = PoissonProduct.of(weights.value, columns, width, dense, kernels);
      weightSums =
          factors.weightSums == null
              ? Factors.sums(weights.value, columns, width)
              : factors.weightSums.value;
    }
    TermSums terms = sums == null ? null : new TermSums(sums.byRow(), sums.byColumn());
    product.backpropagate(block, factors.z.value, factors.z.adjoint, weights.adjoint, terms);
    double[] rates = sumRates(block.size());
    if (sums != null) {
      PoissonProduct.addConstants(block, sums.exact());
      double[] values = factors.weightSums == null ? sums.byRow() : sums.exact();
      for (int row = 0; row < rates.length; row++) {
        values[row] -= rates[row];
      }
      columnTerms = sums.byColumn();
    }
  }

  @Override
  public void finish() {
    BlockTensor weights = factors.weights;
    if (factors.weightSums == null) {
      for (int column = 0; column < columnTerms.length; column++) {
        for (int k = 0; k < width; k++) {
          columnTerms[column] -= (float) latentSums[k] * weights.value[column * width + k];
        }
      }
    }
    if (product != null && weights.wantsAdjoint) {
      product.finish(weights.adjoint);
      BlockTensor summed = factors.weightSums == null ? weights : factors.weightSums;
      for (int first = 0; first < summed.size; first += width) {
        for (int k = 0; k < width; k++) {
          summed.adjoint[first + k] -= (float) latentSums[k];
        }
      }
    }
  }

  /** Returns each row's sum, and subtracts its derivative from z's adjoint. */
  private double[] sumRates(int rows) {
    BlockTensor z = factors.linearZ;
    double[] totals = new double[rows];
    for (int row = 0; row < rows; row++) {
      for (int k = 0, at = row * width; k < width; k++) {
        totals[row] += z.value[at + k] * weightSums[k];
        latentSums[k] += z.value[at + k];
      }
      for (int k = 0; k < width && z.wantsAdjoint; k++) {
        z.adjoint[row * width + k] -= weightSums[k];
      }
    }
    return totals;
  }
}
