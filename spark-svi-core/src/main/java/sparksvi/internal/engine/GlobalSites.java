package sparksvi.internal.engine;

import java.util.List;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.FitMethod;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.model.LogJoint;
import sparksvi.internal.model.Site;

/** A message's draws of the globals, bound to the model, with the arrays that gather its answer. */
final class GlobalSites {
  /** The model under each draw. */
  final LogJoint[] joints;

  // Each is [global][draw].
  private final float[][][] gradients;
  private final float[][][] linearGradients;
  private final float[][][] terms;

  /** With {@code learns} false, the globals are frozen and nothing is gathered for them. */
  GlobalSites(BlockModel model, FitMethod method, GlobalDraws draws, boolean learns) {
    List<LatentMatrix> globals = model.globals();
    joints = new LogJoint[method.estimator().draws()];
    gradients = new float[globals.size()][joints.length][];
    linearGradients = new float[globals.size()][joints.length][];
    terms = new float[globals.size()][joints.length][];
    for (int draw = 0; draw < joints.length; draw++) {
      Site[] sites = new Site[globals.size()];
      for (int global = 0; global < sites.length; global++) {
        LatentMatrix latent = globals.get(global);
        gradients[global][draw] = learns ? Tiles.allocate(latent.size()) : Site.UNWANTED;
        linearGradients[global][draw] = learns ? new float[latent.width()] : Site.UNWANTED;
        terms[global][draw] =
            learns && method.corrects(latent) ? new float[latent.groups()] : Site.UNWANTED;
        sites[global] =
            new Site(
                draws.values()[global][draw],
                gradients[global][draw],
                draws.linears()[global][draw],
                linearGradients[global][draw],
                terms[global][draw]);
      }
      joints[draw] = model.logJoint(sites, Kernels.best());
    }
  }

  /** Returns what was gathered, after the last block. */
  GlobalGradients finish(float[] nextColumns) {
    for (LogJoint joint : joints) {
      joint.finish();
    }
    return new GlobalGradients(gradients, linearGradients, terms, nextColumns);
  }
}
