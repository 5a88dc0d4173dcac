package sparksvi.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static sparksvi.model.Distribution.bernoulli;
import static sparksvi.model.Distribution.gamma;
import static sparksvi.model.Distribution.normal;
import static sparksvi.model.Functions.sigmoid;
import static sparksvi.model.Functions.vector;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.apache.spark.ml.functions;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import sparksvi.Planted;
import sparksvi.internal.Notes;
import sparksvi.ml.TrainingSummary.StopReason;
import sparksvi.model.Expr;
import sparksvi.model.ModelSpec;
import sparksvi.model.custom.GroupedLogistic;
import sparksvi.model.custom.RowModel;
import sparksvi.model.custom.Sample;
import sparksvi.model.custom.Variable;

/** A row model's globals get their true marginals, or the user is told why not. */
class CustomFitTest {
  private static final int GROUPS = 25;
  private static final double VAGUE = 100;

  private final Random random = new Random(1);
  private final List<String> notes = new ArrayList<>();

  /**
   * A row is y, x, a group and a second group, or -1. The mean of y is a line in x, plus the
   * groups' effects, plus the row's own if it has any. Its errors are standard normal or Laplace.
   */
  public record Linear(int own, boolean isLaplace) implements RowModel {
    @Override
    public List<Variable> globals(int columns) {
      return List.of(Variable.normal("line", 2, 0, VAGUE), Variable.normal("effect", GROUPS, 0, 1));
    }

    @Override
    public List<Variable> locals() {
      return own == 0 ? List.of() : List.of(Variable.normal("own", own, 0, 1).startingAt(1));
    }

    @Override
    public double logJoint(double[] row, List<Sample> locals, List<Sample> globals) {
      Sample line = globals.get(0);
      Sample effect = globals.get(1);
      double error = row[0] - line.values()[0] - line.values()[1] * row[1];
      error -= effect.values()[(int) row[2]] + (row[3] >= 0 ? effect.values()[(int) row[3]] : 0);
      error -= own == 0 ? 0 : locals.get(0).values()[0];
      double slope = isLaplace ? Math.signum(error) : error;
      line.gradient()[0] += slope;
      line.gradient()[1] += slope * row[1];
      effect.gradient()[(int) row[2]] += slope;
      if (row[3] >= 0) {
        effect.gradient()[(int) row[3]] += slope;
      }
      locals.forEach(local -> local.gradient()[0] += slope);
      return isLaplace ? -Math.abs(error) : -error * error / 2;
    }
  }

  /** A row is a count and its group, which has a Poisson rate. A missing count is skipped. */
  public record Rates() implements RowModel {
    @Override
    public List<Variable> globals(int columns) {
      return List.of(Variable.gamma("rate", GROUPS, 2, 0.5));
    }

    @Override
    public List<Variable> locals() {
      return List.of();
    }

    @Override
    public double logJoint(double[] row, List<Sample> locals, List<Sample> globals) {
      if (Double.isNaN(row[0])) {
        return 0;
      }
      double rate = globals.get(0).values()[(int) row[1]];
      globals.get(0).gradient()[(int) row[1]] += row[0] / rate - 1;
      return row[0] * Math.log(rate) - rate;
    }
  }

  /** An entry is normal about the square of a root, whose sign is unknown. */
  public record Squared(double start) implements RowModel {
    @Override
    public List<Variable> globals(int columns) {
      return List.of(Variable.normal("root", 1, 0, 3).startingAt(start));
    }

    @Override
    public List<Variable> locals() {
      return List.of();
    }

    @Override
    public double logJoint(double[] row, List<Sample> locals, List<Sample> globals) {
      double root = globals.get(0).values()[0];
      double error = row[0] - root * root;
      globals.get(0).gradient()[0] += 2 * root * error;
      return -error * error / 2;
    }
  }

