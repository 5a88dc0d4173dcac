package sparksvi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;

/** The mean and variance of a random vector, and checks whose tolerances are standard errors. */
public record MonteCarlo(double[] mean, double[] variance, int draws) {
  /** A normal error exceeds this many standard errors 6 times in 10 million. */
  public static final double STANDARD_ERRORS = 5;

  /** Room for rounding and for finite differences, where an estimate has no variance. */
  private static final double RELATIVE_SLACK = 1e-6;

  public static MonteCarlo of(int draws, Supplier<double[]> sample) {
    double[] mean = sample.get().clone();
    double[] squares = new double[mean.length];
    for (int n = 2; n <= draws; n++) {
      double[] values = sample.get();
      for (int i = 0; i < mean.length; i++) {
        double deviation = values[i] - mean[i];
        mean[i] += deviation / n;
        squares[i] += deviation * (values[i] - mean[i]);
      }
    }
    return new MonteCarlo(mean, Arrays.stream(squares).map(s -> s / (draws - 1)).toArray(), draws);
  }

  public double standardError(int i) {
    return Math.sqrt(variance[i] / draws);
  }

  public void assertMean(double... expected) {
    assertThat(mean).hasSameSizeAs(expected);
    for (int i = 0; i < mean.length; i++) {
      double slack = RELATIVE_SLACK * Math.abs(expected[i]) + 1e-13;
      assertThat(mean[i])
          .as("component %d, with standard error %g", i, standardError(i))
          .isCloseTo(expected[i], within(STANDARD_ERRORS * standardError(i) + slack));
    }
  }

  /** The Kolmogorov-Smirnov test, at a false-alarm rate of 1e-5. */
  public static void assertDistribution(double[] draws, DoubleUnaryOperator cumulative) {
    double[] quantiles = Arrays.stream(draws).map(cumulative).sorted().toArray();
    double worst = 0;
    for (int i = 0; i < quantiles.length; i++) {
      worst = Math.max(worst, Math.abs(quantiles[i] - (i + 0.5) / quantiles.length));
    }
    assertThat(worst * Math.sqrt(draws.length)).as("Kolmogorov's statistic").isLessThan(2.47);
  }

  /** Returns the gradient by central differences; an infinite coordinate gets 0. */
  public static double[] gradientOf(ToDoubleFunction<double[]> function, double[] at) {
    double[] gradient = new double[at.length];
    for (int i = 0; i < at.length; i++) {
      if (Double.isFinite(at[i])) {
        double step = 2e-5 * (at[i] == 0 ? 1 : Math.abs(at[i]));
        double[] above = at.clone();
        double[] below = at.clone();
        above[i] += step;
        below[i] -= step;
        gradient[i] = (function.applyAsDouble(above) - function.applyAsDouble(below)) / (2 * step);
      }
    }
    return gradient;
  }
}
