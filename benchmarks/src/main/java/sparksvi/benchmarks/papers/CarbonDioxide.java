package sparksvi.benchmarks.papers;

import dev.ludovic.netlib.lapack.LAPACK;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.commons.math3.stat.StatUtils;
import org.netlib.util.intW;
import sparksvi.BadInputException;
import sparksvi.benchmarks.papers.Experiment.Results;
import sparksvi.family.MultivariateNormal;
import sparksvi.family.Normal;
import sparksvi.gradient.Advi;
import sparksvi.gradient.GradientEstimator;
import sparksvi.inference.Latent;
import sparksvi.inference.Problem;
import sparksvi.optim.Adam;

/**
 * Section 11.3 of the pathwise paper's supplement: Gaussian-process regression on CO2 readings,
 * with one full-covariance normal over the function's values at all of them. For a lag of d years
 * the kernel is
 *
 * <pre>
 * a^2 exp(-d^2 / (2 l^2))  +  b^2 exp(-2 sin^2(pi d) / m^2)  +  w^2 [d = 0]
 * </pre>
 *
 * <p>The kernel's a, l, b, m and w and the readings' noise are learned with it. Their logarithms
 * have normal posteriors, and priors of standard deviation 1. The white term w keeps the matrix
 * invertible.
 *
 * <p>The unit of the curve matters. Adam moves every entry of the Cholesky factor by about its
 * rate, mostly at random, and in ppm that swamps the posterior. Scales are stepped in logs, so a
 * finer unit quietens the entries without slowing them.
 */
public final class CarbonDioxide {
  private static final double LOG_TWO_PI = Math.log(2 * Math.PI);

  private static final double PAPERS_RATE = 0.03;

  private static final double FINE_UNITS_PER_PPM = 100;

  private final double unitsPerPpm;
  private final double[] years;
  private final double[] readings;
  private final int size;

  /** The squared sine of each pair's seasonal lag, by column. */
  private final double[] seasonalLags;

  CarbonDioxide(double[] years, double[] ppm, double unitsPerPpm) {
    double mean = StatUtils.mean(ppm);
    this.unitsPerPpm = unitsPerPpm;
    this.years = years;
    readings = Arrays.stream(ppm).map(reading -> unitsPerPpm * (reading - mean)).toArray();
    size = years.length;
    seasonalLags = new double[size * size];
    Arrays.setAll(
        seasonalLags, i -> Math.pow(Math.sin(Math.PI * (years[i % size] - years[i / size])), 2));
  }

  /** The data have the columns time, in years, and value, in parts per million. */
  public static void main(String[] args) {
    Experiment.launch("co2", "DATA OUTPUT_DIR [STEPS] [RUNS] [RATE]", args, CarbonDioxide::run);
  }

  private static Results run(String[] arguments) throws IOException {
    Path data = Path.of(arguments[0]);
    double[] years = Columns.read(data, "time");
    double[] ppm = Columns.read(data, "value");
    CarbonDioxide coarse = new CarbonDioxide(years, ppm, 1);
    CarbonDioxide fine = new CarbonDioxide(years, ppm, FINE_UNITS_PER_PPM);
    double rate = arguments.length > 4 ? Columns.parse(arguments[4]) : PAPERS_RATE;
    Adam adam = new Adam(rate, 0.5, 0.999);
    int steps = Experiment.count(arguments, 2, 500);
    return new TransportRace("CO2 at Mauna Loa", adam, steps, Experiment.count(arguments, 3, 3))
        .add(", in ppm", (estimator, run) -> coarse.problem(estimator))
        .add(", in 0.01 ppm", (estimator, run) -> fine.problem(estimator))
        .enter("The curve integrated out", run -> coarse.marginalProblem())
        .results();
  }

  private Problem problem(GradientEstimator<MultivariateNormal> estimator) {
    Problem problem = new Problem();
    Latent<?> curve =
        problem.latent("curve", MultivariateNormal.isotropic(readings, unitsPerPpm), estimator);
    problem.term(this::logPrior, ArrayUtils.addFirst(kernelScales(problem), curve));
    problem.term(this::logLikelihood, curve, logScale(problem, "noise", unitsPerPpm));
    return problem;
  }

