package sparksvi.benchmarks.papers;

import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.spark.sql.SparkSession;
import sparksvi.benchmarks.papers.Experiment.Results;
import sparksvi.internal.family.BatchEstimator.EstimatorKind;
import sparksvi.io.AllowedValues;
import sparksvi.io.MatrixReader;

/**
 * Section 11.2 of the supplement to Jankowiak and Obermeyer, "Pathwise Derivatives Beyond the
 * Reparameterization Trick": the pathwise gradient against RSVI with B = 4 on the DEF, step for
 * step. Each takes the step size that does best in short trials, and is then run on other seeds.
 */
public final class EqualSteps {
  private static final List<Double> ETAS = List.of(0.5, 1.0, 2.0, 3.0, 4.5, 7.0);
  private static final int SEEDS = 3;

  /** A trial is one of these parts of a run. */
  private static final int PARTS = 20;

  private final Rows rows;
  private final int steps;
  private final Table table =
      new Table("Estimator", "Eta", "ELBO a row at 1/" + PARTS, "Half way", "At the end");
  private final LinePlot plot =
      new LinePlot("ELBO at equal steps", "step", "negative ELBO a row").logY();

  private EqualSteps(Rows rows, int steps) {
    this.rows = rows;
    this.steps = steps;
  }

  public static void main(String[] args) {
    Experiment.launch("equal-steps", "COUNTS OUTPUT_DIR [STEPS]", args, EqualSteps::run);
  }

  private static Results run(String[] arguments) {
    int steps = Experiment.count(arguments, 2, 2000);
    SparkSession spark = SparkSession.builder().appName("EqualSteps").getOrCreate();
    Rows rows = Rows.read(new MatrixReader(spark).allow(AllowedValues.COUNTS), arguments[0]);
    EqualSteps race = new EqualSteps(rows, steps);
    race.enter(EstimatorKind.PATHWISE);
    race.enter(EstimatorKind.RSVI);
    return new Results(race.table, race.plot);
  }

  private void enter(EstimatorKind kind) {
    double eta = bestEta(kind);
    double[][] elbos = elbos(kind, eta, SEEDS, PARTS);
    table.add(
        kind.paramValue(),
        String.valueOf(eta),
        Table.withError(elbos[0]),
        Table.withError(elbos[PARTS / 2 - 1]),
        Table.withError(elbos[PARTS - 1]));
    for (int part = 0; part < PARTS; part++) {
      plot.add(kind.paramValue(), lastStepOf(part), -StatUtils.mean(elbos[part]));
    }
  }

  private double bestEta(EstimatorKind kind) {
    Map<Double, Double> elboByEta = new TreeMap<>();
    for (double eta : ETAS) {
      double elbo = StatUtils.mean(elbos(kind, eta, 0, 1)[0]);
      System.err.printf(Locale.ROOT, "Trial: %s, eta %s, %.1f%n", kind.paramValue(), eta, elbo);
      elboByEta.put(eta, elbo);
    }
    return Collections.max(elboByEta.entrySet(), Map.Entry.comparingByValue()).getKey();
  }

  /** Returns the ELBO a row after each of the first parts, by part and seed. */
  private double[][] elbos(EstimatorKind kind, double eta, int firstSeed, int parts) {
    double[][] elbos = new double[parts][SEEDS];
    for (int seed = 0; seed < SEEDS; seed++) {
      PaperFit fit = new PaperFit(PaperFit.def(rows), rows, kind, eta, firstSeed + seed);
      for (int part = 0; part < parts; part++) {
        fit.stepTo(lastStepOf(part));
        elbos[part][seed] = fit.elboPerRow();
      }
    }
    return elbos;
  }

  private int lastStepOf(int part) {
    return (int) Math.ceil(steps * (part + 1.0) / PARTS);
  }
}
