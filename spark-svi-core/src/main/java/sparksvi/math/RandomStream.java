package sparksvi.math;

import java.util.random.RandomGenerator;

/**
 * A counter-based random stream: its n-th value is a hash of its key and n.
 *
 * <p>Streams are derived from a seed and a path such as (step, block), never from shared state, so
 * a retried task repeats its draws. The hash is the SplitMix64 finalizer (Steele, Lea and Flood,
 * "Fast Splittable Pseudorandom Number Generators"). One stream serves one thread.
 */
public final class RandomStream implements RandomGenerator {
  private static final long GOLDEN_GAMMA = 0x9e3779b97f4a7c15L;

  private final long key;
  private long counter;

  private RandomStream(long key) {
    this.key = key;
  }

  /** Returns the stream at {@code path} under {@code seed}. */
  public static RandomStream of(long seed, long... path) {
    return new RandomStream(key(seed, path));
  }

  /** Hashes a seed and a path to a key, which can itself serve as a seed. */
  public static long key(long seed, long... path) {
    long key = mix(seed + GOLDEN_GAMMA);
    for (long index : path) {
      key = mix(key + GOLDEN_GAMMA * (index + 1));
    }
    return key;
  }

  @Override
  public long nextLong() {
    return mix(key + GOLDEN_GAMMA * ++counter);
  }

  /** Returns a uniform draw that is never 0 or 1, so that its logarithm and logit are finite. */
  public double nextOpenUniform() {
    return ((nextLong() >>> 12) + 0.5) * 0x1p-52;
  }

  /** Box-Muller, since the JDK does not promise to keep its own algorithm across versions. */
  @Override
  public double nextGaussian() {
    return Math.sqrt(2 * nextExponential()) * Math.cos(2 * Math.PI * nextOpenUniform());
  }

  @Override
  public double nextExponential() {
    return -Math.log(nextOpenUniform());
  }

  private static long mix(long value) {
    long bits = (value ^ (value >>> 30)) * 0xbf58476d1ce4e5b9L;
    bits = (bits ^ (bits >>> 27)) * 0x94d049bb133111ebL;
    return bits ^ (bits >>> 31);
  }
}
