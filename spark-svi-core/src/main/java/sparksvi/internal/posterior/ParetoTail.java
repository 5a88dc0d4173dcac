package sparksvi.internal.posterior;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * Replaces the largest importance weights by the quantiles of a generalized Pareto distribution
 * that is fitted to them (Vehtari, Simpson, Gelman, Yao and Gabry, "Pareto Smoothed Importance
 * Sampling").
 */
final class ParetoTail {
  /** The shape is drawn towards 0.5 by a prior that is worth so many weights. */
  private static final double PRIOR_WEIGHTS = 10;

  private ParetoTail() {}

  /** Smooths the weights in place, and returns the shape k. Above 0.7 their mean is unreliable. */
  static double smooth(double[] weights) {
    int count = (int) Math.ceil(Math.min(0.2 * weights.length, 3 * Math.sqrt(weights.length)));
    int[] order =
        IntStream.range(0, weights.length)
            .boxed()
            .sorted(Comparator.comparingDouble(index -> weights[index]))
            .skip(weights.length - count - 1)
            .mapToInt(index -> index)
            .toArray();
    double cutoff = weights[order[0]];
    double[] excesses =
        Arrays.stream(order, 1, order.length).mapToDouble(i -> weights[i] - cutoff).toArray();
    double quartile = excesses[(int) (count / 4.0 + 0.5) - 1];
    if (quartile == 0) {
      return cutoff > 0 ? 0 : Double.POSITIVE_INFINITY;
    }
    double rate = rate(excesses, quartile);
    double fitted = shape(excesses, rate);
    double shape = (count * fitted + PRIOR_WEIGHTS * 0.5) / (count + PRIOR_WEIGHTS);
    for (int rank = 0; rank < count; rank++) {
      double quantile =
          fitted / rate * Math.expm1(-shape * Math.log1p(-(rank + 0.5) / count)) / shape;
      weights[order[rank + 1]] = cutoff + Math.min(quantile, excesses[count - 1]);
    }
    return shape;
  }

  /**
   * Returns the shape over the scale, as its mean under the profile likelihood on a grid (Zhang and
   * Stephens, "A New and Efficient Estimation Method for the Generalized Pareto Distribution").
   */
  private static double rate(double[] excesses, double quartile) {
    int points = 30 + (int) Math.sqrt(excesses.length);
    double[] rates = new double[points];
    double[] logs = new double[points];
    for (int point = 0; point < points; point++) {
      rates[point] =
          (Math.sqrt(points / (point + 0.5)) - 1) / (3 * quartile)
              - 1 / excesses[excesses.length - 1];
      double shape = shape(excesses, rates[point]);
      logs[point] = excesses.length * (Math.log(rates[point] / shape) - shape - 1);
    }
    double best = Arrays.stream(logs).max().orElseThrow();
    double[] weights = Arrays.stream(logs).map(log -> Math.exp(log - best)).toArray();
    return IntStream.range(0, points).mapToDouble(point -> weights[point] * rates[point]).sum()
        / Arrays.stream(weights).sum();
  }

  private static double shape(double[] excesses, double rate) {
    return Arrays.stream(excesses).map(excess -> Math.log1p(rate * excess)).average().orElseThrow();
  }
}
