package sparksvi.internal.family;

import java.util.Arrays;
import java.util.stream.IntStream;
import sparksvi.internal.kernel.Tiles;
import sparksvi.math.RandomStream;

/**
 * A run of one latent's elements, copied out of its arrays to be worked on.
 *
 * <p>Arrays of two hold one entry for each parameter of the {@link Support}. A derivative is with
 * respect to a parameter's logarithm where the parameter must be positive, else to itself.
 */
public final class Tile {
  private static final int[] COUNTING = IntStream.range(0, Tiles.SIZE).toArray();

  public final float[][] parameters = pair();
  public final float[][] gradient = pair();

  /** Each element's place in the random stream. */
  public final int[] positions = new int[Tiles.SIZE];

  /** A draw. */
  public final float[] value = Tiles.tile();

  /** The draw's derivative. */
  public final float[][] velocity = pair();

  /** What multiplies the log joint itself in the gradient, for estimators that have such a term. */
  public final float[][] correction = pair();

  /** The index of its first element among the latent's. */
  public int first;

  /** The elements in use. */
  public int size;

  /**
   * Sets the elements' positions.
   *
   * @param ids one for each group of {@code width} elements, whose positions follow it; or none, to
   *     place each element at its index
   */
  public void locate(long[] ids, int width) {
    int n = size;
    if (ids.length == 0) {
      Arrays.fill(positions, first);
    }
    for (int i = 0; ids.length > 0 && i < n; ) {
      int group = (first + i) / width;
      int end = Math.min(n, (group + 1) * width - first);
      Arrays.fill(positions, i, end, (int) RandomStream.key(ids[group]) + first - group * width);
      i = end;
    }
    int[] positions = this.positions;
    for (int i = 0; i < n; i++) {
      positions[i] += COUNTING[i];
    }
  }

  /** Adds weight a b to one parameter's gradient, element by element. */
  public void addToGradient(int parameter, float weight, float[] a, float[] b) {
    int n = size;
    float[] sum = gradient[parameter];
    for (int i = 0; i < n; i++) {
      sum[i] += weight * a[i] * b[i];
    }
  }

  private static float[][] pair() {
    return new float[][] {Tiles.tile(), Tiles.tile()};
  }
}
