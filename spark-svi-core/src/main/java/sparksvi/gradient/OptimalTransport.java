package sparksvi.gradient;

import dev.ludovic.netlib.blas.BLAS;
import dev.ludovic.netlib.lapack.LAPACK;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.netlib.util.intW;
import sparksvi.family.MultivariateNormal;
import sparksvi.math.RandomStream;

/**
 * The optimal-transport gradient of a full-covariance normal.
 *
 * <p>The velocity of the centred draw z is M z, for the symmetric M that solves {@code M Sigma +
 * Sigma M = dSigma}. That equation is its own adjoint, so one solve serves every entry of L: with g
 * = f'(z) and {@code Y Sigma + Sigma Y = g z' + z g'}, the gradient is Y L. The singular vectors of
 * L diagonalize it, without the squared condition number that forming Sigma would bring.
 */
final class OptimalTransport implements GradientEstimator<MultivariateNormal> {
  @Override
  public Draw draw(MultivariateNormal q, RandomStream random) {
    return draws(q, 1, random).get(0);
  }

  @Override
  public List<Draw> draws(MultivariateNormal q, int count, RandomStream random) {
    Decomposition decomposition = new Decomposition(q);
    return Stream.generate(() -> decomposition.draw(random)).limit(count).toList();
  }

  /** L = U S V', with matrices stored by column. */
  private static final class Decomposition {
    private final MultivariateNormal q;
    private final int size;
    private final double[] left;
    private final double[] singular;
    private final double[] rightTransposed;

    Decomposition(MultivariateNormal q) {
      this.q = q;
      size = q.dimension();
      double[][] rows = q.cholesky();
      double[] factor = new double[size * size];
      Arrays.setAll(factor, i -> rows[i % size][i / size]);
      left = new double[size * size];
      singular = new double[size];
      rightTransposed = new double[size * size];
      double[] work = new double[7 * size * (size + 1)];
      intW failures = new intW(0);
      LAPACK
          .getInstance()
          .dgesdd(
              "A",
              size,
              size,
              factor,
              size,
              singular,
              left,
              size,
              rightTransposed,
              size,
              work,
              work.length,
              new int[8 * size],
              failures);
      if (failures.val != 0) {
        throw new ArithmeticException(
            "The singular values of the Cholesky factor did not converge");
      }
    }

    Draw draw(RandomStream random) {
      double[] noise = Advi.noise(q, random);
      return FullRank.draw(q, noise, slope -> byFactor(noise, slope));
    }

    private FullRank.FactorGradient byFactor(double[] noise, double[] slope) {
      double[] g = multiply("T", left, slope, 1);
      double[] z = multiply("N", rightTransposed, noise, 1);
      Arrays.setAll(z, i -> singular[i] * z[i]);
      double[] rotated = new double[size * size];
      for (int j = 0; j < size; j++) {
        for (int i = 0; i < size; i++) {
          double sum = singular[i] * singular[i] + singular[j] * singular[j];
          rotated[i + j * size] = (g[i] * z[j] + z[i] * g[j]) * singular[j] / sum;
        }
      }
      double[] gradient = multiply("N", multiply("N", left, rotated, size), rightTransposed, size);
      return (row, column) -> gradient[row + column * size];
    }

    /** Multiplies the square {@code a}, transposed or not, into the columns of {@code b}. */
    private double[] multiply(String transpose, double[] a, double[] b, int columns) {
      double[] product = new double[size * columns];
      BLAS.getInstance()
          .dgemm(transpose, "N", size, columns, size, 1, a, size, b, size, 0, product, size);
      return product;
    }
  }
}