  /**
   * What a perfect posterior of the curve would score. The readings are then a draw from the prior,
   * whose white term includes their noise.
   */
  private Problem marginalProblem() {
    Problem problem = new Problem();
    problem.term(
        (scales, gradient) -> {
          double[] whole = new double[size + scales.length];
          double value = logPrior(ArrayUtils.addAll(readings, scales), whole);
          System.arraycopy(whole, size, gradient, 0, scales.length);
          return value;
        },
        kernelScales(problem));
    return problem;
  }

  private Latent<?>[] kernelScales(Problem problem) {
    return new Latent<?>[] {
      logScale(problem, "a", 15 * unitsPerPpm),
      logScale(problem, "l", 10),
      logScale(problem, "b", 2 * unitsPerPpm),
      logScale(problem, "m", 1),
      logScale(problem, "w", unitsPerPpm)
    };
  }

  /** Adds the logarithm of a positive quantity, with a prior about its typical value. */
  private static Latent<Normal> logScale(Problem problem, String name, double typical) {
    Normal prior = new Normal(Math.log(typical), 1);
    Latent<Normal> latent =
        problem.latent(name, new Normal(prior.location(), 0.1), Advi.meanField());
    problem.term(
        (x, gradient) -> {
          gradient[0] = prior.location() - x[0];
          return prior.logDensity(x[0]);
        },
        latent);
    return latent;
  }

  /** Takes the curve, then the log of the noise's deviation. The density is of readings in ppm. */
  double logLikelihood(double[] point, double[] gradient) {
    double precision = Math.exp(-2 * point[size]);
    double squares = 0;
    for (int i = 0; i < size; i++) {
      double miss = readings[i] - point[i];
      gradient[i] = precision * miss;
      squares += precision * miss * miss;
    }
    gradient[size] = squares - size;
    return -(squares + size * LOG_TWO_PI) / 2 - size * (point[size] - Math.log(unitsPerPpm));
  }

  /** Takes the curve, then the logs of a, l, b, m and w. Matrices hold their lower triangles. */
  double logPrior(double[] point, double[] gradient) {
    double trendRate = Math.exp(-2 * point[size + 1]) / 2;
    double seasonRate = 2 * Math.exp(-2 * point[size + 3]);
    double white = Math.exp(2 * point[size + 4]);
    double[] trend = new double[size * size];
    double[] season = new double[size * size];
    double[] matrix = new double[size * size];
    for (int j = 0; j < size; j++) {
      for (int i = j; i < size; i++) {
        int at = i + j * size;
        trend[at] = Math.exp(2 * point[size] - trendRate * squaredLag(i, j));
        season[at] = Math.exp(2 * point[size + 2] - seasonRate * seasonalLags[at]);
        matrix[at] = trend[at] + season[at] + (i == j ? white : 0);
      }
    }
    double sum = invert(matrix) + size * LOG_TWO_PI;
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < size; j++) {
        gradient[i] -= matrix[Math.max(i, j) + Math.min(i, j) * size] * point[j];
      }
      sum -= gradient[i] * point[i];
    }
    for (int j = 0; j < size; j++) {
      for (int i = j; i < size; i++) {
        int at = i + j * size;
        double weight = (i == j ? 1 : 2) * (gradient[i] * gradient[j] - matrix[at]);
        gradient[size] += weight * trend[at];
        gradient[size + 1] += weight * trend[at] * trendRate * squaredLag(i, j);
        gradient[size + 2] += weight * season[at];
        gradient[size + 3] += weight * season[at] * seasonRate * seasonalLags[at];
        gradient[size + 4] += i == j ? weight * white : 0;
      }
    }
    return -sum / 2;
  }

  private double squaredLag(int i, int j) {
    return (years[i] - years[j]) * (years[i] - years[j]);
  }

  /** Inverts a positive definite matrix in place, and returns its log determinant. */
  private double invert(double[] matrix) {
    intW status = new intW(0);
    LAPACK.getInstance().dpotrf("L", size, matrix, size, status);
    if (status.val != 0) {
      throw new BadInputException("The kernel matrix is singular; are the readings in ppm?");
    }
    double logDeterminant = 0;
    for (int i = 0; i < size; i++) {
      logDeterminant += 2 * Math.log(matrix[i + i * size]);
    }
    LAPACK.getInstance().dpotri("L", size, matrix, size, status);
    return logDeterminant;
  }
}
