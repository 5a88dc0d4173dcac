package sparksvi.internal.models.vae;

import java.util.List;
import sparksvi.internal.kernel.Kernels;
import sparksvi.math.RandomStream;

/**
 * The distribution of a panel's cells, given the decoder's heads. Values run from 0 to 1. One
 * instance serves one thread.
 */
interface Emission {
  /** Takes in the cells, in which NaN is missing, and writes what the encoder should read. */
  void observe(float[] cells, float[] encoderInput);

  /** Writes each cell's log probability, and its derivatives as the heads' output gradients. */
  void score(float[] logProbabilities);

  /** The value that a cell is expected to have. */
  double predict(int cell);

  double sample(int cell, RandomStream random);

  /** Overwrites x with sigmoid(x), and writes its logarithm, which is right in the far tail too. */
  static void logSigmoid(float[] x, float[] out, float[] scratch, Kernels kernels) {
    // Below this, log sigmoid(x) is x to float precision.
    float tail = -20;
    for (int i = 0; i < x.length; i++) {
      scratch[i] = Math.min(x[i] - tail, 0);
    }
    kernels.clamp(x, tail, -tail, x.length);
    kernels.sigmoid(x, x, x.length);
    kernels.log(x, out, x.length);
    for (int i = 0; i < x.length; i++) {
      out[i] += scratch[i];
    }
  }

  static Emission of(VaeModel.EmissionKind kind, List<Layer> heads, Kernels kernels) {
    return switch (kind) {
      case BERNOULLI -> new BernoulliEmission(heads.get(0), kernels);
      case LOGISTIC -> new LogisticEmission(heads.get(0), heads.get(1), kernels);
    };
  }
}
