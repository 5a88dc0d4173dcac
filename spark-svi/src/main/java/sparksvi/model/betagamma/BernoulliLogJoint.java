package sparksvi.model.betagamma;

import static sparksvi.math.Kernels.PANEL;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import sparksvi.math.Kernels;
import sparksvi.math.Kernels.Slice;
import sparksvi.model.DenseProduct;
import sparksvi.model.DenseProduct.Strip;
import sparksvi.model.LogJoint;
import sparksvi.model.RowBlock;
import sparksvi.model.Site;

/** The Bernoulli log likelihood x l - softplus(l), at the logits l = z w. */
final class BernoulliLogJoint implements LogJoint {
  private final Kernels kernels;
  private final Site weights;
  private final DenseProduct product;
  private final float[] terms = new float[DenseProduct.MAX_CELLS];
  private final float[] logits = new float[DenseProduct.MAX_CELLS];
  private final float[] panelSums = new float[PANEL];
  private final float[] ones = new float[DenseProduct.STRIP];

  BernoulliLogJoint(int columns, int width, Site weights, Kernels kernels) {
    this.kernels = kernels;
    this.weights = weights;
    Arrays.fill(ones, 1);
    product = new DenseProduct(weights.value(), columns, width, kernels);
  }

  @Override
  public void add(RowBlock rows, Site[] locals, double @Nullable [] rowValues, long key) {
    Site z = locals[0];
    DenseProduct.Link link = strip -> differentiate(rows, strip, z, rowValues);
    product.backpropagate(z.value(), rows.size(), link, z.gradient(), weights.wantsGradient());
  }

  @Override
  public void finish() {
    product.addWeightGradient(weights.gradient());
  }

  /** Treats every cell as a zero, and then mends the few that are not. */
  private void differentiate(RowBlock rows, Strip strip, Site z, double @Nullable [] rowValues) {
    int n = strip.size;
    float[] cells = strip.cells;
    boolean measures = rowValues != null;
    if (measures) {
      System.arraycopy(cells, 0, logits, 0, n);
    }
    kernels.sigmoid(cells, cells, n);
    if (measures) {
      termsOfZeros(cells, n);
    }
    for (int i = 0; i < n; i++) {
      cells[i] = -cells[i];
    }
    int end = rows.firstAtOrAfter(strip.firstColumn + strip.columns);
    for (int j = rows.firstAtOrAfter(strip.firstColumn); j < end; j++) {
      int column = rows.columns[j];
      for (int entry = rows.starts[j]; entry < rows.starts[j + 1]; entry++) {
        int cell = strip.cell(rows.row(entry), column);
        boolean missing = Float.isNaN(rows.value(entry));
        cells[cell] = missing ? 0 : cells[cell] + 1;
        if (measures) {
          terms[cell] = missing ? 0 : terms[cell] + logits[cell];
        }
      }
    }
    if (rowValues != null) {
      addTerms(strip, z, rowValues);
    }
  }

  /** -softplus(l) = log(sigmoid(|l|)) - max(l, 0), which holds its precision at any logit. */
  private void termsOfZeros(float[] sigmoids, int n) {
    for (int i = 0; i < n; i++) {
      terms[i] = 0.5f + Math.abs(sigmoids[i] - 0.5f);
    }
    kernels.log(terms, terms, n);
    for (int i = 0; i < n; i++) {
      terms[i] -= 0.5f * (logits[i] + Math.abs(logits[i]));
    }
  }

  private void addTerms(Strip strip, Site z, double[] rowValues) {
    for (int first = 0; first < strip.rows; first += PANEL) {
      int count = Math.min(PANEL, strip.rows - first);
      Arrays.fill(panelSums, 0);
      Slice panel = new Slice(terms, strip.cell(first, strip.firstColumn));
      kernels.multiplyAdd(
          new Slice(ones, 0), 0, panel, new Slice(panelSums, 0), 1, strip.columns, count);
      for (int offset = 0; offset < strip.columns && weights.wantsTerms(); offset++) {
        for (int i = 0; i < count; i++) {
          weights.terms()[strip.firstColumn + offset] += terms[panel.offset() + offset * PANEL + i];
        }
      }
      for (int i = 0; i < count; i++) {
        rowValues[first + i] += panelSums[i];
        if (z.wantsTerms()) {
          z.terms()[first + i] += panelSums[i];
        }
      }
    }
  }
}
