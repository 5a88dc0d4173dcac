package sparksvi.internal.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.withinPercentage;
import static sparksvi.internal.spark.Fits.at;
import static sparksvi.internal.spark.Fits.betaGamma;
import static sparksvi.internal.spark.Fits.def;
import static sparksvi.internal.spark.Fits.fit;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.spark.SparkException;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import sparksvi.Logged;
import sparksvi.internal.data.RowCheck;
import sparksvi.internal.family.PositiveFamily;
import sparksvi.internal.fit.BatchPlan;
import sparksvi.internal.fit.FitState;
import sparksvi.internal.fit.Rows;
import sparksvi.internal.fit.Trainer;
import sparksvi.internal.fit.TrainingSetup;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.model.PriorValues;
import sparksvi.internal.models.def.DefModel;
import sparksvi.internal.models.def.DefSettings;
import sparksvi.internal.pass.Block;
import sparksvi.internal.pass.NoPayload;
import sparksvi.internal.pass.Pass;
import sparksvi.internal.pass.Sums;
import sparksvi.internal.settings.Settings;
import sparksvi.ml.SparseGammaDEF;
import sparksvi.ml.SparseGammaDEFModel;
import sparksvi.ml.SviModel;

/** Failed tasks and lost blocks. .ci/cluster kills whole executors and drivers. */
@ExtendWith(AsOnACluster.class)
@Tag("slow")
class RecoveryTest {
  private static final List<Vector> COUNTS = Fits.counts(400, 40, 60);
  private static final RowCheck CHECK = Fits.CHECK;

  /** Tasks run in this JVM, so they see it. */
  private static final AtomicBoolean REVERSED = new AtomicBoolean();

  private final Holdings holdings = new Holdings();

  @AfterEach
  void nothingIsLeft() {
    holdings.assertNothingIsLeft();
  }

  @ParameterizedTest(name = "{0} partitions")
  @ValueSource(ints = {2, 9})
  void tasksThatFailOnceGiveTheSameModelBitForBit(int partitions) throws TimeoutException {
    BatchPlan plan = new BatchPlan(partitions, 2);
    FitState clean = train(UnaryOperator.identity(), plan, 3);
    List<FitState> retried = new ArrayList<>();
    List<JobLog.Job> jobs = JobLog.of(() -> retried.add(train(Saboteur::failingOnce, plan, 3)));

    assertThat(JobLog.named(jobs, "sweep 2").failedTasks).isEqualTo(partitions);
    assertThat(JobLog.named(jobs, "step 3").failedTasks).isEqualTo(partitions);
    assertThat(Fits.arrays(retried.get(0).globals())).isDeepEqualTo(Fits.arrays(clean.globals()));
    assertThat(retried.get(0).progress().elbo()).isEqualTo(clean.progress().elbo());
  }

  @Test
  void anEvictedBlockCostsTheDefLessThanOnePercent() {
    double clean = fit(def(60).setBatchFraction(0.5), COUNTS).summary().elbo();
    SparseGammaDEF evicting = at(30, def(60).setBatchFraction(0.5), () -> holdings.evict(1));

    assertThat(fit(evicting, COUNTS).summary().elbo())
        .isNotEqualTo(clean)
        .isCloseTo(clean, withinPercentage(1));
  }

  @Test
  void anEvictedBlockCostsTheBetaGammaModelLessThanOnePercent() {
    List<Vector> rows = Fits.binary(400, 120, 30);
    double clean = fit(betaGamma(100), rows).summary().elbo();

    assertThat(fit(at(50, betaGamma(100), () -> holdings.evict(0)), rows).summary().elbo())
        .isNotEqualTo(clean)
        .isCloseTo(clean, withinPercentage(1));
  }