  @Test
  @Tag("slow")
  void aGroupedLogisticRegressionIsFittedAsInTheLanguage() {
    double[] effects = random.doubles(10).map(u -> 3 * u - 1.5).toArray();
    List<double[]> rows =
        rows(
            500,
            n -> {
              int group = n % effects.length;
              double x = random.nextGaussian();
              double age = Math.rint(45 + 8 * x + 8 * random.nextGaussian());
              double logit = 0.8 + 0.8 * x - 0.04 * age + 0.4 * (group % 2) + effects[group];
              double y = random.nextDouble() * (1 + Math.exp(-logit)) < 1 ? 1 : 0;
              return new double[] {y, x, age, group % 2, group};
            });
    ModelSpec spec =
        ModelSpec.of(
            row -> {
              Expr beta = row.sample("beta", normal(0, 10), 4);
              Expr scale = row.sample("scale", gamma(2, 2));
              Expr effect = row.sampleBy("g", "effect", normal(0, scale));
              row.derive("noise", effect.over(scale));
              Expr logit = vector(1, row.fields("x", "age", "w")).dot(beta).plus(effect);
              row.observe(row.field("y"), bernoulli(sigmoid(logit)));
            });
    Dataset<Row> frame = frame(rows);
    Dataset<Row> fields =
        frame
            .select(functions.vector_to_array(frame.col("features"), "float64").as("r"))
            .selectExpr("r[0] y", "r[1] x", "r[2] age", "r[3] w", "int(r[4]) g");

    CustomModel model =
        fit(new CustomEstimator().setRowModel(new GroupedLogistic(effects.length)), rows);
    BayesianModel reference = new BayesianEstimator().setModelSpec(spec).fit(fields);

    assertThat(model.summary().converged()).isTrue();
    assertThat(notes).isEmpty();
    for (String name : List.of("beta", "scale", "noise")) {
      List<Estimate> expected = reference.summary(name);
      assertThat(expected).hasSize(model.globalMeans(name).size());
      for (int k = 0; k < expected.size(); k++) {
        assertMarginal(model, name, k, expected.get(k).mean(), expected.get(k).sd());
      }
    }
  }

  @Test
  void aRowsOwnLatentIsIntegratedOutWhateverTheUnits() {
    List<double[]> rows = linearRows(100);

    CustomModel model = fit(new CustomEstimator().setRowModel(new Linear(1, false)), rows);

    assertExact(model, rows, 2);
    // The line's two ends are each unsure by far more than a row's mean is.
    double[] line = model.globalMeans("line").toArray();
    for (Row scored : model.transform(frame(rows)).collectAsList()) {
      double[] row = scored.<Vector>getAs("features").toArray();
      double mean = line[0] + line[1] * row[1] + model.globalMeans("effect").apply((int) row[2]);
      assertThat(scored.<Vector>getAs("latent").apply(0))
          .isCloseTo((row[0] - mean) / 2, within(0.4));
    }
  }

  @Test
  void groupsOfConjugateRatesAreExactAndMayHaveGaps() {
    List<double[]> rows =
        rows(2 * GROUPS, n -> new double[] {n < GROUPS ? Double.NaN : n % 7, n % GROUPS});

    CustomModel model =
        fit(new CustomEstimator().setRowModel(new Rates()).setAllowMissing(true), rows);

    for (double[] row : rows.subList(GROUPS, rows.size())) {
      assertMarginal(model, "rate", (int) row[1], (2 + row[0]) / 1.5, Math.sqrt(2 + row[0]) / 1.5);
    }
  }

  /** There are too many rows for the driver, so each pass is a job. */
  @Test
  @Tag("slow")
  void aFitOnSparkResumesFromItsCheckpoint(@TempDir Path folder) {
    List<double[]> rows = linearRows(6000);
    CustomEstimator estimator =
        new CustomEstimator().setRowModel(new Linear(0, false)).setCheckpointDir(folder.toString());
    estimator.setListener(
        point -> {
          throw new IllegalStateException("cut short");
        });
    assertThatThrownBy(() -> fit(estimator, rows)).hasMessage("cut short");
    List<TracePoint> heard = new ArrayList<>();

    CustomModel model = fit(estimator.setListener(heard::add).setResume(true), rows);

    assertExact(model, rows, 1);
    assertThat(notes).isEmpty();
    assertThat(heard).isNotEmpty().hasSameSizeAs(model.summary().trace());
  }

  @Test
  void aDoubtfulFitIsWarnedOfAndStaysSoWhenSaved(@TempDir Path folder) throws IOException {
    List<double[]> rows = rows(20, n -> new double[] {4});

    fit(new CustomEstimator().setRowModel(new Squared(0.1)), rows).save(folder + "/model");

    assertThat(notes).first().asString().contains("separate modes", "root");
    assertThat(CustomModel.load(folder + "/model").summary().stopReason())
        .isEqualTo(StopReason.DOUBTFUL);
  }

