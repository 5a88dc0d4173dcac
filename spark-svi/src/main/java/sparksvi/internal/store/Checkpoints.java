package sparksvi.internal.store;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;
import org.slf4j.LoggerFactory;
import sparksvi.BadInputException;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.engine.FitProgress;
import sparksvi.internal.model.LatentMatrix;
import sparksvi.internal.spark.FitState;

/**
 * A folder of checkpoints, each a folder named for its step. One is renamed into place when it is
 * whole, and the one before it is kept in case the new one proves unreadable.
 */
public final class Checkpoints {
  private static final String NAME = "step-\\d{10}";
  private static final int KEPT = 2;

  private final SparkSession spark;
  private final Configuration conf;
  private final Path folder;
  private final List<LatentMatrix> globals;
  private final int interval;

  /** Keeps checkpoints of these latents, one for every {@code interval} steps. */
  public Checkpoints(SparkSession spark, String folder, List<LatentMatrix> globals, int interval) {
    this.spark = spark;
    this.conf = spark.sparkContext().hadoopConfiguration();
    this.folder = new Path(folder);
    this.globals = globals;
    this.interval = interval;
  }

  public boolean isDue(int step) {
    return step % interval == 0;
  }

  /** Makes sure that a new fit can write here, and would not mix with an earlier one. */
  public void requireUnused() {
    if (!list(NAME).isEmpty()) {
      throw new BadInputException(
          folder
              + " holds an earlier fit's checkpoints. Resume that fit, or choose another folder.");
    }
  }

  /** Returns the last whole checkpoint, which must be of this data and these settings. */
  public Optional<FitState> latest(DataShape data, String settings) {
    Exception unreadable = null;
    for (Path path : list(NAME)) {
      try {
        FitProgress progress = ProgressFile.read(path, conf);
        requireSame(progress, data, settings);
        return Optional.of(FitStore.read(spark, path, globals, progress));
      } catch (BadInputException e) {
        throw e;
      } catch (IOException | RuntimeException e) {
        LoggerFactory.getLogger(Checkpoints.class).warn("Skipping {}: {}", path, e.toString());
        unreadable = e;
      }
    }
    if (unreadable != null) {
      throw new BadInputException(
          "No checkpoint in %s can be read: %s. If they are damaged, delete them to start afresh."
              .formatted(
                  folder, String.valueOf(unreadable.getMessage()).lines().findFirst().orElse("")),
          unreadable);
    }
    return Optional.empty();
  }

  public void write(FitState state) {
    Path path =
        new Path(folder, String.format(Locale.ROOT, "step-%010d", state.progress().steps()));
    try {
      Storage.replace(path, conf, draft -> FitStore.write(spark, draft, globals, state));
      FileSystem files = folder.getFileSystem(conf);
      // Any that is later than this one was skipped as unreadable when the fit was resumed.
      List<Path> whole = list(NAME);
      List<Path> kept =
          whole.stream()
              .filter(other -> other.getName().compareTo(path.getName()) <= 0)
              .limit(KEPT)
              .toList();
      for (Path other : whole) {
        if (!kept.contains(other)) {
          files.delete(other, true);
        }
      }
      for (Path abandoned : list(NAME + "\\.\\w+\\.(draft|earlier)")) {
        files.delete(abandoned, true);
      }
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot write the checkpoint " + path, e);
    }
  }

  private void requireSame(FitProgress progress, DataShape data, String settings) {
    String remedy = " Resume with the same, or choose another checkpoint folder.";
    if (!progress.data().isSameDataAs(data)) {
      String then = describe(progress.data());
      String difference =
          then.equals(describe(data))
              ? "it had the same size, but other values or another order of rows"
              : then + ", against " + describe(data) + " now";
      throw new BadInputException(
          "The checkpoint in %s was made from other data: %s.%s"
              .formatted(folder, difference, remedy));
    }
    if (!progress.settings().equals(settings)) {
      throw new BadInputException(
          "The checkpoint in %s was made with other settings: %s, against %s now.%s"
              .formatted(
                  folder,
                  linesOnlyIn(progress.settings(), settings),
                  linesOnlyIn(settings, progress.settings()),
                  remedy));
    }
  }

  private static String describe(DataShape data) {
    return data.rows() + " x " + data.columns() + " with " + data.entries() + " entries";
  }

  private static List<String> linesOnlyIn(String text, String other) {
    return text.lines().filter(line -> other.lines().noneMatch(line::equals)).toList();
  }

  /**
   * Lists the matching entries, latest first. It creates the folder, to fail early if it cannot.
   */
  private List<Path> list(String pattern) {
    try {
      FileSystem files = folder.getFileSystem(conf);
      if (!files.mkdirs(folder)) {
        throw new IOException("it cannot be created");
      }
      return Arrays.stream(files.listStatus(folder, path -> path.getName().matches(pattern)))
          .map(FileStatus::getPath)
          .sorted(Comparator.comparing(Path::getName).reversed())
          .toList();
    } catch (IOException e) {
      throw new BadInputException(
          "Cannot keep checkpoints in "
              + folder
              + ": "
              + e.getMessage()
              + ". Choose another folder.",
          e);
    }
  }
}
