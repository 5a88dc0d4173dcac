package sparksvi.internal.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static sparksvi.internal.spark.Fits.def;
import static sparksvi.internal.spark.Fits.fit;
import static sparksvi.internal.spark.Placement.NOWHERE;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.TimeoutException;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.util.SizeEstimator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.data.Domain;
import sparksvi.internal.data.RowCheck;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.fit.BatchPlan;
import sparksvi.internal.model.FitOptions;
import sparksvi.internal.model.Recipe;
import sparksvi.internal.models.def.DefSettings;
import sparksvi.internal.pass.Block;
import sparksvi.ml.BetaGammaFactorization;
import sparksvi.ml.SparseGammaDEF;
import sparksvi.ml.TrainingSummary;

/** How rows are divided, and what passes between the driver and the tasks. */
@ExtendWith(AsOnACluster.class)
class PartitionsTest {
  private static final List<Vector> COUNTS = Fits.counts(120, 40, 30);

  private final JavaSparkContext context = Fits.context();

  @Test
  void threeRowsInSixteenPartitionsFit() {
    JavaRDD<Vector> rows = context.parallelize(COUNTS.subList(0, 3), 16);
    for (int partitions : new int[] {0, 16}) {
      TrainingSummary summary =
          fit(def(3).setBatchFraction(0.01).setNumPartitions(partitions), rows).summary();

      assertThat(summary.numRows()).isEqualTo(3);
      assertThat(summary.elbo()).isFinite().isNegative();
    }
  }

  @Test
  void skewedAndEmptyPartitionsAreEvenedOut() {
    RowCheck check = Fits.CHECK;
    try (TrainingRows census = new TrainingRows(skewed(), check, -1);
        Packing packing = new Packing(census, new BatchPlan(4, 3))) {
      List<Shard> shards = packing.shards().collect();

      assertThat(shards)
          .hasSize(4)
          .allSatisfy(
              shard ->
                  assertThat(shard.blocks)
                      .extracting(block -> block.rows.size())
                      .containsExactly(10, 10, 10));
      assertThat(
              shards.stream()
                  .flatMap(shard -> Arrays.stream(shard.blocks))
                  .flatMapToLong(block -> Arrays.stream(block.rows.ids)))
          .hasSize(120)
          .doesNotHaveDuplicates();
    }
  }

  @Test
  void aShardKnowsTheSizeThatSparkWouldMeasure() {
    RowCheck check = Fits.CHECK;
    try (TrainingRows census = new TrainingRows(context.parallelize(COUNTS), check, -1);
        Packing packing = new Packing(census, new BatchPlan(1, 2))) {
      Block[] blocks = packing.shards().first().blocks;
      LatentState state = new LatentState(new float[2][600], new float[2][600]);
      blocks[0] = blocks[0].with(new LatentState[] {state, state.copy()}, 1);

      assertThat(SizeEstimator.estimate(new Shard(List.of(blocks))))
          .isCloseTo(SizeEstimator.estimate(blocks), withinPercentage(1));
    }
  }

  @Test
  void theModelDoesNotDependOnTheInputsPartitions() {
    SparseGammaDEF estimator = def(3).setBatchFraction(0.5);

    assertThat(Fits.weights(fit(estimator, skewed())))
        .isDeepEqualTo(Fits.weights(fit(estimator, COUNTS)));
  }

  @Test
  void manyPartitionsAreSummedOnTheExecutorsToTheSameTotal() throws TimeoutException {
    SparseGammaDEF estimator = def(2).setRecipe("paper").setBatchFraction(1);
    double direct = fit(estimator, COUNTS).summary().elbo();
    double[] tree = new double[1];
    List<JobLog.Job> jobs =
        JobLog.of(() -> tree[0] = fit(estimator.setNumPartitions(20), COUNTS).summary().elbo());

    assertThat(JobLog.named(jobs, "step 2").results).isEqualTo(1);
    // Draws are keyed by row, so only the order of the floats' sums differs.
    assertThat(tree[0]).isCloseTo(direct, withinPercentage(0.01));
  }

  @Test
  @Tag("slow")
  void theDriverReceivesOneGradientWhateverThePartitions() throws TimeoutException {
    int factors = 200;
    int columns = 2000;
    List<Vector> rows = Fits.binary(48, columns, 100);
    for (int partitions : new int[] {6, 48}) {
      BetaGammaFactorization estimator =
          Fits.betaGamma(1).setK(factors).setRecipe("paper").setNumPartitions(partitions);

      JobLog.Job step = JobLog.named(JobLog.of(() -> fit(estimator, rows)), "step 1");

      assertThat(step.results).isEqualTo(3);
      assertThat(step.resultBytes).isCloseTo(Float.BYTES * factors * columns, withinPercentage(5));
    }
  }

