package sparksvi.internal.kernel;

import org.apache.commons.numbers.gamma.LogGamma;

/**
 * The log-gamma function, its derivatives, and the logistic functions, in double precision.
 *
 * <p>The gamma functions take positive arguments and return NaN for others. The derivatives climb
 * by their recurrence to where the asymptotic series holds (Abramowitz and Stegun, 6.3.18, 6.4.12
 * and 6.4.13), for an error under 1e-13, relative except near digamma's root. Commons Numbers
 * promises only 1e-8 for them, too little for the differences that the exact derivatives take.
 */
public final class SpecialFunctions {
  private static final double ASYMPTOTIC_FROM = 12;

  /** The Bernoulli numbers B2, B4, ..., B14. */
  private static final double[] BERNOULLI = {
    1.0 / 6, -1.0 / 30, 1.0 / 42, -1.0 / 30, 5.0 / 66, -691.0 / 2730, 7.0 / 6
  };

  private static final double[] DIGAMMA_SERIES = new double[BERNOULLI.length];
  private static final double[] TETRAGAMMA_SERIES = new double[BERNOULLI.length];

  static {
    for (int k = 1; k <= BERNOULLI.length; k++) {
      DIGAMMA_SERIES[k - 1] = BERNOULLI[k - 1] / (2 * k);
      TETRAGAMMA_SERIES[k - 1] = BERNOULLI[k - 1] * (2 * k + 1);
    }
  }

  private SpecialFunctions() {}

  public static double logGamma(double x) {
    return x > 0 ? LogGamma.value(x) : Double.NaN;
  }

  public static double digamma(double x) {
    if (!(x > 0)) {
      return Double.NaN;
    }
    double sum = 0;
    double y = x;
    for (; y < ASYMPTOTIC_FROM; y++) {
      sum -= 1 / y;
    }
    return sum + Math.log(y) - 0.5 / y - inverseSquareSeries(DIGAMMA_SERIES, y);
  }

  /** Returns {@code digamma(x + gap) - digamma(x)}, without cancellation when the gap is small. */
  public static double digammaDifference(double x, double gap) {
    if (!(x > 0 && x + gap > 0)) {
      return Double.NaN;
    }
    double sum = 0;
    double y = x;
    for (; Math.min(y, y + gap) < ASYMPTOTIC_FROM; y++) {
      sum += gap / (y + gap) / y;
    }
    double series =
        inverseSquareSeries(DIGAMMA_SERIES, y) - inverseSquareSeries(DIGAMMA_SERIES, y + gap);
    return sum + Math.log1p(gap / y) + 0.5 * gap / (y + gap) / y + series;
  }

  public static double trigamma(double x) {
    if (!(x > 0)) {
      return Double.NaN;
    }
    double sum = 0;
    double y = x;
    for (; y < ASYMPTOTIC_FROM; y++) {
      sum += 1 / (y * y);
    }
    return sum + (1 + 0.5 / y + inverseSquareSeries(BERNOULLI, y)) / y;
  }

  /** Returns the second derivative of digamma. */
  public static double tetragamma(double x) {
    if (!(x > 0)) {
      return Double.NaN;
    }
    double sum = 0;
    double y = x;
    for (; y < ASYMPTOTIC_FROM; y++) {
      sum -= 2 / (y * y * y);
    }
    return sum - (1 + 1 / y + inverseSquareSeries(TETRAGAMMA_SERIES, y)) / (y * y);
  }

  /** Returns {@code 1 / (1 + exp(-x))}. */
  public static double sigmoid(double x) {
    return 1 / (1 + Math.exp(-x));
  }

  /** Returns {@code log(1 + exp(x))} without overflow; {@code -softplus(-x)} is log sigmoid. */
  public static double softplus(double x) {
    return Math.max(x, 0) + Math.log1p(Math.exp(-Math.abs(x)));
  }

  /** Returns the logarithm of the sum of the exponentials, of which one must be finite. */
  public static double logSumExp(double... logs) {
    double largest = Double.NEGATIVE_INFINITY;
    for (double log : logs) {
      largest = Math.max(largest, log);
    }
    double sum = 0;
    for (double log : logs) {
      sum += Math.exp(log - largest);
    }
    return largest + Math.log(sum);
  }

  /** Sums {@code coefficients[k] / x^(2k + 2)}. */
  private static double inverseSquareSeries(double[] coefficients, double x) {
    double inverseSquare = 1 / (x * x);
    double sum = 0;
    for (int k = coefficients.length - 1; k >= 0; k--) {
      sum = (sum + coefficients[k]) * inverseSquare;
    }
    return sum;
  }
}
