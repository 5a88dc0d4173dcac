package sparksvi.internal.family;

import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.Tiles;

/**
 * The negative KL divergence of a unit-mean gamma from a prior z^(priorShape - 1), as a function of
 * its shape. A gamma's divergence has one such term, and a beta's has three.
 */
final class ShapeTerms {
  private static final float CONSTANT = (float) (0.5 * Math.log(2 * Math.PI) - 3);

  private final Kernels kernels = Kernels.best();
  private final float[] reciprocal = Tiles.tile();
  private final float[] rising = Tiles.tile();
  private final float[] scratch = Tiles.tile();

  /**
   * Writes the term, plus priorShape times log(scale), within 1e-5.
   *
   * <p>For the shape a, the term is logGamma(a) - a log(a) + a + (priorShape - a) (digamma(a) -
   * log(a)). Both functions are shifted to a + 3, where their asymptotic series hold. The multiples
   * of a log(a) then cancel exactly, which leaves two logarithms and nothing large.
   */
  void value(float[] shape, float[] priorShape, float[] scale, float[] out, int n) {
    float[] reciprocal = this.reciprocal;
    float[] rising = this.rising;
    float[] part = scratch;
    for (int i = 0; i < n; i++) {
      reciprocal[i] = 1 / shape[i];
      rising[i] = 1 / ((shape[i] + 1) * (shape[i] + 2));
    }
    for (int i = 0; i < n; i++) {
      float shifted = shape[i] + 3;
      out[i] = shifted * reciprocal[i] * (shifted * rising[i]) * (float) Math.sqrt(shifted);
      part[i] = shifted * reciprocal[i] * scale[i];
    }
    kernels.log(out, out, n);
    kernels.log(part, part, n);
    for (int i = 0; i < n; i++) {
      out[i] += CONSTANT + priorShape[i] * part[i];
      part[i] = reciprocal[i] + (2 * shape[i] + 3) * rising[i];
    }
    for (int i = 0; i < n; i++) {
      float r = 1 / (shape[i] + 3);
      out[i] += r * (1f / 12 - r * r * (1f / 360 - r * r * (1f / 1260)));
      reciprocal[i] = r;
    }
    for (int i = 0; i < n; i++) {
      float r = reciprocal[i];
      float series = r * (0.5f + r * (1f / 12 - r * r * (1f / 120 - r * r * (1f / 252))));
      out[i] += (shape[i] - priorShape[i]) * (part[i] + series);
    }
  }

  /** Writes the term's derivative with respect to log shape. */
  void derivative(float[] shape, float[] priorShape, float[] out, int n) {
    kernels.trigammaExcess(shape, out, n);
    for (int i = 0; i < n; i++) {
      out[i] *= priorShape[i] / shape[i] - 1;
    }
  }
}
