package sparksvi.internal.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static sparksvi.internal.spark.Fits.at;
import static sparksvi.internal.spark.Fits.def;
import static sparksvi.internal.spark.Fits.fit;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.apache.commons.lang3.SerializationUtils;
import org.apache.spark.SparkException;
import org.apache.spark.TaskContext;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.rdd.RDD;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import sparksvi.BadInputException;
import sparksvi.ml.CustomEstimator;
import sparksvi.ml.SparseGammaDEF;
import sparksvi.ml.SparseGammaDEFModel;
import sparksvi.model.custom.RowModel;
import sparksvi.model.custom.Sample;
import sparksvi.model.custom.Variable;

/** However a fit ends, what Spark holds for it stays flat and is then freed. */
@ExtendWith(AsOnACluster.class)
class LeftoversTest {
  private static final List<Vector> COUNTS = Fits.counts(20, 12, 10);

  private final Holdings holdings = new Holdings();

  @AfterEach
  void nothingIsLeft() {
    holdings.assertNothingIsLeft();
  }

  /** What a step's cost could grow with. */
  private record Burden(
      int lineage, int taskBytes, int rdds, int blocks, int messages, int files) {}

  @Test
  @Tag("slow")
  @Tag("full")
  void twoThousandStepsNeedNoCheckpointDirectory() {
    List<Burden> burdens = new ArrayList<>();
    SparseGammaDEF estimator =
        def(2000)
            .setNumPartitions(1)
            .setListener(
                point -> {
                  if (point.iteration() % 490 == 15) {
                    burdens.add(burden(1));
                  }
                });

    assertThat(fit(estimator, COUNTS).summary().totalIterations()).isEqualTo(2000);
    assertThat(burdens).hasSize(5).containsOnly(burdens.get(0));
    assertThat(burdens.get(0).lineage()).isEqualTo(2);
  }

  @Test
  void aSecondStageOfSumsLeavesNoShuffleFilesBehind() {
    List<Burden> burdens = new ArrayList<>();
    fit(at(5, def(6).setRecipe("paper").setNumPartitions(9), () -> burdens.add(burden(9))), COUNTS);

    assertThat(burdens).extracting(Burden::files).containsExactly(2);
  }

  @Test
  void keptStateIsHeldUntilItIsReleased() {
    SparseGammaDEFModel model = fit(def(1).setKeepTrainingState(true), COUNTS);
    fit(def(1).setInitialModel(model), COUNTS);

    assertThat(holdings.rdds()).hasSize(1);
    model.releaseTrainingState();
  }

  @Test
  void badInputLeavesNothing() {
    List<Vector> rows = new ArrayList<>(COUNTS);
    rows.add(Vectors.sparse(12, new int[] {3}, new double[] {-1}));

    assertThatThrownBy(() -> fit(def(1), rows)).isInstanceOf(BadInputException.class);
  }

  @Test
  void cancellingTheJobGroupEndsTheFit() throws InterruptedException {
    assertEndsWith(SparkException.class, thread -> Fits.context().cancelJobGroup("stalled"));
  }

  @Test
  void interruptingTheThreadEndsTheFitAndItsTasks() throws InterruptedException {
    assertEndsWith(InterruptedException.class, Thread::interrupt);
  }

  private static void assertEndsWith(Class<?> failure, Consumer<Thread> cancel)
      throws InterruptedException {
    Stalling.stalled = new CountDownLatch(1);
    Stalling.killed = new CountDownLatch(1);
    FutureTask<?> fitting =
        new FutureTask<>(
            () -> {
              Fits.context().setJobGroup("stalled", "a fit to cancel");
              return fit(
                  new CustomEstimator()
                      .setRowModel(new Stalling())
                      .setNumDraws(1)
                      .setNumPartitions(1),
                  COUNTS);
            });
    Thread thread = new Thread(fitting);
    thread.start();
    assertThat(Stalling.stalled.await(1, TimeUnit.MINUTES)).isTrue();

    cancel.accept(thread);

    assertThatThrownBy(fitting::get).cause().isInstanceOf(failure);
    assertThat(Stalling.killed.await(1, TimeUnit.MINUTES)).isTrue();
  }

  /** Waits until the generation before has been freed, which happens in the background. */
  private Burden burden(int partitions) {
    Holdings.await(
        () ->
            holdings.cachedBlocks().size() == partitions
                && holdings.messages().isEmpty()
                && holdings.shuffleFiles().size() == 2);
    RDD<Shard> shards = holdings.shards();
    return new Burden(
        lineage(shards),
        SerializationUtils.serialize(shards).length,
        holdings.rdds().size(),
        holdings.cachedBlocks().size(),
        holdings.messages().size(),
        holdings.shuffleFiles().size());
  }

  private static int lineage(RDD<?> rdd) {
    return rdd.dependencies().isEmpty() ? 1 : 1 + lineage(rdd.dependencies().head().rdd());
  }

  /** A model whose third step lasts until its task is killed. */
  public record Stalling() implements RowModel {
    static volatile CountDownLatch stalled;
    static volatile CountDownLatch killed;

    @Override
    public List<Variable> globals(int columns) {
      return List.of(Variable.normal("mean", 1, 0, 1));
    }

    @Override
    public List<Variable> locals() {
      return List.of();
    }

    @Override
    public double logJoint(double[] row, List<Sample> locals, List<Sample> globals) {
      TaskContext task = TaskContext.get();
      if (task.getLocalProperty("spark.job.description").endsWith("step 3")
          && stalled.getCount() > 0) {
        stalled.countDown();
        Holdings.await(task::isInterrupted);
        if (task.isInterrupted()) {
          killed.countDown();
        }
      }
      return 0;
    }
  }
}
