package sparksvi.internal.kernel;

import sparksvi.math.RandomStream;

/**
 * Normal and gamma draws for a tile at a time. A draw depends on its key, its position and its
 * parameters alone. One instance serves one thread.
 */
public final class ArraySampler {
  /** Gamma draws are given as ratios to the shape plus this. */
  public static final float SHAPE_OFFSET = 2f / 3;

  private final Kernels kernels;
  private final float[] uniform = Tiles.tile();
  private final float[] margin = Tiles.tile();
  private final float[] d = Tiles.tile();
  private final Proposals accepted = new Proposals();
  private final Proposals retried = new Proposals();
  private final int[] rejected = new int[Tiles.SIZE + 1];
  private final int[] retryPositions = new int[Tiles.SIZE];
  private final float[] retryD = Tiles.tile();

  /** A tile of proposals, as {@link Kernels#gammaProposal} defines them. */
  public static final class Proposals {
    public final float[] noise = Tiles.tile();
    public final float[] logCube = Tiles.tile();
    public final float[] logAcceptance = Tiles.tile();
  }

  public ArraySampler(Kernels kernels) {
    this.kernels = kernels;
  }

  public void normal(long key, int[] positions, float[] out, int n) {
    kernels.uniform(RandomStream.key(key, 0), positions, out, n);
    kernels.uniform(RandomStream.key(key, 1), positions, uniform, n);
    kernels.boxMuller(out, uniform, out, n);
  }

  public void logUniform(long key, int[] positions, float[] out, int n) {
    kernels.uniform(key, positions, out, n);
    kernels.log(out, out, n);
  }

  /**
   * Draws g ~ Gamma(shape, 1) as log(g / (shape + 2/3)), which neither underflows at small shapes
   * nor loses the draw's spread to rounding at large ones. It uses g = g' u^(1 / shape), where g'
   * has the shape plus one.
   */
  public void logGammaRatio(long key, int[] positions, float[] shape, float[] out, int n) {
    float[] d = this.d;
    for (int i = 0; i < n; i++) {
      d[i] = shape[i] + SHAPE_OFFSET;
    }
    float[] logCube = marsagliaTsang(key, positions, d, n).logCube;
    logUniform(RandomStream.key(key, -1), positions, out, n);
    for (int i = 0; i < n; i++) {
      out[i] = logCube[i] + out[i] / shape[i];
    }
  }

  /**
   * Returns accepted proposals for gammas of shape d + 1/3, at least 1 (Marsaglia and Tsang, "A
   * Simple Method for Generating Gamma Variables"). They are valid until the next call. The few
   * percent that are rejected are packed together and proposed again, so vectors stay full.
   */
  public Proposals marsagliaTsang(long key, int[] positions, float[] d, int n) {
    propose(RandomStream.key(key, 0), positions, d, accepted, n);
    int pending = 0;
    for (int i = 0; i < n; i++) {
      rejected[pending] = i;
      pending += isRejected(i);
    }
    for (int attempt = 1; pending > 0; attempt++) {
      pending = retry(RandomStream.key(key, attempt), positions, d, pending);
    }
    return accepted;
  }

  private int retry(long key, int[] positions, float[] d, int pending) {
    for (int j = 0; j < pending; j++) {
      if (!(d[rejected[j]] > 0)) {
        throw new IllegalArgumentException("A gamma's shape is " + (d[rejected[j]] + 1f / 3));
      }
      retryPositions[j] = positions[rejected[j]];
      retryD[j] = d[rejected[j]];
    }
    propose(key, retryPositions, retryD, retried, pending);
    int left = 0;
    for (int j = 0; j < pending; j++) {
      int i = rejected[j];
      accepted.noise[i] = retried.noise[j];
      accepted.logCube[i] = retried.logCube[j];
      accepted.logAcceptance[i] = retried.logAcceptance[j];
      rejected[left] = i;
      left += isRejected(j);
    }
    return left;
  }

  private void propose(long key, int[] positions, float[] d, Proposals out, int n) {
    normal(key, positions, out.noise, n);
    kernels.gammaProposal(d, out.noise, out.logCube, out.logAcceptance, n);
    float[] margin = this.margin;
    float[] logAcceptance = out.logAcceptance;
    logUniform(RandomStream.key(key, 2), positions, margin, n);
    for (int i = 0; i < n; i++) {
      margin[i] = logAcceptance[i] - margin[i];
    }
  }

  /** The margin's sign bit, since a branch here would often be mispredicted. */
  private int isRejected(int i) {
    return Float.floatToRawIntBits(margin[i]) >>> 31;
  }
}
