package sparksvi.internal.models.betagamma;

import static sparksvi.internal.kernel.Kernels.PANEL;

import org.jspecify.annotations.Nullable;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.kernel.ArrayFunctions;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Kernels.Slice;
import sparksvi.internal.model.DenseProduct;
import sparksvi.internal.model.DenseProduct.Strip;
import sparksvi.internal.model.LogJoint;
import sparksvi.internal.model.Site;

/** The Bernoulli log likelihood x l - softplus(l), at the logits l = z w. */
final class BernoulliLogJoint implements LogJoint {
  private final Kernels kernels;
  private final Site weights;
  private final @Nullable Site bias;
  private final DenseProduct product;

  /** Negated where the entry is 1, so that every term is -softplus of one. */
  private final float[] logits = new float[DenseProduct.MAX_CELLS];

  private final float[] panelSums = new float[PANEL];

  BernoulliLogJoint(BetaGammaModel model, Site[] globals, Kernels kernels) {
    this.kernels = kernels;
    weights = globals[0];
    bias = model.hasIntercept() ? globals[BetaGammaModel.BIAS] : null;
    product = new DenseProduct(weights.value(), model.columns(), model.width(), kernels);
  }

  @Override
  public void add(RowBlock rows, Site[] locals, double @Nullable [] rowValues, long key) {
    Site z = locals[0];
    DenseProduct.CellFunction link = strip -> differentiate(rows, strip, z, rowValues);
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
    if (bias != null) {
      addBias(strip, bias);
    }
    if (measures) {
      System.arraycopy(cells, 0, logits, 0, n);
    }
    kernels.sigmoid(cells, cells, n);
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
          logits[cell] = missing ? 0 : -logits[cell];
        }
      }
    }
    if (rowValues != null) {
      addTerms(strip, z, rowValues);
    }
    if (bias != null && bias.wantsGradient()) {
      addBiasGradient(strip, bias);
    }
  }

  private static void addBias(Strip strip, Site bias) {
    for (int column = strip.firstColumn; column < strip.firstColumn + strip.columns; column++) {
      for (int row = 0; row < strip.rows; row++) {
        strip.cells[strip.cell(row, column)] += bias.value()[column];
      }
    }
  }

  private static void addBiasGradient(Strip strip, Site bias) {
    for (int column = strip.firstColumn; column < strip.firstColumn + strip.columns; column++) {
      for (int row = 0; row < strip.rows; row++) {
        bias.gradient()[column] += strip.cells[strip.cell(row, column)];
      }
    }
  }

  private void addTerms(Strip strip, Site z, double[] rowValues) {
    for (int first = 0; first < strip.rows; first += PANEL) {
      int count = Math.min(PANEL, strip.rows - first);
      int panel = strip.cell(first, strip.firstColumn);
      kernels.bernoulliSums(new Slice(logits, panel), strip.cells, strip.columns, panelSums);
      for (int offset = 0; offset < strip.columns && weights.wantsTerms(); offset++) {
        weights.terms()[strip.firstColumn + offset] +=
            ArrayFunctions.bernoulliSum(logits, strip.cells, panel + offset * PANEL, 1, count);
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
