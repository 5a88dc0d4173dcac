package sparksvi.internal.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.slf4j.LoggerFactory;
import sparksvi.BadInputException;
import sparksvi.internal.Notes;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.fit.FitProgress;
import sparksvi.internal.fit.FitState;
import sparksvi.internal.format.SavedFiles;
import sparksvi.internal.fs.Locations;
import sparksvi.internal.fs.OutputPath;
import sparksvi.internal.model.BlockModel;

/**
 * A folder of checkpoints, each a folder named for its step. One is renamed into place when it is
 * whole, and the one before it is kept in case the new one proves unreadable.
 */
public final class Checkpoints implements AutoCloseable {
  private static final String NAME = "step-\\d{10}";
  private static final int KEPT = 2;

  /** The folders that copies of an estimator in this JVM are writing to. Tuning runs several. */
  private static final Set<Path> IN_USE = ConcurrentHashMap.newKeySet();

  private final Configuration conf;
  private final Path folder;
  private final BlockModel model;
  private boolean holdsFolder;

  private Checkpoints(Configuration conf, Path folder, BlockModel model) {
    this.conf = conf;
    this.folder = folder;
    this.model = model;
  }

  /** Keeps checkpoints in a folder, having made sure that it can. */
  public static Checkpoints in(Configuration conf, String location, BlockModel model) {
    try {
      Path folder = Locations.qualified(location, conf);
      if (!folder.getFileSystem(conf).mkdirs(folder)) {
        throw new IOException("it cannot be created");
      }
      Checkpoints checkpoints = new Checkpoints(conf, folder, model);
      OutputPath first = checkpoints.destination(0);
      first.probe();
      first.requireRoom(SavedFiles.leastBytes(model, 0));
      return checkpoints;
    } catch (IOException | RuntimeException e) {
      throw unusable(location, e);
    }
  }

  /**
   * Returns where a copy of the estimator keeps its checkpoints. Tuning fits many copies with one
   * folder among them, so a copy that would meet another fit's checkpoints gets a subfolder.
   *
   * @param fit tells this fit from the others, and is the same when it is run again
   * @param resumes whether the copy may go on from such a checkpoint
   */
  public Checkpoints shared(String fit, Predicate<FitProgress> resumes) {
    String name = "fit-" + UUID.nameUUIDFromBytes(fit.getBytes(UTF_8)).toString().substring(0, 8);
    Checkpoints own = new Checkpoints(conf, new Path(folder, name), model);
    if (!own.list(NAME).isEmpty() || !IN_USE.add(folder)) {
      return own;
    }
    holdsFolder = true;
    if (list(NAME).isEmpty() || latestProgress().filter(resumes).isPresent()) {
      return this;
    }
    close();
    return own;
  }

  @Override
  public void close() {
    if (holdsFolder) {
      IN_USE.remove(folder);
      holdsFolder = false;
    }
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
        FitProgress progress = SavedFiles.readProgress(new HadoopFolder(path, conf));
        requireSame(progress, data, settings);
        LatentState[] globals = SavedFiles.readWeights(new HadoopFolder(path, conf), model);
        return Optional.of(new FitState(globals, progress, null));
      } catch (BadInputException e) {
        throw e;
      } catch (IOException | RuntimeException e) {
        Notes.warn("Skipping " + path + ": " + e);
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

  /** A checkpoint that fails is no reason to lose the fit, so it is only warned of. */
  public void write(FitState state) {
    OutputPath destination = destination(state.progress().steps());
    Path path = destination.path();
    try {
      destination.write(
          draft ->
              SavedFiles.writeFit(
                  new HadoopFolder(draft, conf), model, state.globals(), state.progress()));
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
    } catch (IOException | RuntimeException e) {
      Notes.warn("The fit goes on, but a checkpoint failed: " + e.getMessage());
    }
  }

  private OutputPath destination(int step) {
    return OutputPath.folder(
        new Path(folder, String.format(Locale.ROOT, "step-%010d", step)), conf, name -> true);
  }

  private Optional<FitProgress> latestProgress() {
    for (Path path : list(NAME)) {
      try {
        return Optional.of(SavedFiles.readProgress(new HadoopFolder(path, conf)));
      } catch (IOException | RuntimeException e) {
        LoggerFactory.getLogger(Checkpoints.class).info("Skipping {}", path, e);
      }
    }
    return Optional.empty();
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

  /** Lists the matching entries, latest first. */
  private List<Path> list(String pattern) {
    try {
      FileSystem files = folder.getFileSystem(conf);

      return Arrays.stream(files.listStatus(folder, path -> path.getName().matches(pattern)))
          .map(FileStatus::getPath)
          .sorted(Comparator.comparing(Path::getName).reversed())
          .toList();
    } catch (FileNotFoundException e) {
      return List.of();
    } catch (IOException e) {
      throw unusable(Locations.show(folder), e);
    }
  }

  private static BadInputException unusable(String location, Exception cause) {
    return new BadInputException(
        "Cannot keep checkpoints in %s: %s. Choose another folder."
            .formatted(location, cause.getMessage()),
        cause);
  }
}
