package sparksvi.internal.model.betagamma;

import sparksvi.internal.kernel.Kernels;

/**
 * The expected sigmoid of normal logits, and its expected slope. It is MacKay's sigmoid(m / sqrt(1
 * + pi v / 8)) ("The Evidence Framework Applied to Classification Networks"), with a cubic term
 * that thins the tails towards a probit's as the variance v grows. One instance serves one thread.
 */
final class LogisticMoments {
  private static final float CUBIC = 0.0176f;

  /** Beyond this a float cannot tell the sigmoid from 1, and its slope would be zero. */
  private static final float MAX_LOGIT = 15;

  private final Kernels kernels;
  private final float[] cubic;

  /** Makes room for arrays of this length. */
  LogisticMoments(int length, Kernels kernels) {
    this.kernels = kernels;
    cubic = new float[length];
  }

  /** Replaces the first n means with the expected sigmoids, and their variances with the slopes. */
  void expect(float[] means, float[] variances, int n) {
    float[] bend = cubic;
    for (int i = 0; i < n; i++) {
      variances[i] = 1 / (float) Math.sqrt(1 + (float) (Math.PI / 8) * variances[i]);
    }
    for (int i = 0; i < n; i++) {
      means[i] *= variances[i];
    }
    kernels.clamp(means, -MAX_LOGIT, MAX_LOGIT, n);
    for (int i = 0; i < n; i++) {
      bend[i] = CUBIC * (1 - variances[i] * variances[i]) * means[i] * means[i];
    }
    for (int i = 0; i < n; i++) {
      means[i] += means[i] * bend[i];
    }
    kernels.clamp(means, -MAX_LOGIT, MAX_LOGIT, n);
    kernels.sigmoid(means, means, n);
    for (int i = 0; i < n; i++) {
      variances[i] *= means[i] * (1 - means[i]) * (1 + 3 * bend[i]);
    }
  }
}
