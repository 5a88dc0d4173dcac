package sparksvi.internal.bayes;

import org.apache.commons.numbers.arrays.Selection;

/** The mean, the deviation and a central interval of some draws. */
public record DrawStatistics(double mean, double sd, double lower, double upper) {
  static DrawStatistics of(double[] draws, double coverage) {
    double mean = mean(draws);
    double squares = 0;
    for (double draw : draws) {
      squares += (draw - mean) * (draw - mean);
    }

    // A quantile is one of the draws, so that a count's interval has whole ends.
    int tail = (int) ((1 - coverage) / 2 * draws.length);
    double[] ranked = draws.clone();
    Selection.select(ranked, new int[] {tail, draws.length - 1 - tail});
    return new DrawStatistics(
        mean,
        Math.sqrt(squares / (draws.length - 1)),
        ranked[tail],
        ranked[draws.length - 1 - tail]);
  }

  static double mean(double[] draws) {
    double sum = 0;
    for (double draw : draws) {
      sum += draw;
    }
    return sum / draws.length;
  }
}
