package sparksvi.family;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import sparksvi.BadInputException;
import sparksvi.internal.kernel.Require;
import sparksvi.math.RandomStream;

/**
 * The normal distribution with a full covariance {@code L L'}. Its parameters are the mean, then
 * the lower triangle of the Cholesky factor L row by row: L00, L10, L11, L20 and so on.
 */
public final class MultivariateNormal implements Family<MultivariateNormal> {
  private final int dimension;
  private final double[] parameters;

  /** Takes the mean and the square, lower-triangular L, whose diagonal must be positive. */
  public MultivariateNormal(double[] mean, double[][] cholesky) {
    this(mean.length, pack(mean, cholesky));
  }

  private MultivariateNormal(int dimension, double[] parameters) {
    this.dimension = dimension;
    this.parameters = parameters;
    for (double parameter : parameters) {
      Require.finite("Each entry of a normal's mean and Cholesky factor", parameter);
    }
    for (int i = 0; i < dimension; i++) {
      Require.positive("Each diagonal entry of a Cholesky factor", factor(i, i));
    }
  }

  /** Returns the distribution with independent coordinates of one standard deviation. */
  public static MultivariateNormal isotropic(double[] mean, double scale) {
    double[][] cholesky = new double[mean.length][mean.length];
    for (int i = 0; i < mean.length; i++) {
      cholesky[i][i] = scale;
    }
    return new MultivariateNormal(mean, cholesky);
  }

  public double[] mean() {
    return Arrays.copyOf(parameters, dimension);
  }

  /** Returns a copy of L, by rows. */
  public double[][] cholesky() {
    double[][] rows = new double[dimension][dimension];
    for (int row = 0; row < dimension; row++) {
      System.arraycopy(parameters, index(dimension, row, 0), rows[row], 0, row + 1);
    }
    return rows;
  }

  /** Returns {@code mean + L noise}, which is a draw if the noise is standard normal. */
  public double[] transform(double[] noise) {
    Require.length("The noise", dimension, noise);
    double[] point = mean();
    for (int row = 0; row < dimension; row++) {
      for (int column = 0; column <= row; column++) {
        point[row] += factor(row, column) * noise[column];
      }
    }
    return point;
  }

  /** Returns KL(this || other). */
  public double klDivergence(MultivariateNormal other) {
    double[] vector = Require.length("The other normal's mean", dimension, other.mean());
    Arrays.setAll(vector, i -> vector[i] - parameters[i]);
    double sum = other.whitenedSquare(vector);
    for (int column = 0; column < dimension; column++) {
      for (int row = 0; row < dimension; row++) {
        vector[row] = row < column ? 0 : factor(row, column);
      }
      sum += other.whitenedSquare(vector);
    }
    return (sum - dimension) / 2 + other.entropy() - entropy();
  }

  @Override
  public int dimension() {
    return dimension;
  }

  @Override
  public Link link() {
    return Link.IDENTITY;
  }

  @Override
  public double[] parameters() {
    return parameters.clone();
  }

  @Override
  public List<Constraint> constraints() {
    List<Constraint> all = new ArrayList<>(Collections.nCopies(parameters.length, Constraint.REAL));
    for (int i = 0; i < dimension; i++) {
      all.set(index(dimension, i, i), Constraint.POSITIVE);
    }
    return all;
  }

  @Override
  public MultivariateNormal withParameters(double... values) {
    Require.length("This normal's parameters", parameters.length, values);
    return new MultivariateNormal(dimension, values.clone());
  }

  @Override
  public double[] draw(RandomStream random) {
    double[] noise = new double[dimension];
    Arrays.setAll(noise, i -> random.nextGaussian());
    return transform(noise);
  }

  @Override
  public double entropy() {
    double sum = dimension * (Normal.LOG_ROOT_TWO_PI + 0.5);
    for (int i = 0; i < dimension; i++) {
      sum += Math.log(factor(i, i));
    }
    return sum;
  }

  @Override
  public double linkedEntropy() {
    return entropy();
  }

  @Override
  public double[] linkedEntropyGradient() {
    double[] gradient = new double[parameters.length];
    for (int i = 0; i < dimension; i++) {
      gradient[index(dimension, i, i)] = 1 / factor(i, i);
    }
    return gradient;
  }

  @Override
  public String toString() {
    return "MultivariateNormal[mean=%s, cholesky=%s]"
        .formatted(Arrays.toString(mean()), Arrays.deepToString(cholesky()));
  }

  private double factor(int row, int column) {
    return parameters[index(dimension, row, column)];
  }

  /** Solves {@code L u = vector} in place, and returns the squared length of u. */
  private double whitenedSquare(double[] vector) {
    double sum = 0;
    for (int row = 0; row < dimension; row++) {
      for (int column = 0; column < row; column++) {
        vector[row] -= factor(row, column) * vector[column];
      }
      vector[row] /= factor(row, row);
      sum += vector[row] * vector[row];
    }
    return sum;
  }

  private static int index(int dimension, int row, int column) {
    return dimension + row * (row + 1) / 2 + column;
  }

  private static double[] pack(double[] mean, double[][] cholesky) {
    int dimension = Require.atLeast("A normal's dimension", 1, mean.length);
    Require.length("A normal's mean, to match its Cholesky factor,", cholesky.length, mean);
    double[] packed = Arrays.copyOf(mean, index(dimension, dimension, 0));
    for (int row = 0; row < dimension; row++) {
      Require.length("Row " + row + " of the Cholesky factor", dimension, cholesky[row]);
      System.arraycopy(cholesky[row], 0, packed, index(dimension, row, 0), row + 1);
      for (int column = row + 1; column < dimension; column++) {
        if (cholesky[row][column] != 0) {
          throw new BadInputException(
              "A Cholesky factor must be lower triangular, but row %d, column %d is %s"
                  .formatted(row, column, cholesky[row][column]));
        }
      }
    }
    return packed;
  }
}
