package sparksvi.internal.model.def;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.model.LogJoint;
import sparksvi.internal.model.Site;

/** The Poisson likelihood under layer 0, and each further layer's prior over the one below. */
final class DefLogJoint implements LogJoint {

  private final int width;
  private final Site weights;
  private final PoissonProduct poisson;
  private final ParentLayer[] parents;

  /** For each factor, the sum of its weights over the columns, and of its latents over the rows. */
  private final float[] weightSums;

  private final double[] latentSums;
  private final double[] sampledTerms = new double[RowBlock.MAX_ROWS];

  DefLogJoint(DefModel model, Site[] globals, Kernels kernels) {

    width = model.widths().get(0);
    weights = globals[0];
    poisson = PoissonProduct.of(model.dense(), weights.value(), model.columns(), width, kernels);
    weightSums = weights.linear();
    latentSums = new double[width];
    parents = new ParentLayer[model.depth() - 1];
    for (int layer = 1; layer < model.depth(); layer++) {
      parents[layer - 1] = new ParentLayer(model, layer, globals[layer], kernels);
    }
  }

  @Override
  public void add(RowBlock rows, Site[] locals, double @Nullable [] rowValues, long key) {
    Site z = locals[0];
    Arrays.fill(sampledTerms, 0);
    PoissonProduct.TermSums terms =
        rowValues == null ? null : new PoissonProduct.TermSums(sampledTerms, weights.terms());
    poisson.backpropagate(rows, z.value(), z.gradient(), weights.gradient(), terms);
    subtractRates(rows.size(), z.linear(), z.linearGradient(), rowValues);
    if (rowValues != null) {
      PoissonProduct.addConstants(rows, rowValues);
      for (int row = 0; row < rows.size(); row++) {
        rowValues[row] += sampledTerms[row];
        if (z.wantsTerms()) {
          z.terms()[row] += (float) sampledTerms[row];
        }
      }
    }
    for (int layer = 1; layer < locals.length; layer++) {
      parents[layer - 1].add(rows.size(), locals[layer], locals[layer - 1], rowValues);
    }
  }

  /** A row's rates sum to z . weightSums. */
  private void subtractRates(int rows, float[] z, float[] gradient, double @Nullable [] values) {
    for (int row = 0; row < rows; row++) {
      double total = 0;
      for (int k = 0; k < width; k++) {
        double latent = z[row * width + k];
        total += latent * weightSums[k];
        latentSums[k] += latent;
        gradient[row * width + k] -= weightSums[k];
      }
      if (values != null) {
        values[row] -= total;
      }
    }
  }

  @Override
  public void finish() {
    if (!weights.wantsGradient()) {
      return;
    }
    poisson.finish(weights.gradient());
    for (ParentLayer parent : parents) {
      parent.finish();
    }
    for (int k = 0; k < width; k++) {
      weights.linearGradient()[k] -= (float) latentSums[k];
    }
  }
}
