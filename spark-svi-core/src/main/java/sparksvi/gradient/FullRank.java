package sparksvi.gradient;

import java.util.Arrays;
import java.util.function.Function;
import sparksvi.family.MultivariateNormal;

/** Lays out a full-covariance normal's gradient as its parameters are laid out. */
final class FullRank {
  /** The gradient with respect to the entries of the Cholesky factor. */
  interface FactorGradient {
    double at(int row, int column);
  }

  private FullRank() {}

  /** Makes the draw for {@code noise}; {@code byFactor} takes the slope of f there. */
  static Draw draw(
      MultivariateNormal q, double[] noise, Function<double[], FactorGradient> byFactor) {
    int dimension = q.dimension();
    int parameters = dimension + dimension * (dimension + 1) / 2;
    return new Draw(
        q.transform(noise),
        slope -> {
          FactorGradient entries = byFactor.apply(slope);
          double[] gradient = Arrays.copyOf(slope, parameters);
          int next = dimension;
          for (int row = 0; row < dimension; row++) {
            for (int column = 0; column <= row; column++) {
              gradient[next++] = entries.at(row, column);
            }
          }
          return gradient;
        },
        new double[parameters]);
  }
}
