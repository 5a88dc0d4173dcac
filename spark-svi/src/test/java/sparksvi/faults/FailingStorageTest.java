package sparksvi.faults;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import java.util.function.LongPredicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.io.FileUtils;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import sparksvi.BadInputException;
import sparksvi.LocalSpark;
import sparksvi.Planted;
import sparksvi.faults.FaultyFileSystem.Rename;
import sparksvi.io.InputMatrix;
import sparksvi.io.MatrixReader;
import sparksvi.ml.SparseGammaDEF;
import sparksvi.ml.SparseGammaDEFModel;

/** No failure of the file system, at any point of a save, loses both the old model and the new. */
class FailingStorageTest {
  private static final Dataset<Row> BITS = Planted.frame(Planted.bits(30, 2, 1));
  private static final Pattern PLACE = Pattern.compile(" is in (\\S+?)[.,]?(\\s|$)");
  private static final String FIT =
      "fit --model def --k 2 --max-iter 2 --input ? --output ? --overwrite";

  private static SparseGammaDEFModel earlier;
  private static SparseGammaDEFModel later;

  @TempDir Path folder;

  @BeforeAll
  static void fit() {
    earlier = new SparseGammaDEF().setK(2).setMaxIter(2).fit(BITS);
    later = new SparseGammaDEF().setK(2).setMaxIter(3).fit(BITS);
  }

  @AfterEach
  void mend() {
    FaultyFileSystem.disarm();
  }

  @Test
  @Tag("slow")
  void theSessionsHadoopSettingsApplyToModelsCheckpointsAndInput() throws IOException {
    String model = FaultyFileSystem.at(folder.resolve("model"));
    String table = FaultyFileSystem.at(Cli.table(folder.resolve("rows.csv")));

    try (InputMatrix matrix = new MatrixReader(LocalSpark.session()).read(table)) {
      new SparseGammaDEF()
          .setK(2)
          .setMaxIter(2)
          .setKeepTrainingState(true)
          .setCheckpointDir(FaultyFileSystem.at(folder.resolve("checkpoints")))
          .setCheckpointInterval(2)
          .fit(matrix.dataFrame())
          .save(model);
    }

    SparseGammaDEF more =
        new SparseGammaDEF().setK(2).setMaxIter(1).setInitialModel(SparseGammaDEFModel.load(model));
    assertThat(more.fit(BITS).summary().totalIterations()).isEqualTo(3);
    assertThat(folder.resolve("checkpoints/step-0000000002/fit.json")).exists();
    Cli.ok(
        "transform --load ? --input ? --inference-steps 1 --output ?",
        model,
        table,
        FaultyFileSystem.at(folder.resolve("out.csv")));
  }

  @ParameterizedTest
  @EnumSource(Rename.class)
  @Tag("slow")
  void oneFailedOperationLeavesAWholeModelInPlace(Rename rename) throws IOException {
    long operations = countOperations(rename);
    for (long at = 0; at < 2 * operations; at++) {
      long failing = at / 2;
      String path = withEarlierModel("run" + at);

      String failure = save(path, rename, operation -> operation == failing, at % 2 == 0);

      assertThat(steps(path))
          .as("operation %d: %s", failing, failure)
          .isEqualTo(failure.isEmpty() ? 3 : 2);
      if (failure.startsWith("Cannot replace")) {
        assertThat(steps(place(failure))).isEqualTo(3);
      }
    }
  }

  /** To the files, this is also what a driver that dies at each operation leaves. */
  @ParameterizedTest
  @EnumSource(Rename.class)
  @Tag("slow")
  void anOutageLeavesAWholeModelInPlaceOrWhereLoadingSays(Rename rename) throws IOException {
    long operations = countOperations(rename);
    int displaced = 0;
    for (long at = 0; at < operations; at++) {
      long first = at;
      String path = withEarlierModel("run" + at);

      save(path, rename, operation -> operation >= first, false);

      try {
        assertThat(steps(path)).isIn(2, 3);
      } catch (BadInputException e) {
        displaced++;
        assertThat(steps(place(e.getMessage()))).isIn(2, 3);
      }
      assertThat(save(path, rename, operation -> false, false)).isEmpty();
      assertThat(steps(path)).isEqualTo(3);
    }
    assertThat(displaced).isPositive();
  }

