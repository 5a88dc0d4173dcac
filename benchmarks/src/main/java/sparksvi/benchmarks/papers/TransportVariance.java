package sparksvi.benchmarks.papers;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;
import sparksvi.benchmarks.papers.Batches.Batch;
import sparksvi.benchmarks.papers.Experiment.Results;
import sparksvi.family.Family.Constraint;
import sparksvi.family.MultivariateNormal;
import sparksvi.gradient.Advi;
import sparksvi.gradient.Draw;
import sparksvi.gradient.GradientEstimator;
import sparksvi.gradient.Pathwise;
import sparksvi.math.RandomStream;

/**
 * Section 11.1 of the pathwise paper's supplement: the variance of the optimal-transport gradient
 * over that of the plain one, summed over the Cholesky factor's entries below the diagonal.
 */
public final class TransportVariance {
  private static final int DIMENSION = 50;
  private static final double[] MAGNITUDES = {0, 0.05, 0.1, 0.25, 0.5, 1};

  /** Functions of z and of a symmetric matrix Q of zeros and ones. */
  enum TestFunction {
    /** {@code cos(sum(Q z) / D)}. */
    COSINE,
    /** {@code z'Qz}. */
    QUADRATIC,
    /** {@code (z'Qz)^2}. */
    QUARTIC;

    double[] slope(RealMatrix coupling, double[] z) {
      double[] product = coupling.operate(z);
      return switch (this) {
        case COSINE -> {
          double[] weights = new double[z.length];
          Arrays.fill(weights, -Math.sin(Arrays.stream(product).sum() / z.length) / z.length);
          yield coupling.operate(weights);
        }
        case QUADRATIC -> MathArrays.scale(2, product);
        case QUARTIC -> MathArrays.scale(4 * MathArrays.linearCombination(z, product), product);
      };
    }
  }

  private TransportVariance() {}

  public static void main(String[] args) {
    Experiment.launch(
        "transport-variance",
        "OUTPUT_DIR [DRAWS]",
        args,
        arguments -> run(Experiment.count(arguments, 1, 5000)));
  }

  /** Returns the paper's {@code L = I + magnitude U}, with U uniform below the diagonal. */
  static MultivariateNormal correlated(int dimension, double magnitude, RandomStream random) {
    double[][] factor = new double[dimension][dimension];
    for (int row = 0; row < dimension; row++) {
      factor[row][row] = 1;
      for (int column = 0; column < row; column++) {
        factor[row][column] = magnitude * random.nextOpenUniform();
      }
    }
    return new MultivariateNormal(new double[dimension], factor);
  }

  private static Results run(int draws) {
    RealMatrix coupling = coupling(RandomStream.of(1));
    Table table = new Table("r", "Cosine", "Quadratic", "Quartic");
    LinePlot plot =
        new LinePlot(
            "Test functions at D = 50", "off-diagonal magnitude r", "variance, OMT / plain");
    for (double magnitude : MAGNITUDES) {
      MultivariateNormal q = correlated(DIMENSION, magnitude, RandomStream.of(2));
      List<Object> row = new ArrayList<>(List.of(String.valueOf(magnitude)));
      for (TestFunction function : TestFunction.values()) {
        ToDoubleFunction<Batch> ratio =
            batch ->
                variance(Pathwise.optimalTransport(), q, function, coupling, batch)
                    / variance(Advi.fullRank(), q, function, coupling, batch);
        double[] ratios = Batches.of(draws).mapToDouble(ratio).toArray();
        row.add(Table.withError(ratios));
        plot.add(function.name().toLowerCase(Locale.ROOT), magnitude, StatUtils.mean(ratios));
      }
      table.add(row.toArray());
    }
    return new Results(table, plot);
  }

  private static RealMatrix coupling(RandomStream random) {
    RealMatrix lower = new Array2DRowRealMatrix(DIMENSION, DIMENSION);
    for (int row = 0; row < DIMENSION; row++) {
      for (int column = 0; column < row; column++) {
        lower.setEntry(row, column, random.nextBoolean() ? 1 : 0);
      }
    }
    return lower.add(lower.transpose());
  }

  /** Both estimators see the same draws, which steadies their ratio. */
  private static double variance(
      GradientEstimator<MultivariateNormal> estimator,
      MultivariateNormal q,
      TestFunction function,
      RealMatrix coupling,
      Batch batch) {
    int draws = batch.draws();
    double[] sums = new double[q.parameters().length];
    double[] squares = new double[sums.length];
    for (Draw draw : estimator.draws(q, draws, batch.random())) {
      double[] gradient = draw.gradient(0, function.slope(coupling, draw.point()));
      for (int i = 0; i < gradient.length; i++) {
        sums[i] += gradient[i];
        squares[i] += gradient[i] * gradient[i];
      }
    }
    List<Constraint> constraints = q.constraints();
    return IntStream.range(DIMENSION, sums.length)
        .filter(i -> constraints.get(i) == Constraint.REAL)
        .mapToDouble(i -> (squares[i] - sums[i] * sums[i] / draws) / (draws - 1))
        .sum();
  }
}
