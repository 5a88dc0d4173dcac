package sparksvi.internal.models.vae;

import static sparksvi.internal.kernel.SpecialFunctions.sigmoid;

import sparksvi.internal.kernel.Kernels;
import sparksvi.math.RandomStream;

/**
 * A logistic distribution cut into 256 bins of (0, 1), the outer two of which take its tails. The
 * mean is the sigmoid of one head, and the log scale is -4.5 times the sigmoid of the other.
 *
 * <p>A bin from a to b, in units of the scale, has the probability sigmoid(b) sigmoid(-a) (1 -
 * exp(a - b)). Unlike a difference of sigmoids, that keeps its precision far from the mean.
 */
final class LogisticEmission extends Emission {
  private static final int BINS = 256;
  private static final float LOG_BINS = (float) Math.log(BINS);
  private static final float MIN_LOG_SCALE = -4.5f;

  private final Layer scales;

  /** Where each cell's bin starts. */
  private final float[] starts = new float[size];

  /** 1 where the bin has that edge. A missing cell has neither. */
  private final float[] hasLower = new float[size];

  private final float[] hasUpper = new float[size];
  private final float[] mean = new float[size];
  private final float[] narrowness = new float[size];
  private final float[] inverseScale = new float[size];
  private final float[] edge = new float[size];
  private final float[] sigmoid = new float[size];
  private final float[] logSigmoid = new float[size];

  LogisticEmission(Layer means, Layer scales, Kernels kernels) {
    super(means, kernels);
    this.scales = scales;
  }

  @Override
  void observe(float[] cells, float[] encoderInput) {
    for (int i = 0; i < size; i++) {
      boolean missing = Float.isNaN(cells[i]);
      int bin = Math.round(cells[i] * (BINS - 1));
      starts[i] = (float) bin / BINS;
      hasLower[i] = missing || bin == 0 ? 0 : 1;
      hasUpper[i] = missing || bin == BINS - 1 ? 0 : 1;
      encoderInput[i] = missing ? 0 : cells[i] - 0.5f;
    }
  }

  @Override
  void score(float[] logProbabilities) {
    float[] byMean = means.outputGradient;
    float[] byScale = scales.outputGradient;
    kernels.sigmoid(means.output, mean, size);
    kernels.sigmoid(scales.output, narrowness, size);
    for (int i = 0; i < size; i++) {
      inverseScale[i] = -MIN_LOG_SCALE * narrowness[i];
      byMean[i] = 0;
    }
    kernels.exp(inverseScale, inverseScale, size);
    startWithWidth(logProbabilities, byScale);
    addEdge(-1, 0, hasLower, logProbabilities);
    addEdge(1, 1f / BINS, hasUpper, logProbabilities);
    for (int i = 0; i < size; i++) {
      byMean[i] *= inverseScale[i] * mean[i] * (1 - mean[i]);
    }
    for (int i = 0; i < size; i++) {
      byScale[i] *= MIN_LOG_SCALE * narrowness[i] * (1 - narrowness[i]);
    }
  }

  @Override
  double predict(int cell) {
    return toValue(BINS * sigmoid(means.output[cell]) - 0.5);
  }

  @Override
  double sample(int cell, RandomStream random) {
    double uniform = random.nextOpenUniform();
    double scale = Math.exp(MIN_LOG_SCALE * sigmoid(scales.output[cell]));
    double draw = sigmoid(means.output[cell]) + scale * Math.log(uniform / (1 - uniform));
    return toValue(Math.floor(BINS * draw));
  }

  /** log(1 - exp(-w)) for the bin's width w, at most 0.36, where these series are within 1e-7. */
  private void startWithWidth(float[] logProbabilities, float[] byLogScale) {
    float[] width = scratch;
    for (int i = 0; i < size; i++) {
      width[i] = inverseScale[i] * (1f / BINS);
      edge[i] = hasLower[i] * hasUpper[i];
    }
    for (int i = 0; i < size; i++) {
      float w = width[i];
      logProbabilities[i] = w * (w * (1f / 24 - w * w * (1f / 2880)) - 0.5f) - LOG_BINS;
    }
    for (int i = 0; i < size; i++) {
      logProbabilities[i] = edge[i] * (logProbabilities[i] - MIN_LOG_SCALE * narrowness[i]);
    }
    for (int i = 0; i < size; i++) {
      float w = width[i];
      byLogScale[i] = edge[i] * (w * (0.5f - w * (1f / 12 - w * w * (1f / 720))) - 1);
    }
  }

  /** Adds log sigmoid(sign (start + offset - mean) / scale), where the bin has this edge. */
  private void addEdge(float sign, float offset, float[] present, float[] logProbabilities) {
    float[] byMean = means.outputGradient;
    float[] byLogScale = scales.outputGradient;
    for (int i = 0; i < size; i++) {
      edge[i] = sign * (starts[i] + offset - mean[i]) * inverseScale[i];
    }
    System.arraycopy(edge, 0, sigmoid, 0, size);
    logSigmoid(sigmoid, logSigmoid);
    for (int i = 0; i < size; i++) {
      logProbabilities[i] += present[i] * logSigmoid[i];
    }
    for (int i = 0; i < size; i++) {
      float slope = present[i] * (1 - sigmoid[i]);
      byMean[i] -= sign * slope;
      byLogScale[i] -= edge[i] * slope;
    }
  }

  private static double toValue(double bin) {
    return Math.max(0, Math.min(1, bin / (BINS - 1)));
  }
}
