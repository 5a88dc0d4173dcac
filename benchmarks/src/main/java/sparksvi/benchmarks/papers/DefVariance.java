package sparksvi.benchmarks.papers;

import java.util.Arrays;
import java.util.Locale;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import sparksvi.benchmarks.papers.Experiment.Results;
import sparksvi.family.Gamma;
import sparksvi.gradient.GradientEstimator;
import sparksvi.gradient.Grep;
import sparksvi.gradient.Pathwise;
import sparksvi.gradient.Rsvi;
import sparksvi.internal.family.BatchEstimator.EstimatorKind;
import sparksvi.io.AllowedValues;
import sparksvi.io.InputMatrix;
import sparksvi.io.MatrixReader;
import sparksvi.math.RandomStream;
import sparksvi.ml.GradientVariance;
import sparksvi.ml.SparseGammaDEF;

/**
 * Table 1 of Naesseth et al., "Reparameterization Gradients through Acceptance-Rejection Sampling
 * Algorithms": the variance of the DEF's gradient, at the start and after some steps of RSVI. The
 * last rows are what the library's own diagnostic reports after a short default fit.
 */
public final class DefVariance {
  private static final int REPEATS = 10;

  /** From the paper's grid for the faces; it gives none for this table. */
  private static final double ETA = 1;

  private static final int DEFAULT_FIT_STEPS = 100;

  private final Table table =
      new Table("State", "Estimator", "Min", "Median", "Max", "Median of shapes");
  private final LinePlot plot =
      new LinePlot("Variance of the DEF's gradient", "percentile of parameters", "variance").logY();

  private DefVariance() {}

  public static void main(String[] args) {
    Experiment.launch("def-variance", "COUNTS OUTPUT_DIR [STEPS]", args, new DefVariance()::run);
  }

  private Results run(String[] arguments) {
    int steps = Experiment.count(arguments, 2, 2600);
    SparkSession spark = SparkSession.builder().appName("DefVariance").getOrCreate();
    MatrixReader reader = new MatrixReader(spark).allow(AllowedValues.COUNTS);
    try (InputMatrix matrix = reader.read(arguments[0])) {
      Rows rows = Rows.of(matrix);
      PaperFit fit = new PaperFit(PaperFit.def(rows), rows, EstimatorKind.RSVI, ETA, 0);
      measureAll(fit);
      fit.stepTo(steps);
      measureAll(fit);
      diagnose(matrix.dataFrame(), Math.min(steps, DEFAULT_FIT_STEPS));
    }
    return new Results(table, plot);
  }

  private void measureAll(PaperFit fit) {
    measure(fit, "RSVI, B = 1", Rsvi.withAugmentation(1).gamma());
    measure(fit, "RSVI, B = 4", Rsvi.withAugmentation(4).gamma());
    measure(fit, "G-REP", Grep.gamma());
    measure(fit, "Pathwise", Pathwise.univariate());
  }

  private void measure(PaperFit fit, String name, GradientEstimator<Gamma> estimator) {
    double[][][] gradients = new double[REPEATS][][];
    Arrays.setAll(
        gradients, repeat -> WholeLogJoint.gradient(fit, estimator, RandomStream.of(1, repeat)));
    double[] shapes = variances(gradients, 0);
    double[] all =
        Arrays.stream(new double[][] {shapes, variances(gradients, 1)})
            .flatMapToDouble(Arrays::stream)
            .sorted()
            .toArray();
    table.add(
        "Step " + fit.steps(),
        name,
        format(all[0]),
        format(StatUtils.percentile(all, 50)),
        format(all[all.length - 1]),
        format(StatUtils.percentile(shapes, 50)));
    for (int percent = 1; fit.steps() > 0 && percent < 100; percent += 2) {
      plot.add(name, percent, all[(int) (all.length * (percent / 100.0))]);
    }
  }

  private static double[] variances(double[][][] gradients, int parameter) {
    double[] estimates = new double[gradients.length];
    return IntStream.range(0, gradients[0][parameter].length)
        .mapToDouble(
            element -> {
              Arrays.setAll(estimates, repeat -> gradients[repeat][parameter][element]);
              return StatUtils.variance(estimates);
            })
        .toArray();
  }

  private void diagnose(Dataset<Row> counts, int steps) {
    for (GradientVariance variance :
        new SparseGammaDEF().setMaxIter(steps).fit(counts).gradientVariances(counts, REPEATS)) {
      table.add(
          "Default fit",
          variance.estimator(),
          format(variance.min()),
          format(variance.median()),
          format(variance.max()),
          "");
    }
  }

  private static String format(double variance) {
    return String.format(Locale.ROOT, "%.1e", variance);
  }
}
