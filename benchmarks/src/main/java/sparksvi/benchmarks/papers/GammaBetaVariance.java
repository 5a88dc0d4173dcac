package sparksvi.benchmarks.papers;

import static sparksvi.internal.kernel.SpecialFunctions.sigmoid;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import sparksvi.benchmarks.papers.Batches.Batch;
import sparksvi.benchmarks.papers.Experiment.Results;
import sparksvi.family.Beta;
import sparksvi.family.Family;
import sparksvi.family.Gamma;
import sparksvi.gradient.Draw;
import sparksvi.gradient.GradientEstimator;
import sparksvi.gradient.Grep;
import sparksvi.gradient.Pathwise;
import sparksvi.gradient.Rsvi;
import sparksvi.gradient.ScoreFunction;
import sparksvi.internal.kernel.SpecialFunctions;
import sparksvi.math.RandomStream;

/**
 * The variance and bias of every gamma and beta estimator, relative to the exact gradient in the
 * first shape a: of E log z under a gamma of mean 1, and of E z under Beta(a, 2a). Each function
 * has its mean taken off, as a perfect constant control variate would.
 */
public final class GammaBetaVariance {
  private static final double[] SHAPES = {0.1, 1, 10};

  /**
   * Estimates with Cauchy tails have no mean; clipped this far out, they give its principal value.
   */
  private static final double CLIP = 1000;

  private final Table table = new Table("Family", "Estimator", "a = 0.1", "a = 1", "a = 10");
  private final LinePlot plot =
      new LinePlot("Gradient of E log z, gamma of mean 1", "shape", "variance / gradient squared")
          .logX()
          .logY();
  private final int draws;

  private record Case<F>(
      F q, DoubleUnaryOperator value, DoubleUnaryOperator slope, double gradient) {}

  private GammaBetaVariance(int draws) {
    this.draws = draws;
  }

  public static void main(String[] args) {
    Experiment.launch(
        "gamma-beta-variance",
        "OUTPUT_DIR [DRAWS]",
        args,
        arguments -> new GammaBetaVariance(Experiment.count(arguments, 1, 1_000_000)).run());
  }

  private Results run() {
    Map<String, GradientEstimator<Gamma>> gammas = new LinkedHashMap<>();
    Map<String, GradientEstimator<Beta>> betas = new LinkedHashMap<>();
    gammas.put("Pathwise", Pathwise.univariate());
    betas.put("Pathwise", Pathwise.univariate());
    for (int steps : new int[] {0, 1, 4}) {
      Rsvi rsvi = Rsvi.withAugmentation(steps);
      gammas.put("RSVI, B = " + steps, rsvi.gamma());
      gammas.put("RSVI, B = " + steps + ", no correction", rsvi.withoutCorrection().gamma());
    }
    betas.put("RSVI, B = 4", Rsvi.withAugmentation(4).beta());
    betas.put("RSVI, B = 0, no correction", Rsvi.withAugmentation(0).withoutCorrection().beta());
    gammas.put("G-REP", Grep.gamma());
    betas.put("G-REP", Grep.beta());
    betas.put("G-REP, zero correction", Grep.zeroCorrectionBeta());
    gammas.put("Score function", ScoreFunction.univariate());
    betas.put("Score function", ScoreFunction.univariate());
    gammas.forEach((name, estimator) -> addRow("Gamma", name, estimator, GammaBetaVariance::gamma));
    betas.forEach((name, estimator) -> addRow("Beta", name, estimator, GammaBetaVariance::beta));
    return new Results(table, plot);
  }

  private static Case<Gamma> gamma(double shape) {
    Gamma q = Gamma.withMean(shape, 1);
    double mean = q.meanLog();
    return new Case<>(q, x -> x - mean, x -> 1, SpecialFunctions.trigamma(shape) - 1 / shape);
  }

  private static Case<Beta> beta(double shape) {
    Beta q = new Beta(shape, 2 * shape);
    return new Case<>(
        q, x -> sigmoid(x) - q.mean(), x -> sigmoid(x) * sigmoid(-x), 2 / (9 * shape));
  }

  private <F extends Family<F>> void addRow(
      String family, String name, GradientEstimator<F> estimator, DoubleFunction<Case<F>> cases) {
    String[] cells = new String[SHAPES.length];
    for (int i = 0; i < SHAPES.length; i++) {
      Case<F> test = cases.apply(SHAPES[i]);
      List<SummaryStatistics> errors =
          Batches.of(draws).map(batch -> relativeErrors(estimator, test, batch)).toList();
      double[] variances = errors.stream().mapToDouble(SummaryStatistics::getVariance).toArray();
      cells[i] = Table.withError(variances);
      if (estimator.isBiased()) {
        double[] biases = errors.stream().mapToDouble(error -> 100 * error.getMean()).toArray();
        cells[i] += " (" + Table.withError(biases) + "%)";
      } else if (family.equals("Gamma")) {
        plot.add(name, SHAPES[i], StatUtils.mean(variances));
      }
    }
    table.add(family, name, cells[0], cells[1], cells[2]);
  }

  private static <F extends Family<F>> SummaryStatistics relativeErrors(
      GradientEstimator<F> estimator, Case<F> test, Batch batch) {
    RandomStream random = batch.random();
    SummaryStatistics errors = new SummaryStatistics();
    for (int n = 0; n < batch.draws(); n++) {
      Draw draw = estimator.draw(test.q, random);
      double x = draw.point()[0];
      double estimate = draw.gradient(test.value.applyAsDouble(x), test.slope.applyAsDouble(x))[0];
      double error = estimate / test.gradient - 1;
      errors.addValue(estimator.isBiased() ? Math.max(-CLIP, Math.min(CLIP, error)) : error);
    }
    return errors;
  }
}