  @ParameterizedTest(name = "after {0}")
  @ValueSource(
      strings = {
        "warm-start sweep 3",
        "scoring hidden tokens",
        "which factors go together",
        "merging and splitting factors",
        "starting local latents"
      })
  void aBlockMayBeLostAnywhereInTheWarmStart(String place) {
    BatchPlan plan = new BatchPlan(2, 1);
    AtomicBoolean evicted = new AtomicBoolean();
    UnaryOperator<Rows> evicting =
        rows ->
            Saboteur.afterEachPass(
                rows,
                pass -> {
                  if (pass.equals(place) && !evicted.getAndSet(true)) {
                    holdings.evict(0);
                  }
                });

    double elbo = train(evicting, plan, 5).progress().elbo();

    assertThat(evicted).isTrue();
    assertThat(elbo)
        .isCloseTo(train(UnaryOperator.identity(), plan, 5).progress().elbo(), withinPercentage(5));
  }

  @Test
  void shardsThatSurviveKeepTheirState() {
    try (TrainingRows census = new TrainingRows(Fits.context().parallelize(COUNTS, 2), CHECK, -1);
        SparkRows rows = Fits.dealt(census, new BatchPlan(3, 1));
        Rows.KeptRows runner = rows.keep()) {
      count(runner);
      count(runner);
      holdings.evict(1);
      runner.retry(() -> count(runner), () -> {});

      assertThat(holdings.shards().toJavaRDD().collect())
          .extracting(shard -> shard.blocks[0].rows.ids[0] % 3, shard -> shard.blocks[0].steps)
          .containsExactly(tuple(0L, 3), tuple(1L, 1), tuple(2L, 3));
    }
  }

  @Test
  void aFitGivesUpIfEveryRecoveryIsLostToo() {
    try (TrainingRows census = new TrainingRows(Fits.context().parallelize(COUNTS, 2), CHECK, -1);
        SparkRows rows = Fits.dealt(census, new BatchPlan(1, 1));
        Rows.KeptRows runner = rows.keep()) {
      AtomicInteger restorations = new AtomicInteger();
      Runnable restoreAndLose =
          () -> {
            restorations.incrementAndGet();
            count(runner);
            holdings.evict(0);
          };
      restoreAndLose.run();

      assertThatThrownBy(() -> runner.retry(() -> count(runner), restoreAndLose))
          .isInstanceOf(SparkException.class)
          .hasMessageContaining("Checkpoint block");
      assertThat(restorations).hasValue(1 + 3);
    }
  }

