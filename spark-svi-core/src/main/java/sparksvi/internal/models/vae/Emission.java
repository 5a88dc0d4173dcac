package sparksvi.internal.models.vae;

import sparksvi.internal.kernel.Kernels;
import sparksvi.math.RandomStream;

/**
 * The distribution of a panel's cells, given the decoder's heads. Values run from 0 to 1. One
 * instance serves one thread.
 */
abstract class Emission {
  /** Below this, log sigmoid(x) is x to float precision. */
  private static final float TAIL = -20;

  /** The head whose sigmoid is each cell's mean. */
  final Layer means;

  final Kernels kernels;
  final int size;
  final float[] scratch;

  Emission(Layer means, Kernels kernels) {
    this.means = means;
    this.kernels = kernels;
    size = means.output.length;
    scratch = new float[size];
  }

  /** Takes in the cells, in which NaN is missing, and writes what the encoder should read. */
  abstract void observe(float[] cells, float[] encoderInput);

  /** Writes each cell's log probability, and its derivatives as the heads' output gradients. */
  abstract void score(float[] logProbabilities);

  /** The value that a cell is expected to have. */
  abstract double predict(int cell);

  abstract double sample(int cell, RandomStream random);

  /** Overwrites x with sigmoid(x), and writes its logarithm, which is right in the far tail too. */
  final void logSigmoid(float[] x, float[] out) {
    for (int i = 0; i < size; i++) {
      scratch[i] = Math.min(x[i] - TAIL, 0);
    }
    kernels.clamp(x, TAIL, -TAIL, size);
    kernels.sigmoid(x, x, size);
    kernels.log(x, out, size);
    for (int i = 0; i < size; i++) {
      out[i] += scratch[i];
    }
  }
}
