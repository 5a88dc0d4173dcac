package sparksvi.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import sparksvi.BadInputException;
import sparksvi.Logged;
import sparksvi.Planted;
import sparksvi.ml.CustomEstimator;
import sparksvi.ml.CustomModel;
import sparksvi.ml.SparseGammaDEF;
import sparksvi.ml.SparseGammaDEFModel;
import sparksvi.ml.SviModel;
import sparksvi.ml.TrainingSummary;
import sparksvi.model.custom.RowModel;
import sparksvi.model.custom.Sample;
import sparksvi.model.custom.Variable;
import sparksvi.optim.AdaptiveStep;

/** A crawl, a fall and discarded gradients never pass for convergence. */
class VerdictTest {
  private static final Dataset<Row> ONES = Planted.frame(Collections.nCopies(10, Vectors.dense(1)));

  @TempDir Path folder;

  /**
   * Each entry is normal about the first of some weights, or of a row's own latents.
   *
   * @param slope multiplies the true gradient, so that a negative one drives the ELBO down
   * @param spoiled how many of the others get a gradient that is NaN
   */
  public record Mean(boolean isLocal, int size, double slope, int spoiled) implements RowModel {
    @Override
    public List<Variable> globals(int columns) {
      return List.of(Variable.normal("w", isLocal ? 1 : size, 0, 1));
    }

    @Override
    public List<Variable> locals() {
      return isLocal ? List.of(Variable.normal("z", size, 0, 1)) : List.of();
    }

    @Override
    public double logJoint(double[] row, List<Sample> locals, List<Sample> globals) {
      Sample mean = (isLocal ? locals : globals).get(0);
      double error = row[0] - mean.values()[0];
      mean.gradient()[0] += slope * error;
      Arrays.fill(mean.gradient(), 1, 1 + spoiled, Double.NaN);
      return -1000 - error * error / 2;
    }
  }

  @Test
  @Tag("slow")
  void aSoundFitConverges() {
    assertThat(fit(new Mean(false, 1, 1, 0)).summary().converged()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.002, 0})
  @Tag("slow")
  void aFallIsToldByTheSummaryTheSavedModelAndTheReport(double tolerance) throws IOException {
    CustomEstimator estimator = estimator(new Mean(true, 1, -3, 0)).setTol(tolerance);
    estimator.fit(ONES).save(folder + "/model");
    CustomModel model = CustomModel.load(folder + "/model");
    Cli.ok("report --load ? --output ?", folder + "/model", folder + "/report.html");

    double[] trace = model.summary().objectiveHistory();
    assertThat(trace[trace.length - 1]).isLessThan(1.01 * trace[0]);
    assertThat(model.summary().converged()).isFalse();
    assertThat(model.summary().stopReason().name()).isEqualTo("ELBO_FELL");
    assertThat(folder.resolve("report.html")).content().contains("The ELBO fell from");
    assertThat(estimator.setInitialModel(model).fit(ONES).summary().converged()).isFalse();
  }

  @ParameterizedTest
  @ValueSource(strings = {"grep", "advi"})
  @Tag("slow")
  void theWindowsFollowTheStepThatWasChosenForAnEstimator(String estimator) {
    Dataset<Row> counts = Planted.frame(Planted.counts(30, 2, 1));
    // At this tolerance, any three windows end a fit.
    SparseGammaDEF def = new SparseGammaDEF().setK(2).setMaxIter(200).setTol(0.5);

    assertThat(def.fit(counts).summary().converged()).isTrue();
    assertThat(def.setEstimator(estimator).fit(counts).summary().converged()).isFalse();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  @Tag("slow")
  void aFewDiscardedGradientsAreCountedAndBarConvergence(boolean isLocal) throws IOException {
    fit(new Mean(isLocal, 500, 1, 1)).save(folder + "/model");
    TrainingSummary summary = CustomModel.load(folder + "/model").summary();

    // A normal has two parameters.
    assertThat(summary.discardedGradients())
        .isEqualTo(2L * summary.totalIterations() * (isLocal ? 10 : 1));
    assertThat(summary.converged()).isFalse();
    assertThat(summary.stopReason().name()).isEqualTo("DISCARDED_GRADIENTS");
  }

  @Test
  void manyDiscardedGradientsEndTheFit() {
    assertThatThrownBy(() -> fit(new Mean(false, 2, 1, 1)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("By step 3", "6 gradients were NaN", "stepSize");
  }

  /**
   * Each gradient here is so large that the papers' first step is eta / sqrt(0.1), whatever it is.
   */
  @Test
  void thePaperRecipesFirstStepIsThePapersEquation() {
    CustomEstimator estimator =
        estimator(new Mean(false, 1, 1e6, 0)).setRecipe("paper").setMaxIter(1);
    Dataset<Row> far = Planted.frame(List.of(Vectors.dense(100)));

    double moved =
        estimator.setStepSize(2).fit(far).globalMeans("w").apply(0)
            - estimator.setStepSize(1).fit(far).globalMeans("w").apply(0);

    assertThat(moved)
        .isCloseTo(new AdaptiveStep(1).start(1).step(new double[] {1e8})[0], within(1e-4))
        .isCloseTo(1 / Math.sqrt(0.1), within(1e-4));
  }

  /** Such steps make the trace so noisy that no window of it shows the fall. */
  @ParameterizedTest
  @CsvSource({
    "3000, 5000, 1, kept",
    "300, 40, 1, kept",
    "3000, 60, 0.25, kept",
    "3000, 60, 0.25, inferred"
  })
  @Tag("slow")
  void stepsFarTooLargeEndAsAFallWithTheBestState(
      double stepSize, int steps, double batchFraction, String rowLatents) throws IOException {
    Dataset<Row> counts = Planted.frame(Planted.counts(400, 4, 1));
    SparseGammaDEF def =
        new SparseGammaDEF()
            .setK(6)
            .setMaxIter(steps)
            .setBatchFraction(batchFraction)
            .setRowLatents(rowLatents);
    SparseGammaDEFModel sound = def.fit(counts);
    String log =
        Logged.during(
            () -> saveAndRelease(def.setStepSize(stepSize).setKeepTrainingState(true).fit(counts)));
    SparseGammaDEFModel fallen = SparseGammaDEFModel.load(folder + "/model");

    assertThat(sound.summary().stopReason().name()).isNotEqualTo("ELBO_FELL");
    assertThat(fallen.summary().stopReason().name()).isEqualTo("ELBO_FELL");
    assertThat(log)
        .containsPattern("The model is the state after step [0-2],")
        .contains("smaller stepSize");
    // The warm start leaves the steps a few percent to gain.
    assertThat(fallen.summary().elbo()).isCloseTo(sound.summary().elbo(), withinPercentage(4));
    assertThat(fallen.evaluate(counts).perplexity())
        .isCloseTo(sound.evaluate(counts).perplexity(), withinPercentage(2));
    assertThat(
            def.setStepSize(0)
                .setInitialModel(fallen)
                .setKeepTrainingState(false)
                .fit(counts)
                .summary()
                .elbo())
        .isCloseTo(sound.summary().elbo(), withinPercentage(4));
  }

  private void saveAndRelease(SviModel<?> model) {
    try {
      model.save(folder + "/model");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    model.releaseTrainingState();
  }

  private static CustomEstimator estimator(Mean model) {
    return new CustomEstimator().setRowModel(model).setMaxIter(400).setNumPartitions(2);
  }

  private static CustomModel fit(Mean model) {
    return estimator(model).fit(ONES);
  }
}