  /**
   * Long and short rows trade places when the input is read again. They are sparse enough that a
   * step's message leaves out columns which the new rows need.
   */
  @Test
  void localStateNeverMeetsTheWrongRow() {
    List<Vector> rows = new ArrayList<>(Fits.counts(40, 4000, 10));
    rows.addAll(Fits.counts(40, 4000, 300));
    REVERSED.set(false);
    JavaRDD<Vector> input =
        Fits.context()
            .parallelize(List.of(0), 1)
            .flatMap(
                unused -> {
                  List<Vector> read = new ArrayList<>(rows);
                  if (REVERSED.get()) {
                    Collections.reverse(read);
                  }
                  return read.iterator();
                });
    SparseGammaDEF estimator = def(24).setBatchFraction(0.25).setKeepTrainingState(true);
    Runnable loss =
        () -> {
          REVERSED.set(true);
          holdings.loseShuffles();
          holdings.evict(1);
        };

    SparseGammaDEFModel model = fit(at(10, estimator, loss), input);
    assertLatentsFitTheirRows(model, rows, true);

    SparseGammaDEFModel continued = fit(estimator.setMaxIter(1).setInitialModel(model), rows);
    assertLatentsFitTheirRows(continued, rows, false);
    model.releaseTrainingState();
    continued.releaseTrainingState();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void inputThatDiffersWhenItIsReadAgainIsToldOf(boolean differs, @TempDir Path folder)
      throws IOException {
    REVERSED.set(false);
    JavaRDD<Vector> input =
        Fits.context()
            .parallelize(IntStream.range(0, COUNTS.size()).boxed().toList(), 2)
            .map(row -> COUNTS.get(REVERSED.get() ? COUNTS.size() - 1 - row : row));
    SparseGammaDEF losing =
        at(
            5,
            def(10),
            () -> {
              REVERSED.set(differs);
              holdings.loseShuffles();
              holdings.evict(1);
            });
    List<SviModel<?>> fitted = new ArrayList<>();
    String log = Logged.during(() -> fitted.add(fit(losing, input)));
    fitted.get(0).save(folder + "/model");

    assertThat(log.contains("changed when it was read again")).isEqualTo(differs);
    assertThat(folder.resolve("model/fit.json")).content().contains("\"inputChanged\":" + differs);
  }

  @Test
  void lostTrainingStateIsInferredAgainButNotSaved(@TempDir Path folder) throws IOException {
    SparseGammaDEFModel model = fit(def(20).setKeepTrainingState(true), COUNTS);
    holdings.evict(0);
    String path = folder.resolve("model").toString();

    assertThat(fit(def(5).setInitialModel(model), COUNTS).summary().elbo())
        .isCloseTo(model.summary().elbo(), withinPercentage(2));
    assertThatThrownBy(() -> model.save(path)).hasMessageContaining("releaseTrainingState()");
    assertThat(folder).isEmptyDirectory();
    model.releaseTrainingState();
    model.save(path);
  }

  /** A row's expected total is near its own, and far from one thirty times as large or small. */
  private void assertLatentsFitTheirRows(
      SparseGammaDEFModel model, List<Vector> original, boolean secondShardIsReversed) {
    double[] ones = new double[model.numFeatures()];
    Arrays.fill(ones, 1);
    double[] weightSums = model.weightMeans(0).multiply(Vectors.dense(ones)).toArray();
    double[] values = new double[model.numFeatures()];
    for (Shard shard : holdings.shards().toJavaRDD().collect()) {
      for (Block block : shard.blocks) {
        for (int row = 0; row < block.rows.size(); row++) {
          int id = (int) block.rows.ids[row];
          block.rows.copyRow(row, values);
          int place = secondShardIsReversed && id % 2 == 1 ? original.size() - 1 - id : id;
          assertThat(Vectors.dense(values)).isEqualTo(original.get(place));
          double expected = 0;
          for (int k = 0; k < weightSums.length; k++) {
            expected +=
                PositiveFamily.means(block.locals[0])[row * weightSums.length + k] * weightSums[k];
          }
          assertThat(expected / Arrays.stream(values).sum()).isBetween(0.25, 4.0);
        }
      }
    }
  }

  private static Sums<NoPayload> count(Pass.Runner runner) {
    return runner.run(new Counting(), NoPayload.NOTHING);
  }

  static FitState train(UnaryOperator<Rows> disturbed, BatchPlan plan, int steps) {
    Settings settings =
        DefSettings.TABLE
            .with("layers", new int[] {Fits.TOPICS, 2})
            .with("tol", 0.0)
            .with("rowLatents", plan.streams() ? "inferred" : "kept");
    try (TrainingRows census = new TrainingRows(Fits.context().parallelize(COUNTS, 2), CHECK, -1);
        SparkRows rows = Fits.dealt(census, plan)) {
      Function<PriorValues, BlockModel> models =
          priors ->
              new DefModel(
                  40, List.of(Fits.TOPICS, 2), DefSettings.priors(settings), false, priors);
      TrainingSetup setup =
          new TrainingSetup(models, settings, plan, steps, point -> {}, seconds -> {}, state -> {});
      try (Trainer trainer = new Trainer(setup, disturbed.apply(rows), System.nanoTime())) {
        return trainer.fit(null, false);
      }
    }
  }

  /** Counts its visits in each block's steps. */
  private record Counting() implements Pass<NoPayload, NoPayload> {
    @Override
    public String description() {
      return "counting";
    }

    @Override
    public BlockVisitor<NoPayload> open(NoPayload message) {
      return new BlockVisitor<>() {
        @Override
        public Block visit(Block block) {
          return block.with(block.locals, block.steps + 1);
        }

        @Override
        public Sums<NoPayload> close() {
          return new Sums<>(NoPayload.NOTHING, 0, 0);
        }
      };
    }
  }
}
