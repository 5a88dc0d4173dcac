package sparksvi.internal.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;
import static sparksvi.internal.spark.Fits.at;
import static sparksvi.internal.spark.Fits.fit;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeoutException;
import org.apache.spark.ml.linalg.Vector;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import sparksvi.BadInputException;
import sparksvi.ml.SparseGammaDEF;
import sparksvi.ml.TrainingSummary;

class CheckpointsTest {
  private static final List<Vector> COUNTS = Fits.counts(400, 40, 60);

  @TempDir Path folder;

  @Test
  @Tag("slow")
  void aFitThatDiedResumesToWithinOnePercent() {
    double whole = fit(Fits.def(60), COUNTS).summary().elbo();
    SparseGammaDEF dying =
        at(
            35,
            def(60, 10),
            () -> {
              throw new CancellationException();
            });
    assertThatThrownBy(() -> fit(dying, COUNTS)).isInstanceOf(CancellationException.class);
    assertThat(names()).containsExactly("step-0000000020", "step-0000000030");

    // The cluster that a fit comes back to may be of another size.
    List<Integer> heard = new ArrayList<>();
    SparseGammaDEF resuming = def(60, 10).setResume(true).setNumPartitions(3);
    TrainingSummary resumed =
        fit(resuming.setListener(point -> heard.add(point.iteration())), COUNTS).summary();

    assertThat(heard).startsWith(30);
    assertThat(resumed.totalIterations()).isEqualTo(60);
    assertThat(resumed.trace().get(0).iteration()).isZero();
    assertThat(resumed.elbo()).isCloseTo(whole, withinPercentage(1));
  }

  @Test
  void otherDataOrSettingsAreRefused() {
    fit(def(1, 1), COUNTS);
    List<Vector> reordered = new ArrayList<>(COUNTS);
    Collections.swap(reordered, 0, 1);

    assertRefused(def(2, 1), COUNTS, "holds an earlier fit's checkpoints");
    assertRefused(def(2, 1).setResume(true), COUNTS.subList(0, 399), "against 399 x 40");
    assertRefused(def(2, 1).setResume(true), reordered, "another order of rows");
    assertRefused(def(2, 1).setResume(true).setSeed(7), COUNTS, "against [seed=7] now");
    assertRefused(def(2, 1).setResume(true).setLayers(5), COUNTS, "against [layers=[5]] now");
    assertThat(names()).containsExactly("step-0000000001");

    SparseGammaDEF same = def(2, 1).setResume(true);
    assertThat(fit(same, Fits.context().parallelize(COUNTS, 7)).summary().totalIterations())
        .isEqualTo(2);
  }

  @Test
  void halfWrittenAndDamagedCheckpointsAreSkippedAndThenRemoved()
      throws IOException, TimeoutException {
    fit(def(6, 3), COUNTS);
    damage("step-0000000006");
    Files.createDirectories(folder.resolve("step-0000000009.0a1b2c3d.draft/data"));
    Files.writeString(folder.resolve("notes.txt"), "not ours");

    List<JobLog.Job> jobs = JobLog.of(() -> fit(def(4, 1).setResume(true), COUNTS));

    assertThat(jobs)
        .extracting(job -> job.description)
        .filteredOn(name -> name.contains("step"))
        .containsExactly("spark-svi: step 4");
    assertThat(names()).containsExactly("notes.txt", "step-0000000003", "step-0000000004");

    damage("step-0000000003");
    Files.writeString(folder.resolve("step-0000000004/fit.json"), "{\"formatVersion\":1,");
    assertRefused(def(5, 1).setResume(true), COUNTS, "delete them to start afresh");
  }

  @Test
  void resumingBeforeTheFirstCheckpointStartsAfresh() {
    assertThat(Fits.weights(fit(def(2, 1).setResume(true), COUNTS)))
        .isDeepEqualTo(Fits.weights(fit(Fits.def(2), COUNTS)));
  }

  @Test
  void aFolderThatCannotBeMadeIsRefusedBeforeTheFirstStep() throws IOException {
    Path file = Files.writeString(folder.resolve("file"), "");
    SparseGammaDEF estimator = def(1, 100).setCheckpointDir(file.resolve("below").toString());

    assertRefused(estimator, COUNTS, "Cannot keep checkpoints in");
  }

  private SparseGammaDEF def(int steps, int interval) {
    return Fits.def(steps).setCheckpointDir(folder.toString()).setCheckpointInterval(interval);
  }

  private List<String> names() {
    return List.of(folder.toFile().list()).stream().sorted().toList();
  }

  /** Flips a bit among the weights, as on a file system that keeps no checksums of its own. */
  private void damage(String checkpoint) throws IOException {
    Path weights = folder.resolve(checkpoint).resolve("weights.npz");
    byte[] bytes = Files.readAllBytes(weights);
    // The first array's numbers follow two headers, of under 200 bytes together.
    bytes[250] ^= 1;
    Files.write(weights, bytes);
  }

  private static void assertRefused(SparseGammaDEF estimator, List<Vector> rows, String message) {
    assertThatThrownBy(() -> fit(estimator, rows))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }
}
