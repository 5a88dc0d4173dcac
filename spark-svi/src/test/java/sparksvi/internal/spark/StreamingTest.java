package sparksvi.internal.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeoutException;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import sparksvi.internal.fit.BatchPlan;
import sparksvi.internal.fit.FitState;
import sparksvi.ml.FitListener;
import sparksvi.ml.SparseGammaDEF;
import sparksvi.ml.SparseGammaDEFModel;
import sparksvi.ml.TracePoint;
import sparksvi.ml.TrainingSummary;

/** A streamed fit holds nothing between its steps, so no fault or pause can change it. */
@ExtendWith(AsOnACluster.class)
@Tag("slow")
class StreamingTest {
  private static final List<Vector> COUNTS = Fits.counts(400, 40, 60);

  private final Holdings holdings = new Holdings();

  @AfterEach
  void nothingIsLeft() {
    holdings.assertNothingIsLeft();
  }

  private static SparseGammaDEF streamed(int steps) {
    return Fits.def(steps).setRowLatents("inferred").setBatchFraction(0.25);
  }

  @Test
  void nothingIsCachedDuringTheStepsAndLostShuffleFilesChangeNothing() {
    List<Integer> cached = new ArrayList<>();
    Runnable loss =
        () -> {
          cached.add(holdings.rdds().size());
          holdings.loseShuffles();
        };
    JavaRDD<Vector> otherwisePartitioned = Fits.context().parallelize(COUNTS, 7);

    SparseGammaDEFModel disturbed = Fits.fit(Fits.at(5, streamed(10), loss), otherwisePartitioned);

    assertThat(cached).containsExactly(0);
    assertThat(Fits.weights(disturbed)).isDeepEqualTo(Fits.weights(Fits.fit(streamed(10), COUNTS)));
  }

  @Test
  void tasksThatFailOnceGiveTheSameModelBitForBit() throws TimeoutException {
    BatchPlan plan = new BatchPlan(2, 3, true);
    FitState clean = RecoveryTest.train(UnaryOperator.identity(), plan, 3);
    List<FitState> retried = new ArrayList<>();

    List<JobLog.Job> jobs =
        JobLog.of(() -> retried.add(RecoveryTest.train(Saboteur::failingOnce, plan, 3)));

    assertThat(JobLog.named(jobs, "counting round 1").failedTasks).isEqualTo(2);
    assertThat(JobLog.named(jobs, "step 3").failedTasks).isEqualTo(2);
    assertThat(Fits.arrays(retried.get(0).globals())).isDeepEqualTo(Fits.arrays(clean.globals()));
  }

  @Test
  void theSampleMayBeLostDuringTheSearch() {
    int[] passes = {0};
    FitListener evicting =
        new FitListener() {
          @Override
          public void onProgress(TracePoint point) {}

          @Override
          public void onWarmStart(double seconds) {
            if (++passes[0] == 4) {
              holdings.evict(0);
            }
          }
        };

    assertThat(Fits.fit(streamed(20).setListener(evicting), COUNTS).summary().elbo())
        .isCloseTo(Fits.fit(streamed(20), COUNTS).summary().elbo(), withinPercentage(1));
  }

  @Test
  void aResumedFitIsTheUnbrokenOneBitForBit(@TempDir Path folder) {
    SparseGammaDEF broken =
        streamed(30).setCheckpointDir(folder.toString()).setCheckpointInterval(6).setResume(true);
    Runnable crash =
        () -> {
          throw new IllegalStateException("A planned failure");
        };
    assertThatThrownBy(() -> Fits.fit(Fits.at(10, broken, crash), COUNTS))
        .hasMessage("A planned failure");

    SparseGammaDEFModel resumed = Fits.fit(broken.setListener(point -> {}), COUNTS);

    SparseGammaDEFModel unbroken = Fits.fit(streamed(30), COUNTS);
    assertThat(Fits.weights(resumed)).isDeepEqualTo(Fits.weights(unbroken));
    assertThat(resumed.summary().objectiveHistory())
        .isEqualTo(unbroken.summary().objectiveHistory());
  }

  @Test
  void aCheckpointOfKeptLatentsResumesAsAStreamedFit(@TempDir Path folder) {
    SparseGammaDEF estimator =
        streamed(40).setCheckpointDir(folder.toString()).setCheckpointInterval(40).setResume(true);
    double kept = Fits.fit(estimator.setRowLatents("kept"), COUNTS).summary().elbo();

    TrainingSummary resumed =
        Fits.fit(estimator.setRowLatents("inferred").setMaxIter(70), COUNTS).summary();

    assertThat(resumed.rowLatents()).isEqualTo("inferred");
    assertThat(resumed.trace().get(0).iteration()).isEqualTo(40);
    assertThat(resumed.stopReason()).isEqualTo(TrainingSummary.StopReason.MAX_ITER);
    assertThat(resumed.elbo()).isCloseTo(kept, withinPercentage(1));
  }

  @Test
  void trainingStateHasEveryRowsLatentsAndIsSaved(@TempDir Path folder) throws IOException {
    SparseGammaDEFModel model = Fits.fit(streamed(10).setKeepTrainingState(true), COUNTS);
    model.save(folder + "/model");

    for (SparseGammaDEFModel each : List.of(model, SparseGammaDEFModel.load(folder + "/model"))) {
      List<RowState> rows = each.locals().rows().collect();
      assertThat(rows)
          .extracting(row -> row.id)
          .containsExactlyInAnyOrderElementsOf(LongStream.range(0, 400).boxed().toList());
      Matrix topics = each.weightMeans(0);
      for (RowState row : rows) {
        int ownColumn = (int) row.id % Fits.TOPICS * 10;
        float[] means = row.arrays[0][1];
        double rate =
            IntStream.range(0, Fits.TOPICS)
                .mapToDouble(k -> means[k] * topics.apply(k, ownColumn))
                .sum();
        // A row has 60 tokens in its own ten columns.
        assertThat(rate).isBetween(4.0, 8.0);
      }
    }
    model.releaseTrainingState();
    // Sorting the rows made shuffles, which Spark frees when they are collected.
    Holdings.await(
        () -> {
          System.gc();
          return holdings.shuffleFiles().isEmpty();
        });
  }
}
