package sparksvi.internal.family;

import sparksvi.internal.kernel.Tiles;

/**
 * A run of one latent's elements, copied out of its arrays to be worked on.
 *
 * <p>Arrays of two hold one entry for each parameter of the {@link Support}. A derivative is with
 * respect to a parameter's logarithm where the parameter must be positive, else to itself.
 */
public final class Tile {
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