  @ParameterizedTest
  @EnumSource(Rename.class)
  @Tag("slow")
  void theCommandRefusesBeforeTheFitOrSaysWhereTheFitIs(Rename rename) throws IOException {
    Path table = Cli.table(folder.resolve("rows.csv"));
    Set<Integer> statuses = new HashSet<>();
    for (long at = 0; !statuses.contains(0); at += 3) {
      long first = at;
      String path = FaultyFileSystem.at(folder.resolve("run" + at));
      FaultyFileSystem.arm(rename, operation -> operation >= first, false);

      Cli result = Cli.run(FIT, table, path);

      FaultyFileSystem.disarm();
      statuses.add(result.status());
      if (result.status() == 2) {
        assertThat(result.output()).contains("cannot be written").doesNotContain("ELBO");
        continue;
      }
      String place = result.status() == 0 ? path : place(result.output());
      assertThat(steps(place)).as(result.output()).isEqualTo(2);
      if (!place.startsWith("faulty:")) {
        FileUtils.deleteDirectory(Path.of(place).getParent().toFile());
      }
    }
    assertThat(statuses).containsExactlyInAnyOrder(0, 1, 2);
  }

  @Test
  void aFullDiskIsRefusedBeforeTheFit() throws IOException {
    FaultyFileSystem.limitRoom(100);

    Cli result =
        Cli.run(
            FIT,
            Cli.table(folder.resolve("rows.csv")),
            FaultyFileSystem.at(folder.resolve("model")));

    assertThat(result.status()).isEqualTo(2);
    assertThat(result.output()).contains("--output", "kB free").doesNotContain("ELBO");
  }

  @Test
  void aCheckpointThatFailsDoesNotEndTheFit() {
    SparseGammaDEF estimator =
        new SparseGammaDEF()
            .setK(2)
            .setMaxIter(4)
            .setCheckpointDir(FaultyFileSystem.at(folder))
            .setCheckpointInterval(2)
            .setListener(point -> FaultyFileSystem.arm(Rename.ATOMIC, operation -> true, false));

    assertThat(estimator.fit(BITS).summary().totalIterations()).isEqualTo(4);
    assertThat(folder).isEmptyDirectory();
  }

  private long countOperations(Rename rename) throws IOException {
    assertThat(save(withEarlierModel("counted"), rename, operation -> false, false)).isEmpty();
    assertThat(folder.resolve("counted").toFile().list())
        .containsExactlyInAnyOrder("metadata", "weights.npz", "fit.json", "columns.json");
    return FaultyFileSystem.disarm();
  }

  private String withEarlierModel(String name) throws IOException {
    String path = FaultyFileSystem.at(folder.resolve(name));
    earlier.save(path);
    return path;
  }

  /** Saves the later model, and returns the failure's message or nothing. */
  private static String save(String path, Rename rename, LongPredicate fails, boolean quietly) {
    FaultyFileSystem.arm(rename, fails, quietly);
    try {
      later.write().overwrite().save(path);
      return "";
    } catch (IOException e) {
      return e.getMessage();
    } finally {
      FaultyFileSystem.disarm();
    }
  }

  /** Tells the models apart, having read all of one. */
  private static int steps(String path) {
    SparseGammaDEFModel model = SparseGammaDEFModel.load(path);
    int steps = model.summary().totalIterations();
    assertThat(model.weightMeans(0)).isEqualTo((steps == 2 ? earlier : later).weightMeans(0));
    return steps;
  }

  private static String place(String message) {
    Matcher place = PLACE.matcher(message);
    assertThat(place.find()).as(message).isTrue();
    return place.group(1);
  }
}
