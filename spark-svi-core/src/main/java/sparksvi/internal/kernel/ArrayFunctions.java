package sparksvi.internal.kernel;

/**
 * Special functions of a tile at a time. Each gamma function is given as its excess over its
 * behaviour at infinity, which keeps float precision where the whole would cancel. An output is
 * never an input. One instance serves one thread.
 */
public final class ArrayFunctions {
  /** From here up the asymptotic series are used as they are; below, after a recurrence. */
  private static final float SERIES_FROM = 3;

  private final Kernels kernels;
  private final float[] scratch = Tiles.tile();

  public ArrayFunctions(Kernels kernels) {
    this.kernels = kernels;
  }

  /** log(1 + x) for x above -1, accurate in relative terms near zero. */
  public void log1p(float[] x, float[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] = 1 + x[i];
    }
    kernels.log(out, out, n);
    for (int i = 0; i < n; i++) {
      float rounded = 1 + x[i];
      out[i] += (x[i] - (rounded - 1)) / rounded;
    }
  }

  /** log(1 + exp(x)). */
  public void softplus(float[] x, float[] out, int n) {
    float[] tail = scratch;
    for (int i = 0; i < n; i++) {
      tail[i] = -Math.abs(x[i]);
    }
    kernels.exp(tail, tail, n);
    log1p(tail, out, n);
    for (int i = 0; i < n; i++) {
      out[i] += 0.5f * (x[i] + Math.abs(x[i]));
    }
  }

  /** One of {@link Kernels#bernoulliSums}, over logits that lie {@code stride} apart. */
  public static float bernoulliSum(float[] logits, float[] slopes, int at, int stride, int count) {
    float product = 1;
    float doubled = 0;
    for (int i = at; i < at + count * stride; i += stride) {
      product *= 0.5f + Math.abs(Math.abs(slopes[i]) - 0.5f);
      doubled += logits[i] + Math.abs(logits[i]);
    }
    return (float) Math.log(product) - 0.5f * doubled;
  }

  /** digamma(x) - log(x), within 1e-5 relative. */
  public void digammaExcess(float[] x, float[] out, int n) {
    float[] ratio = scratch;
    for (int i = 0; i < n; i++) {
      ratio[i] = SERIES_FROM / x[i];
    }
    log1p(ratio, out, n);
    for (int i = 0; i < n; i++) {
      float a = x[i];
      out[i] -= 1 / a + (2 * a + 3) / ((a + 1) * (a + 2));
    }
    for (int i = 0; i < n; i++) {
      float r = 1 / (x[i] + SERIES_FROM);
      float square = r * r;
      out[i] -= 0.5f * r + square * (1f / 12 - square * (1f / 120 - square * (1f / 252)));
    }
  }

  /** -x^2 tetragamma(x), which falls like 2 / x and then levels at 1, within 1e-5 relative. */
  public void scaledTetragamma(float[] x, float[] out, int n) {
    for (int i = 0; i < n; i++) {
      float a = x[i];
      float one = 1 / (a + 1);
      float two = 1 / (a + 2);
      out[i] = 2 / a + 2 * a * a * (one * one * one + two * two * two);
    }
    for (int i = 0; i < n; i++) {
      float r = 1 / (x[i] + SERIES_FROM);
      float square = r * r;
      float series = 1 + r + square * (0.5f - square * (1f / 6 - square * (1f / 6)));
      out[i] += x[i] * x[i] * square * series;
    }
  }
}
