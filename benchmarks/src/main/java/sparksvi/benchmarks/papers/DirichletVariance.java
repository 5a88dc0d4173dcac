package sparksvi.benchmarks.papers;

import static sparksvi.internal.kernel.SpecialFunctions.logGamma;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import sparksvi.benchmarks.papers.Batches.Batch;
import sparksvi.benchmarks.papers.Experiment.Results;
import sparksvi.family.Dirichlet;
import sparksvi.gradient.Draw;
import sparksvi.gradient.GradientEstimator;
import sparksvi.gradient.Grep;
import sparksvi.gradient.Pathwise;
import sparksvi.gradient.Rsvi;
import sparksvi.math.RandomStream;

/**
 * Figure 4 of the RSVI paper: the variance of the gradient's first component for a multinomial with
 * a uniform Dirichlet prior, as all the posterior's concentrations vary together.
 */
public final class DirichletVariance {
  private static final int CATEGORIES = 100;
  private static final int TRIALS = 100;
  private static final double[] CONCENTRATIONS = {0.5, 1, 2, 4, 8};

  private DirichletVariance() {}

  public static void main(String[] args) {
    Experiment.launch(
        "dirichlet-variance",
        "OUTPUT_DIR [DRAWS]",
        args,
        arguments -> run(Experiment.count(arguments, 1, 20_000)));
  }

  private static Results run(int draws) {
    Map<String, GradientEstimator<Dirichlet>> estimators = new LinkedHashMap<>();
    estimators.put("G-REP", Grep.dirichlet());
    for (int steps : new int[] {0, 1, 4, 10}) {
      estimators.put("RSVI, B = " + steps, Rsvi.withAugmentation(steps).dirichlet());
    }
    estimators.put("Pathwise", Pathwise.dirichlet());

    double[] counts = simulateCounts(RandomStream.of(1));
    Table table =
        new Table(
            Stream.concat(Stream.of("Concentration"), estimators.keySet().stream())
                .toArray(String[]::new));
    LinePlot plot =
        new LinePlot("Dirichlet-multinomial, K = N = 100", "concentration", "variance")
            .logX()
            .logY();
    for (double concentration : CONCENTRATIONS) {
      List<Object> row = new ArrayList<>(List.of(String.valueOf(concentration)));
      estimators.forEach(
          (name, estimator) -> {
            double[] variances =
                Batches.of(draws)
                    .mapToDouble(
                        batch -> variance(estimator, symmetric(concentration), counts, batch))
                    .toArray();
            row.add(Table.withError(variances));
            plot.add(name, concentration, StatUtils.mean(variances));
          });
      table.add(row.toArray());
    }
    return new Results(table, plot);
  }

  /**
   * Draws from the model until the first count is 1, which puts its optimum at 2 as in the paper.
   */
  private static double[] simulateCounts(RandomStream random) {
    double[] counts = new double[CATEGORIES];
    while (counts[0] != 1) {
      Arrays.fill(counts, 0);
      double[] cumulative = Arrays.stream(symmetric(1).draw(random)).map(Math::exp).toArray();
      Arrays.parallelPrefix(cumulative, Double::sum);
      for (int trial = 0; trial < TRIALS; trial++) {
        double u = random.nextOpenUniform();
        counts[(int) Arrays.stream(cumulative, 0, CATEGORIES - 1).filter(c -> c < u).count()]++;
      }
    }
    return counts;
  }

  /** The correction multiplies the whole log joint, so its constants count. */
  private static double variance(
      GradientEstimator<Dirichlet> estimator, Dirichlet q, double[] counts, Batch batch) {
    double constant =
        logGamma(CATEGORIES)
            + logGamma(TRIALS + 1)
            - Arrays.stream(counts).map(count -> logGamma(count + 1)).sum();
    RandomStream random = batch.random();
    double[] estimates = new double[batch.draws()];
    for (int n = 0; n < estimates.length; n++) {
      Draw draw = estimator.draw(q, random);
      double[] logs = draw.point();
      double value = IntStream.range(0, CATEGORIES).mapToDouble(k -> counts[k] * logs[k]).sum();
      estimates[n] = draw.gradient(constant + value, counts)[0];
    }
    return StatUtils.variance(estimates);
  }

  private static Dirichlet symmetric(double concentration) {
    double[] concentrations = new double[CATEGORIES];
    Arrays.fill(concentrations, concentration);
    return new Dirichlet(concentrations);
  }
}