  @Test
  void theCellsOfAHugeStreamStayWithinWhatSparkCanTrack() {
    DataShape huge = new DataShape(10_000_000_000L, 40, 100_000_000_000L, 1e11, 0);

    Recipe recipe = Fits.MODEL.recipe(huge, FitOptions.of(DefSettings.TABLE));
    BatchPlan plan = BatchPlan.choose(Fits.MODEL, recipe.dealing(), huge, 400, 0, 0);

    assertThat(plan.partitions()).isEqualTo(400);
    assertThat(plan.cells()).isBetween(60_000, 65_536);
  }

  @Test
  void aColumnIsEmptyIfNoPartitionHasAValueInIt() {
    List<Vector> rows = new ArrayList<>(Collections.nCopies(2000, Vectors.dense(0, 1, 0, 0, 0)));
    rows.set(3, Vectors.dense(0, 0, 2, Double.NaN, 0));
    rows.set(1999, Vectors.dense(1, 0, 0, 0, 0));

    try (TrainingRows census =
        new TrainingRows(
            Fits.context().parallelize(rows, 2),
            RowCheck.of(Domain.COUNTS, DefSettings.TABLE.with("allowMissing", true), null),
            -1)) {
      assertThat(census.emptyColumns()).containsExactly(3, 4);
    }
  }

  /** The period is the number of cells, so dealing in turn would give each cell one kind of row. */
  @ParameterizedTest
  @ValueSource(longs = {24, 100_000})
  void streamedCellsAreEvenAndFairToSortedAndPeriodicRows(long rows) {
    BatchPlan plan = new BatchPlan(4, 6, true);
    int[] sizes = new int[plan.cells()];
    int[] early = new int[plan.cells()];
    int[] inPhase = new int[plan.cells()];
    for (long id = 0; id < rows; id++) {
      int cell = plan.cell(id, rows);
      sizes[cell]++;
      early[cell] += id < rows / 2 ? 1 : 0;
      inPhase[cell] += id / 16 % plan.cells() < plan.cells() / 2 ? 1 : 0;
    }

    for (int cell = 0; cell < sizes.length; cell++) {
      assertThat(sizes[cell]).isPositive().isCloseTo((int) (rows / sizes.length), within(16));
      assertThat(early[cell]).isCloseTo(sizes[cell] / 2, within(16));
      // Five standard errors of a fair coin for each run of 16 rows.
      assertThat((double) inPhase[cell])
          .isCloseTo(sizes[cell] / 2.0, within(5 * 2 * Math.sqrt(sizes[cell])));
    }
  }

  @Test
  void trafficFollowsTheColumnsThatAMinibatchTouches() throws TimeoutException {
    int factors = 32;
    int columns = 20_000;
    double denseBytes = Float.BYTES * factors * columns;
    SparseGammaDEF estimator = def(2).setLayers(factors).setRecipe("paper").setBatchFraction(0.25);
    for (int tokens : new int[] {10, 80}) {
      List<JobLog.Job> jobs = JobLog.of(() -> fit(estimator, Fits.counts(40, columns, tokens)));
      JobLog.Job step = JobLog.named(jobs, "step 2");

      // Besides the touched columns: their neighbours in short gaps, and Spark's own metrics.
      double touchedBytes = Float.BYTES * factors * 10 * tokens;
      double limit = 2.5 * touchedBytes + 20_000;
      assertThat(limit).isLessThan(denseBytes / 8);
      assertThat((double) step.resultBytes).isBetween(0.8 * touchedBytes, limit);
      assertThat((double) step.broadcastBytes).isBetween(0.5 * touchedBytes, limit);
    }
  }

  @Test
  void jobsAreNamedUnderTheCallersDescription() throws TimeoutException {
    context.setJobDescription("nightly");
    try {
      assertThat(JobLog.of(() -> fit(def(1), COUNTS)))
          .extracting(job -> job.description)
          .allMatch(name -> name.startsWith("nightly: "))
          .containsSubsequence(
              "nightly: reading the rows",
              "nightly: warm-start sweep 1",
              "nightly: step 1",
              "nightly: ELBO");
      assertThat(context.getLocalProperty("spark.job.description")).isEqualTo("nightly");
      assertThat(context.getJobTags()).isEmpty();
      assertThat(context.getLocalProperty("callSite.short")).isNull();
    } finally {
      context.setJobDescription(null);
    }
  }

  @Test
  void shardsAreSpreadEvenlyAndMovedOnlyWhenTheyMustBe() {
    assertThat(Placement.spread(new int[] {NOWHERE, NOWHERE, NOWHERE}, 2)).containsExactly(0, 1, 0);
    assertThat(Placement.spread(new int[] {1, 1, 1, 1}, 2)).containsExactly(1, 1, 0, 0);
    assertThat(Placement.spread(new int[] {2, NOWHERE, 0}, 3)).containsExactly(2, 1, 0);
    assertThat(Placement.spread(new int[] {7, 3}, 100)).containsExactly(7, 3);
  }

  private JavaRDD<Vector> skewed() {
    return context
        .parallelize(COUNTS.subList(0, 2), 5)
        .union(context.parallelize(COUNTS.subList(2, COUNTS.size()), 1));
  }
}
