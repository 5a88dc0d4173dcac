package sparksvi.internal.models.vae;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.data.SparseRow;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.model.LogJoint;
import sparksvi.internal.model.Site;
import sparksvi.math.RandomStream;

/** An autoencoder with random weights, outside any fit. */
final class Rig {
  final VaeModel model;
  final List<LatentMatrix> latents;
  final float[][] weights;

  /** The weights' deviation is {@code spread} over the root of a layer's inputs. */
  Rig(VaeModel model, double spread) {
    this.model = model;
    latents = model.globals();
    weights = new float[latents.size()][];
    RandomStream random = RandomStream.of(11);
    for (int global = 0; global < weights.length; global++) {
      LatentMatrix latent = latents.get(global);
      double deviation = spread / (latent.groups() == 1 ? 2 : Math.sqrt(latent.width()));
      weights[global] = new float[latent.size()];
      for (int i = 0; i < latent.size(); i++) {
        weights[global][i] = (float) (deviation * random.nextGaussian());
      }
    }
  }

  /** A model with neither a warm-up nor a cooldown. */
  static VaeModel model(
      VaeModel.Data data, Architecture network, VaeModel.Code code, VaeModel.Sampling sampling) {
    return new VaeModel(data, network, code, sampling, 0, 0, 1);
  }

  /** Every posterior with every flow that it allows. */
  static List<VaeModel.Code> codes(int width) {
    List<VaeModel.Code> codes = new ArrayList<>();
    for (LatentFamily family : LatentFamily.values()) {
      codes.add(new VaeModel.Code(width, family, Flow.PLANAR, 0));
      if (family.hasLocation()) {
        codes.add(new VaeModel.Code(width, family, Flow.PLANAR, 2));
        codes.add(new VaeModel.Code(width, family, Flow.HOUSEHOLDER, 2));
      }
    }
    return codes;
  }

  static RowBlock block(float[]... rows) {
    int[] columns = IntStream.range(0, rows[0].length).toArray();
    return new RowBlock(
        Arrays.stream(rows).map(values -> new SparseRow(columns, values)).toList(),
        LongStream.range(0, rows.length).toArray(),
        columns.length);
  }

  float[] weights(String name) {
    return weights[latents.stream().map(LatentMatrix::name).toList().indexOf(name)];
  }

  double[] bounds(RowBlock rows, long key) {
    double[] bounds = new double[rows.size()];
    run(rows, sites(false), bounds, key, Kernels.best());
    return bounds;
  }

  float[][] gradient(RowBlock rows, long key, Kernels kernels) {
    Site[] sites = sites(true);
    run(rows, sites, new double[rows.size()], key, kernels);
    return Arrays.stream(sites).map(Site::gradient).toArray(float[][]::new);
  }

  VaeScorer scorer() {
    return new VaeScorer(
        model,
        Arrays.stream(weights)
            .map(values -> new LatentState(new float[][] {values}))
            .toArray(LatentState[]::new),
        3);
  }

  private void run(RowBlock rows, Site[] sites, double[] bounds, long key, Kernels kernels) {
    LogJoint joint = model.logJoint(sites, kernels);
    joint.add(rows, new Site[0], bounds, key);
    joint.finish();
  }

  private Site[] sites(boolean learns) {
    float[] none = Site.UNWANTED;
    return Arrays.stream(weights)
        .map(values -> new Site(values, learns ? new float[values.length] : none, none, none, none))
        .toArray(Site[]::new);
  }
}
