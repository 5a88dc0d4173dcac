package sparksvi.internal.family;

import static sparksvi.internal.kernel.ArraySampler.SHAPE_OFFSET;

import sparksvi.internal.kernel.ArrayFunctions;
import sparksvi.internal.kernel.ArraySampler.Proposals;
import sparksvi.internal.kernel.Tiles;
import sparksvi.math.RandomStream;

/**
 * RSVI: differentiates Marsaglia and Tsang's transform at the shape plus B, and the B uniform
 * factors that bring it back down.
 */
final class RejectionGamma extends StandardGamma {
  private final int augmentation;
  private final ArrayFunctions functions = new ArrayFunctions(kernels);
  private final float[] d = Tiles.tile();
  private final float[] y = Tiles.tile();
  private final float[] scratch = Tiles.tile();
  private final float[] excess = Tiles.tile();

  RejectionGamma(int augmentation) {
    this.augmentation = augmentation;
  }

  @Override
  void draw(long key, int[] positions, float[] shape, int n) {
    float added = augmentation - 1;
    for (int i = 0; i < n; i++) {
      d[i] = shape[i] + (SHAPE_OFFSET + added);
      scratch[i] = added / (shape[i] + SHAPE_OFFSET);
    }
    functions.log1p(scratch, logRatio, n);
    Proposals proposals = sampler.marsagliaTsang(key, positions, d, n);
    float[] noise = proposals.noise;
    float[] logCube = proposals.logCube;
    for (int i = 0; i < n; i++) {
      y[i] = noise[i] / (float) Math.sqrt(9 * d[i]);
      logRatio[i] += logCube[i];
    }
    for (int i = 0; i < n; i++) {
      velocity[i] = shape[i] * (1 - 0.5f * y[i]) / (d[i] * (1 + y[i]));
    }
    correct(shape, proposals.logAcceptance, n);
    for (int factor = 0; factor < augmentation; factor++) {
      sampler.logUniform(RandomStream.key(key, -1 - factor), positions, scratch, n);
      addFactor(shape, factor, scratch, n);
    }
    kernels.exp(logRatio, ratio, n);
  }

  private void addFactor(float[] shape, float factor, float[] logUniform, int n) {
    for (int i = 0; i < n; i++) {
      float inverse = 1 / (shape[i] + factor);
      float log = logUniform[i] * inverse;
      logRatio[i] += log;
      velocity[i] -= log * inverse * shape[i];
    }
  }

  /**
   * The score of the accepted noise: logAcceptance / d + 1.5 y^4 / (1 + y) + offset(d), where
   * offset(d) = log d - digamma(d + 1/3) - 1 / (6d). Written so, no large terms cancel.
   */
  private void correct(float[] shape, float[] logAcceptance, int n) {
    float[] offset = scratch;
    for (int i = 0; i < n; i++) {
      float r = 1 / d[i];
      offset[i] = -r * r * (1f / 36 + r * (1f / 81 - r * (13f / 3240 + r * (1f / 243))));
    }
    if (augmentation < 4) {
      offsetForSmallShapes(offset, n);
    }
    for (int i = 0; i < n; i++) {
      float square = y[i] * y[i];
      offset[i] += 1.5f * square * square / (1 + y[i]);
    }
    for (int i = 0; i < n; i++) {
      correction[i] = shape[i] * (logAcceptance[i] / d[i] + offset[i]);
    }
  }

  /** Replaces the asymptotic series where d is too small for it. */
  private void offsetForSmallShapes(float[] offset, int n) {
    float[] augmented = correction;
    for (int i = 0; i < n; i++) {
      augmented[i] = d[i] + 1f / 3;
      ratio[i] = d[i] / augmented[i];
    }
    functions.digammaExcess(augmented, excess, n);
    kernels.log(ratio, ratio, n);
    for (int i = 0; i < n; i++) {
      if (d[i] < 3.5f) {
        offset[i] = ratio[i] - excess[i] - 1 / (6 * d[i]);
      }
    }
  }
}
