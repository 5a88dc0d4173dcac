package sparksvi.internal.models.vae;

import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.kernel.SpecialFunctions;
import sparksvi.math.RandomStream;

/** Cells that are 0 or 1, with the decoder's output as their logits. */
final class BernoulliEmission extends Emission {
  /** 1 for a one, -1 for a zero, and 0 for a missing cell. */
  private final float[] signs = new float[size];

  BernoulliEmission(Layer logits, Kernels kernels) {
    super(logits, kernels);
  }

  @Override
  void observe(float[] cells, float[] encoderInput) {
    for (int i = 0; i < signs.length; i++) {
      boolean missing = Float.isNaN(cells[i]);
      signs[i] = missing ? 0 : 2 * cells[i] - 1;
      encoderInput[i] = missing ? 0 : cells[i];
    }
  }

  @Override
  void score(float[] logProbabilities) {
    float[] sign = signs;
    float[] logit = means.output;
    float[] gradient = means.outputGradient;
    for (int i = 0; i < sign.length; i++) {
      gradient[i] = sign[i] * logit[i];
    }
    logSigmoid(gradient, logProbabilities);
    for (int i = 0; i < sign.length; i++) {
      logProbabilities[i] *= sign[i] * sign[i];
      gradient[i] = sign[i] * (1 - gradient[i]);
    }
  }

  @Override
  double predict(int cell) {
    return SpecialFunctions.sigmoid(means.output[cell]);
  }

  @Override
  double sample(int cell, RandomStream random) {
    return random.nextOpenUniform() < predict(cell) ? 1 : 0;
  }
}