  @Test
  void theStartOrAnInitialModelChoosesAmongEqualModes() {
    List<double[]> rows = rows(20, n -> new double[] {4});
    CustomEstimator estimator = new CustomEstimator();

    CustomModel below = fit(estimator.setRowModel(new Squared(-3)), rows);
    CustomModel above = fit(estimator.setRowModel(new Squared(3)), rows);
    CustomModel continued = fit(estimator.setInitialModel(below), rows);

    assertThat(below.globalMeans("root").apply(0)).isCloseTo(-2, within(0.05));
    assertThat(above.globalMeans("root").apply(0)).isCloseTo(2, within(0.05));
    assertThat(continued.globalMeans("root").apply(0)).isCloseTo(-2, within(0.05));
    assertThat(continued.summary().totalIterations())
        .isGreaterThan(below.summary().totalIterations());
  }

  @Test
  void meanFieldStepsAreExplained() {
    List<double[]> rows = linearRows(100);
    CustomEstimator estimator = new CustomEstimator().setMaxIter(1);

    assertSteps(estimator.setRowModel(new Linear(17, false)), rows, "each row has 17 latents");
    assertSteps(estimator.setRowModel(new Linear(0, true)), rows, "its gradient jumps");
    assertSteps(
        estimator.setRowModel(new Linear(0, false)).setStepSize(0.1), rows, "stepSize is set");
  }

  /** The survey sees a fifth of the rows, and with this seed not the last. */
  @Test
  @Tag("slow")
  void oneRowWithTwoGroupsIsFound() {
    List<double[]> rows = linearRows(25_000);
    rows.get(rows.size() - 1)[3] = 3;

    assertSteps(
        new CustomEstimator().setRowModel(new Linear(0, false)).setMaxIter(1),
        rows,
        "row 24,999, counted from 0, effect is not used as in other rows");
  }

  private void assertSteps(CustomEstimator estimator, List<double[]> rows, String reason) {
    assertThat(fit(estimator, rows).summary().totalIterations()).isOne();
    assertThat(notes).singleElement().asString().contains(reason, "too small");
  }

  /** Holds a fit of {@link Linear} to its Gaussian posterior, for errors of this variance. */
  private static void assertExact(CustomModel model, List<double[]> rows, double variance) {
    RealMatrix precision = MatrixUtils.createRealIdentityMatrix(2 + GROUPS);
    precision.setEntry(0, 0, 1 / (VAGUE * VAGUE));
    precision.setEntry(1, 1, 1 / (VAGUE * VAGUE));
    RealVector pull = MatrixUtils.createRealVector(new double[2 + GROUPS]);
    for (double[] row : rows) {
      RealVector x = MatrixUtils.createRealVector(new double[2 + GROUPS]);
      x.setEntry(0, 1);
      x.setEntry(1, row[1]);
      x.setEntry(2 + (int) row[2], 1);
      precision = precision.add(x.outerProduct(x.mapDivide(variance)));
      pull = pull.add(x.mapMultiply(row[0] / variance));
    }
    RealMatrix covariance = MatrixUtils.inverse(precision);
    RealVector mean = covariance.operate(pull);
    assertThat(model.summary().converged()).isTrue();
    for (int k = 0; k < 2 + GROUPS; k++) {
      double deviation = Math.sqrt(covariance.getEntry(k, k));
      assertMarginal(
          model, k < 2 ? "line" : "effect", k < 2 ? k : k - 2, mean.getEntry(k), deviation);
    }
  }

  private static void assertMarginal(
      CustomModel model, String name, int index, double mean, double deviation) {
    assertThat(model.globalMeans(name).apply(index))
        .as("%s[%d]", name, index)
        .isCloseTo(mean, within(0.15 * deviation));
    assertThat(model.globalStdDevs(name).apply(index))
        .as("%s[%d]", name, index)
        .isCloseTo(deviation, withinPercentage(10));
  }

  /** Its x is in the millions, and far from centred. */
  private List<double[]> linearRows(int count) {
    double[] effects = IntStream.range(0, GROUPS).mapToDouble(g -> random.nextGaussian()).toArray();
    return rows(
        count,
        n -> {
          double x = 5e6 + random.nextInt(200_000);
          double y = 3e-6 * x - 15 + effects[n % GROUPS] + random.nextGaussian();
          return new double[] {y, x, n % GROUPS, -1};
        });
  }

  private CustomModel fit(CustomEstimator estimator, List<double[]> rows) {
    notes.clear();
    try (Notes.Diversion unused = Notes.divertTo((gravity, text) -> notes.add(text))) {
      return estimator.fit(frame(rows));
    }
  }

  private static List<double[]> rows(int count, IntFunction<double[]> row) {
    return IntStream.range(0, count).mapToObj(row).toList();
  }

  private static Dataset<Row> frame(List<double[]> rows) {
    return Planted.frame(rows.stream().map(Vectors::dense).toList());
  }
}
