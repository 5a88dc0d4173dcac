package sparksvi.benchmarks.papers;

import java.util.Arrays;
import java.util.Locale;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import org.apache.commons.math3.stat.StatUtils;
import sparksvi.benchmarks.papers.Experiment.Results;
import sparksvi.family.MultivariateNormal;
import sparksvi.gradient.Advi;
import sparksvi.gradient.GradientEstimator;
import sparksvi.gradient.Pathwise;
import sparksvi.inference.Fit;
import sparksvi.inference.Fitter;
import sparksvi.inference.Problem;
import sparksvi.optim.Adam;

/**
 * Fits a model with the plain and the optimal-transport gradient on the same seeds, as the pathwise
 * paper does: one draw a step, and Adam at a constant rate.
 */
final class TransportRace {
  /** Builds a problem from an estimator and the run's number. */
  interface Model extends BiFunction<GradientEstimator<MultivariateNormal>, Integer, Problem> {}

  private static final int PLOTTED_POINTS = 50;

  private final Table table =
      new Table("Gradient", "ELBO a quarter in", "Half way", "At the end", "ms a step");
  private final LinePlot plot;
  private final Fitter fitter;
  private final int steps;
  private final int runs;

  TransportRace(String title, Adam adam, int steps, int runs) {
    plot = new LinePlot(title, "step", "negative ELBO").logY();
    fitter = new Fitter().setNumDraws(1).setStepRule(adam).setCooldown(0).setNumSteps(steps);
    this.steps = steps;
    this.runs = runs;
  }

  /** Races both gradients. The suffix tells this model's rows and lines from the others'. */
  TransportRace add(String suffix, Model model) {
    return enter("Plain" + suffix, run -> model.apply(Advi.fullRank(), run))
        .enter("OMT" + suffix, run -> model.apply(Pathwise.optimalTransport(), run));
  }

  Results results() {
    return new Results(table, plot);
  }

  /** Adds one row and line, from the problem of each run. */
  TransportRace enter(String name, IntFunction<Problem> problems) {
    double[][] traces = new double[runs][];
    double[] milliseconds = new double[runs];
    for (int run = 0; run < runs; run++) {
      Problem problem = problems.apply(run);
      long start = System.nanoTime();
      Fit fit = fitter.setSeed(run).fit(problem);
      milliseconds[run] = (System.nanoTime() - start) / 1e6 / steps;
      traces[run] = fit.trace();
    }
    for (int point = 1; point <= PLOTTED_POINTS; point++) {
      int step = fractionOfSteps((double) point / PLOTTED_POINTS);
      plot.add(name, step, -StatUtils.mean(elbos(traces, step)));
    }
    // The fastest run is the one least slowed by the compiler's warming up.
    String time = String.format(Locale.ROOT, "%.3g", StatUtils.min(milliseconds));
    table.add(name, summary(traces, 0.25), summary(traces, 0.5), summary(traces, 1), time);
    return this;
  }

  private String summary(double[][] traces, double fraction) {
    return Table.withError(elbos(traces, fractionOfSteps(fraction)));
  }

  private int fractionOfSteps(double fraction) {
    return (int) Math.ceil(fraction * steps);
  }

  /** Returns each run's ELBO, averaged over the window of steps that ends at {@code step}. */
  private double[] elbos(double[][] traces, int step) {
    int window = Math.max(1, steps / PLOTTED_POINTS);
    double[] elbos = new double[runs];
    Arrays.setAll(elbos, run -> StatUtils.mean(traces[run], step - window, window));
    return elbos;
  }
}
