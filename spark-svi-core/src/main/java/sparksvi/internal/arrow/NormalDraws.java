package sparksvi.internal.arrow;

import java.util.Arrays;
import java.util.random.RandomGenerator;

/** Vectors of standard normal draws. */
public final class NormalDraws {
  private NormalDraws() {}

  public static double[] of(int size, RandomGenerator random) {
    double[] normals = new double[size];
    Arrays.setAll(normals, k -> random.nextGaussian());
    return normals;
  }

  /** Returns the rows of an orthogonal matrix, all of which are equally likely. */
  public static double[][] rotation(int size, RandomGenerator random) {
    double[][] rows = new double[size][];
    for (int row = 0; row < size; row++) {
      double[] axis = of(size, random);
      for (int earlier = 0; earlier < row; earlier++) {
        Cholesky.addScaled(axis, -Cholesky.dot(axis, rows[earlier], size), rows[earlier], size);
      }
      double length = Math.sqrt(Cholesky.dot(axis, axis, size));
      rows[row] = Arrays.stream(axis).map(x -> x / length).toArray();
    }
    return rows;
  }

  /**
   * Returns an even number of vectors, each followed by its opposite. If there are enough of them,
   * their covariance is made exactly the identity.
   */
  public static double[][] paired(int count, int size, RandomGenerator random) {
    double[][] draws = new double[count][];
    boolean whitens = count >= 4 * size;
    double[][] covariance = Cholesky.triangle(whitens ? size : 0);
    for (int draw = 0; draw < count; draw += 2) {
      draws[draw] = of(size, random);
      Cholesky.addSquare(covariance, 2.0 / count, draws[draw], covariance.length);
    }
    Cholesky root = new Cholesky(covariance);
    for (int draw = 0; draw < count; draw += 2) {
      draws[draw] = whitens ? root.solveLower(draws[draw]) : draws[draw];
      draws[draw + 1] = Arrays.stream(draws[draw]).map(x -> -x).toArray();
    }
    return draws;
  }
}
