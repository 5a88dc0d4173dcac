package sparksvi.internal.models.def;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.family.Prior;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.SpecialFunctions;
import sparksvi.internal.model.DenseProduct;
import sparksvi.internal.model.DenseProduct.Strip;
import sparksvi.internal.model.Site;

/**
 * The prior child ~ Gamma(shape, shape / m), where m is the parents' weighted sum, less the factor
 * child^(shape - 1) that the child's family takes. What is left is linear in the child, so it takes
 * the child's {@link Site#linear}.
 */
final class ParentLayer {
  /** Keeps the square of 1 / m finite. */
  private static final float TINY_MEAN = 1e-12f;

  private final Kernels kernels;
  private final Site weights;
  private final DenseProduct product;
  private final int childWidth;
  private final float[] shapes;
  private double constant;
  private final float[] ratios = new float[DenseProduct.MAX_CELLS];
  private final float[] cellShapes = new float[DenseProduct.MAX_CELLS];
  private final float[] logs = new float[DenseProduct.MAX_CELLS];

  ParentLayer(DefModel model, int layer, Site weights, Kernels kernels) {
    this.kernels = kernels;
    this.weights = weights;
    childWidth = model.widths().get(layer - 1);
    product = new DenseProduct(weights.value(), childWidth, model.widths().get(layer), kernels);
    shapes = new float[childWidth];
    List<Prior.GammaPrior> priors = model.localPriors(layer - 1);
    for (int k = 0; k < childWidth; k++) {
      shapes[k] = (float) priors.get(k).shape();
      constant += shapes[k] * Math.log(shapes[k]) - SpecialFunctions.logGamma(shapes[k]);
    }
  }

  void add(int rows, Site parent, Site child, double @Nullable [] rowValues) {
    DenseProduct.CellFunction link = strip -> differentiate(strip, parent, child, rowValues);
    product.backpropagate(parent.value(), rows, link, parent.gradient(), weights.wantsGradient());
    for (int row = 0; rowValues != null && row < rows; row++) {
      rowValues[row] += constant;
    }
  }

  void finish() {
    product.addWeightGradient(weights.gradient());
  }

  private void differentiate(Strip strip, Site parent, Site child, double @Nullable [] rowValues) {
    int n = strip.size;
    float[] inverse = strip.cells;
    for (int i = 0; i < n; i++) {
      inverse[i] = 1 / (inverse[i] + TINY_MEAN);
    }
    float[] children = child.linear();
    float[] childGradient = child.linearGradient();
    for (int row = 0; row < strip.rows; row++) {
      int at = row * childWidth + strip.firstColumn;
      int cell = strip.cell(row, strip.firstColumn);
      for (int k = 0; k < strip.columns; k++) {
        ratios[cell + k * Kernels.PANEL] = children[at + k] * inverse[cell + k * Kernels.PANEL];
        childGradient[at + k] -= shapes[strip.firstColumn + k] * inverse[cell + k * Kernels.PANEL];
      }
    }
    if (rowValues != null) {
      addValues(strip, parent, rowValues);
    }
    for (int i = 0; i < n; i += Kernels.PANEL) {
      Arrays.fill(
          cellShapes,
          i,
          i + Kernels.PANEL,
          shapes[strip.firstColumn + i / Kernels.PANEL % strip.columns]);
    }
    for (int i = 0; i < n; i++) {
      inverse[i] *= cellShapes[i] * (ratios[i] - 1);
    }
  }

  private void addValues(Strip strip, Site parent, double[] rowValues) {
    kernels.log(strip.cells, logs, strip.size);
    for (int row = 0; row < strip.rows; row++) {
      float total = 0;
      for (int k = strip.firstColumn; k < strip.firstColumn + strip.columns; k++) {
        int cell = strip.cell(row, k);
        float term = shapes[k] * (logs[cell] - ratios[cell]);
        total += term;
        if (weights.wantsTerms()) {
          weights.terms()[k] += term;
        }
      }
      rowValues[row] += total;
      if (parent.wantsTerms()) {
        parent.terms()[row] += total;
      }
    }
  }
}
