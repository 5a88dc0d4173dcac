package sparksvi.internal.models.vae;

import static sparksvi.internal.kernel.Kernels.PANEL;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.model.LogJoint;
import sparksvi.internal.model.Site;

/** A row's bound on its log likelihood, which stands where other models have their log joint. */
final class VaeLogJoint implements LogJoint {
  /** A draw with a smaller share than this adds nothing, and would breed slow subnormal floats. */
  private static final double MIN_SHARE = 1e-9;

  private final Autoencoder autoencoder;
  private final VaeModel.Sampling sampling;
  private final boolean learns;
  private final double[] bounds = new double[PANEL];
  private final float[] shares = new float[PANEL];

  VaeLogJoint(VaeModel model, Site[] globals, Kernels kernels) {
    sampling = model.sampling();
    learns = globals[0].wantsGradient();
    autoencoder = new Autoencoder(model, sampling, List.of(globals), kernels);
    Arrays.fill(shares, 1f / sampling.draws());
  }

  @Override
  public void add(RowBlock block, Site[] locals, double @Nullable [] rowValues, long key) {
    for (int first = 0; first < block.size(); first += PANEL) {
      int rows = autoencoder.encode(block, first, true, key);
      autoencoder.drawLatents(block, first, key);
      // A draw's share of the importance-weighted bound is known only once all are decoded.
      if (sampling.importanceWeighted() || !learns) {
        autoencoder.forwardAll();
        measure(rows);
      }
      if (learns) {
        differentiate(rows);
        measure(rows);
      }
      for (int row = 0; rowValues != null && row < rows; row++) {
        rowValues[first + row] += bounds[row];
      }
    }
  }

  @Override
  public void finish() {
    if (learns) {
      autoencoder.finish();
    }
  }

  private void differentiate(int rows) {
    for (int draw = 0; draw < sampling.draws(); draw++) {
      autoencoder.forward(draw);
      for (int row = 0; sampling.importanceWeighted() && row < rows; row++) {
        double share = Math.exp(autoencoder.logWeights[row][draw] - bounds[row]) / sampling.draws();
        shares[row] = share < MIN_SHARE ? 0 : (float) share;
      }
      autoencoder.backward(draw, shares);
    }
    autoencoder.backwardThroughEncoder();
  }

  private void measure(int rows) {
    for (int row = 0; row < rows; row++) {
      bounds[row] =
          sampling.importanceWeighted()
              ? autoencoder.importanceWeightedBound(row)
              : autoencoder.elbo(row);
    }
  }
}
