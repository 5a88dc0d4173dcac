package sparksvi.internal.models.betagamma;

import sparksvi.internal.kernel.Kernels;

/**
 * The expected sigmoid of normal logits, and its expected slope. One instance serves one thread.
 *
 * <p>For a mean m and a variance v, MacKay has sigmoid(y), with y = m / sqrt(1 + c v) ("The
 * Evidence Framework Applied to Classification Networks"). Its tails are too heavy for the rare
 * ones of sparse data, so y is multiplied by 1 + q. Near zero, q grows as y^2, as in a probit's
 * logit. Far out it levels off, so that the logit rises with m as the exact one does. Both results
 * are within 0.004.
 */
final class LogisticMoments {
  /** These two are fitted to quadrature. MacKay's c is pi / 8. */
  private static final float BLUR = 0.411f;

  private static final float BEND = 0.022f;

  /** Beyond this a float cannot tell the sigmoid from 1, and its slope would be zero. */
  private static final float MAX_LOGIT = 15;

  private final Kernels kernels;
  private final float[] bends;
  private final float[] levellings;

  /** Makes room for arrays of this length. */
  LogisticMoments(int length, Kernels kernels) {
    this.kernels = kernels;
    bends = new float[length];
    levellings = new float[length];
  }

  /** Replaces the first n means with the expected sigmoids, and their variances with the slopes. */
  void expect(float[] means, float[] variances, int n) {
    float[] scale = variances;
    float[] bend = bends;
    float[] levelling = levellings;
    for (int i = 0; i < n; i++) {
      scale[i] = 1 / (float) Math.sqrt(1 + BLUR * variances[i]);
    }
    for (int i = 0; i < n; i++) {
      means[i] *= scale[i];
      bend[i] = BEND * (1 + scale[i]) * means[i] * means[i];
    }
    for (int i = 0; i < n; i++) {
      levelling[i] = 1 / (1 + scale[i] * bend[i]);
    }
    for (int i = 0; i < n; i++) {
      bend[i] *= (1 - scale[i]) * levelling[i];
      means[i] += means[i] * bend[i];
    }
    kernels.clamp(means, -MAX_LOGIT, MAX_LOGIT, n);
    kernels.sigmoid(means, means, n);
    for (int i = 0; i < n; i++) {
      bend[i] = scale[i] * (1 + bend[i] * (1 + 2 * levelling[i]));
    }
    for (int i = 0; i < n; i++) {
      variances[i] = bend[i] * means[i] * (1 - means[i]);
    }
  }
}
