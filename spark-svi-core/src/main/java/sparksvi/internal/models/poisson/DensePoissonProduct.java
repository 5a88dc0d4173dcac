package sparksvi.internal.models.poisson;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.model.DenseProduct;
import sparksvi.internal.model.DenseProduct.Strip;

/** Forms every rate by a dense product, which is the cheaper way when entries are many. */
final class DensePoissonProduct extends PoissonProduct {
  private final Kernels kernels;
  private final DenseProduct product;
  private final float[] counts = new float[DenseProduct.MAX_CELLS];
  private final float[] logRatios = new float[DenseProduct.MAX_CELLS];

  DensePoissonProduct(float[] weights, int columns, int width, Kernels kernels) {
    this.kernels = kernels;
    product = new DenseProduct(weights, columns, width, kernels);
  }

  @Override
  public void backpropagate(
      RowBlock rows,
      float[] z,
      float[] zGradient,
      float[] weightGradient,
      @Nullable TermSums terms) {
    product.backpropagate(
        z, rows.size(), strip -> divide(rows, strip, terms), zGradient, weightGradient.length > 0);
  }

  @Override
  public void finish(float[] weightGradient) {
    product.addWeightGradient(weightGradient);
  }

  private void divide(RowBlock rows, Strip strip, @Nullable TermSums terms) {
    int n = strip.size;
    float[] cells = strip.cells;
    int first = rows.firstAtOrAfter(strip.firstColumn);
    int end = rows.firstAtOrAfter(strip.firstColumn + strip.columns);
    Arrays.fill(counts, 0, n, 0);
    for (int j = first; j < end; j++) {
      int column = rows.columns[j];
      for (int entry = rows.starts[j]; entry < rows.starts[j + 1]; entry++) {
        counts[strip.cell(rows.row(entry), column)] = rows.value(entry);
      }
    }
    // With its rate for a count, a missing entry gets the ratio 1 that its term has for a slope.
    for (int i = 0; rows.hasMissing && i < n; i++) {
      if (Float.isNaN(counts[i])) {
        counts[i] = cells[i];
      }
    }
    for (int i = 0; i < n; i++) {
      cells[i] = counts[i] / (cells[i] + TINY_RATE);
    }
    if (terms != null) {
      kernels.log(cells, logRatios, n);
      for (int j = first; j < end; j++) {
        int column = rows.columns[j];
        for (int entry = rows.starts[j]; entry < rows.starts[j + 1]; entry++) {
          int cell = strip.cell(rows.row(entry), column);
          terms.add(rows.row(entry), column, rows.value(entry), counts[cell], logRatios[cell]);
        }
      }
    }
  }
}
