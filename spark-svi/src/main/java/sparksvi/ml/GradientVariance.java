package sparksvi.ml;

/**
 * The spread of one estimator's gradient variance over the parameters of a model's weights.
 *
 * @param estimator a value of the {@code estimator} Param
 * @param numDraws the draws that it averages in a step by default, and here
 */
public record GradientVariance(
    String estimator, int numDraws, double min, double median, double max) {
  GradientVariance(String estimator, int numDraws, double[] sorted) {
    this(estimator, numDraws, sorted[0], sorted[sorted.length / 2], sorted[sorted.length - 1]);
  }

  @Override
  public String toString() {
    return "%s: min %.3g, median %.3g, max %.3g".formatted(estimator, min, median, max);
  }
}
