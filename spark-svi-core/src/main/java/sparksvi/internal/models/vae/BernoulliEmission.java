package sparksvi.internal.models.vae;

import sparksvi.internal.kernel.Kernels;
import sparksvi.math.RandomStream;

/** Cells that are 0 or 1, with the decoder's output as their logits. */
final class BernoulliEmission implements Emission {
  private final Layer logits;
  private final Kernels kernels;

  /** 1 for a one, -1 for a zero, and 0 for a missing cell. */
  private final float[] signs;

  private final float[] scratch;

  BernoulliEmission(Layer logits, Kernels kernels) {
    this.logits = logits;
    this.kernels = kernels;
    signs = new float[logits.output.length];
    scratch = new float[signs.length];
  }

  @Override
  public void observe(float[] cells, float[] encoderInput) {
    for (int i = 0; i < signs.length; i++) {
      boolean missing = Float.isNaN(cells[i]);
      signs[i] = missing ? 0 : 2 * cells[i] - 1;
      encoderInput[i] = missing ? 0 : cells[i];
    }
  }

  @Override
  public void score(float[] logProbabilities) {
    float[] sign = signs;
    float[] logit = logits.output;
    float[] gradient = logits.outputGradient;
    for (int i = 0; i < sign.length; i++) {
      gradient[i] = sign[i] * logit[i];
    }
    Emission.logSigmoid(gradient, logProbabilities, scratch, kernels);
    for (int i = 0; i < sign.length; i++) {
      logProbabilities[i] *= sign[i] * sign[i];
      gradient[i] = sign[i] * (1 - gradient[i]);
    }
  }

  @Override
  public double predict(int cell) {
    return 1 / (1 + Math.exp(-logits.output[cell]));
  }

  @Override
  public double sample(int cell, RandomStream random) {
    return random.nextOpenUniform() < predict(cell) ? 1 : 0;
  }
}
