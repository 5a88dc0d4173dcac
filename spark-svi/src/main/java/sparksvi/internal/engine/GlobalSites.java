package sparksvi.internal.engine;

import java.util.Arrays;
import java.util.List;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Tiles;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.model.LogJoint;
import sparksvi.internal.model.Site;

/** A message's draws of the globals, bound to the model, with the arrays that gather its answer. */
final class GlobalSites {
  final MessageLayout layout;

  /** The model under each draw. */
  final LogJoint[] joints;

  private final float[][] sums;

  /** With {@code learns} false, the globals are frozen and nothing is gathered for them. */
  GlobalSites(
      BlockModel model, FitMethod method, float[][] message, boolean learns, Kernels kernels) {
    List<LatentMatrix> globals = model.globals();
    layout = new MessageLayout(globals.size(), method.estimator().draws());
    sums = new float[layout.sumsLength()][];
    Arrays.fill(sums, Site.UNWANTED);
    for (int global = 0; learns && global < globals.size(); global++) {
      LatentMatrix latent = globals.get(global);

      for (int draw = 0; draw < layout.draws(); draw++) {
        sums[layout.linear(global, draw)] = new float[latent.width()];
        sums[layout.value(global, draw)] = Tiles.allocate(latent.size());
        if (method.estimator().hasCorrection(latent.support())) {
          sums[layout.terms(global, draw)] = new float[latent.groups()];
        }
      }
    }
    joints = new LogJoint[layout.draws()];
    for (int draw = 0; draw < joints.length; draw++) {
      Site[] sites = new Site[globals.size()];
      for (int global = 0; global < sites.length; global++) {
        int value = layout.value(global, draw);
        int linear = layout.linear(global, draw);
        float[] terms = sums[layout.terms(global, draw)];
        sites[global] = new Site(message[value], sums[value], message[linear], sums[linear], terms);
      }
      joints[draw] = model.logJoint(sites, kernels);
    }
  }

  /** Returns the arrays of the sums, after the last block. */
  float[][] finish() {
    for (LogJoint joint : joints) {
      joint.finish();
    }
    return sums;
  }
}
