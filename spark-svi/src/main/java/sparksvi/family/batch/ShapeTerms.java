package sparksvi.family.batch;

import sparksvi.math.ArrayFunctions;
import sparksvi.math.Kernels;
import sparksvi.math.Tiles;

/**
 * The negative KL divergence of a unit-mean gamma from a prior z^(priorShape - 1), as a function of
 * its shape. A gamma's divergence has one such term, and a beta's has three.
 */
final class ShapeTerms {
  private final Kernels kernels;
  private final ArrayFunctions functions;
  private final float[] scratch = Tiles.tile();

  ShapeTerms(Kernels kernels) {
    this.kernels = kernels;
    this.functions = new ArrayFunctions(kernels);
  }

  /** Writes the term, plus priorShape times log(scale). */
  void value(float[] shape, float priorShape, float[] scale, float[] out, int n) {
    float[] term = scratch;
    functions.logGammaExcess(shape, out, n);
    functions.digammaExcess(shape, term, n);
    for (int i = 0; i < n; i++) {
      out[i] += (priorShape - shape[i]) * term[i];
    }
    kernels.log(scale, term, n);
    for (int i = 0; i < n; i++) {
      out[i] += priorShape * term[i];
    }
  }

  /** Writes the term's derivative with respect to log shape. */
  void derivative(float[] shape, float priorShape, float[] out, int n) {
    kernels.trigammaExcess(shape, out, n);
    for (int i = 0; i < n; i++) {
      out[i] *= priorShape / shape[i] - 1;
    }
  }
}
