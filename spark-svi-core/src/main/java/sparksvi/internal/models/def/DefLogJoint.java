package sparksvi.internal.models.def;

import org.jspecify.annotations.Nullable;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.model.LogJoint;
import sparksvi.internal.model.Site;

/** The likelihood under layer 0, and each further layer's prior over the one below. */
final class DefLogJoint implements LogJoint {
  private final boolean learns;
  private final PoissonLayer likelihood;
  private final ParentLayer[] parents;

  DefLogJoint(DefModel model, Site[] globals, Kernels kernels) {
    learns = globals[0].wantsGradient();
    likelihood = new PoissonLayer(model, globals[0], kernels);
    parents = new ParentLayer[model.depth() - 1];
    for (int layer = 1; layer < model.depth(); layer++) {
      parents[layer - 1] = new ParentLayer(model, layer, globals[layer], kernels);
    }
  }

  @Override
  public void add(RowBlock rows, Site[] locals, double @Nullable [] rowValues, long key) {
    likelihood.add(rows, locals[0], rowValues);
    for (int layer = 1; layer < locals.length; layer++) {
      parents[layer - 1].add(rows.size(), locals[layer], locals[layer - 1], rowValues);
    }
  }

  @Override
  public void finish() {
    if (learns) {
      likelihood.finish();
      for (ParentLayer parent : parents) {
        parent.finish();
      }
    }
  }
}
