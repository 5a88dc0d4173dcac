package sparksvi.internal.fit;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import sparksvi.internal.model.StepSchedule;

/**
 * Decides when to shrink the step size, and when to stop.
 *
 * <p>The ELBO's level in a window of steps is the median of its estimates there, which a spike
 * cannot move. When the level stops rising, the noise of the steps may be what holds it down, so
 * the step size is cut. The fit stops when it levels off again and the cut has won little. It has
 * converged only if it has not also fallen.
 *
 * @param window the estimates in the current window
 * @param level the level of the last window, or NaN
 * @param levelAtCut the level at the last cut; NaN before one, or infinite after the last
 * @param best the highest level so far; until there is a level, the estimate at the start, or NaN
 * @param fallen whether the ELBO is below its best by more than the tolerance and its own noise
 */
public record Plateau(
    List<Double> window,
    double level,
    double levelAtCut,
    int cuts,
    @JsonProperty("converged") boolean stopped,
    double best,
    boolean fallen)
    implements Serializable {
  public static final Plateau START =
      new Plateau(List.of(), Double.NaN, Double.NaN, 0, false, Double.NaN, false);

  /**
   * A cut that wins less than this many tolerances is the last, unless there is a fall to make up.
   */
  private static final double WORTH_A_CUT = 8;

  /** The relative fall that counts as none, in a fit that has no tolerance. */
  private static final double NEGLIGIBLE_FALL = 2e-3;

  /** Fewer estimates do not show their noise. */
  public static final int ENOUGH_ESTIMATES = 10;

  /** Four standard errors of the difference of two medians, in sigma / sqrt(n). */
  private static final double SIGNIFICANT = 4 * Math.sqrt(Math.PI);

  /** The start is a single estimate, which may be high by this many sigma. */
  private static final double LUCK = 2;

  /** Returns a rule that has made so many cuts. If it has made any, it needs no more to stop. */
  public static Plateau after(int cuts) {
    return cuts == 0
        ? START
        : new Plateau(
            List.of(), Double.NaN, Double.POSITIVE_INFINITY, cuts, false, Double.NaN, false);
  }

  /** What the step size is multiplied by. */
  public double slowdown() {
    return Math.pow(StepSchedule.CUT, cuts);
  }

  /** Returns a rule that knows where the fit started, unless it has a best already. */
  public Plateau startingAt(double elbo) {
    return Double.isNaN(best)
        ? new Plateau(window, level, levelAtCut, cuts, stopped, elbo, fallen)
        : this;
  }

  /** Returns a rule that keeps the step size and the best level, and forgets what else it saw. */
  public Plateau reopened() {
    return new Plateau(List.of(), Double.NaN, Double.NaN, cuts, false, best, fallen);
  }

  /**
   * Returns a rule that knows of a fall from this level, which its windows were too noisy to show.
   */
  public Plateau fallenFrom(double elbo) {
    return new Plateau(window, level, levelAtCut, cuts, stopped, elbo, true);
  }

  /**
   * Takes in an estimate of the ELBO.
   *
   * @param tolerance the relative gain from one window to the next that counts as none; with zero,
   *     nothing is ever cut or stopped
   * @param impatience multiplies that gain, in a rule that began {@link #after} its last cut
   */
  public Plateau observe(double elbo, int windowSize, double tolerance, int impatience) {
    List<Double> estimates = new ArrayList<>(window);
    estimates.add(elbo);
    if (estimates.size() < Math.min(windowSize, ENOUGH_ESTIMATES)) {
      return new Plateau(estimates, level, levelAtCut, cuts, false, best, fallen);
    }
    double[] values = estimates.stream().mapToDouble(estimate -> estimate).toArray();
    double median = median(values);
    double sigma = noise(values);
    double negligible = (tolerance > 0 ? tolerance : NEGLIGIBLE_FALL) * Math.abs(median);
    double earlierBest = Double.isNaN(level) ? best - LUCK * sigma : best;
    boolean isDown =
        earlierBest - median > Math.max(negligible, SIGNIFICANT * sigma / Math.sqrt(values.length));
    if (estimates.size() < windowSize) {
      return new Plateau(estimates, level, levelAtCut, cuts, false, best, isDown);
    }
    double highest = earlierBest > median ? earlierBest : median;
    double wanted = Double.isInfinite(levelAtCut) ? impatience * negligible : negligible;
    if (tolerance == 0 || Double.isNaN(level) || median - level > wanted) {
      return new Plateau(List.of(), median, levelAtCut, cuts, false, highest, isDown);
    }
    if (median - levelAtCut < (isDown ? 1 : WORTH_A_CUT) * negligible) {
      // A fall that has only just been seen gets another window to prove itself.
      boolean stops = !isDown || fallen;
      return new Plateau(List.of(), median, levelAtCut, cuts, stops, highest, isDown);
    }
    return new Plateau(List.of(), median, median, cuts + 1, false, highest, isDown);
  }

  /**
   * One estimate's standard deviation, from the changes between them, so that a trend is not noise.
   */
  private static double noise(double[] estimates) {
    double[] changes = new double[estimates.length - 1];
    Arrays.setAll(changes, i -> estimates[i + 1] - estimates[i]);
    double trend = median(changes);
    double[] sizes =
        Arrays.stream(changes).map(change -> Math.abs(change - trend)).sorted().toArray();
    // Three quarters of a normal lie within 1.15 sigma, and a change has twice the variance. A
    // spike makes two large changes, which that quantile leaves out.
    return sizes[3 * sizes.length / 4] / (1.15 * Math.sqrt(2));
  }

  private static double median(double[] values) {
    double[] sorted = Arrays.stream(values).sorted().toArray();
    return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
  }
}
