package sparksvi.ml;

/** The spread of one estimator's gradient variance over the parameters of a model's weights. */
public final class GradientVariance {
  private final String estimator;
  private final int numDraws;
  private final double min;
  private final double median;
  private final double max;

  GradientVariance(String estimator, int numDraws, double[] sortedVariances) {
    this.estimator = estimator;
    this.numDraws = numDraws;
    min = sortedVariances[0];
    median = sortedVariances[sortedVariances.length / 2];
    max = sortedVariances[sortedVariances.length - 1];
  }

  /** A value of the {@code estimator} Param. */
  public String estimator() {
    return estimator;
  }

  /** The draws that it averages in a step by default, and here. */
  public int numDraws() {
    return numDraws;
  }

  public double min() {
    return min;
  }

  public double median() {
    return median;
  }

  public double max() {
    return max;
  }

  @Override
  public String toString() {
    return "%s: min %.3g, median %.3g, max %.3g".formatted(estimator, min, median, max);
  }
}
