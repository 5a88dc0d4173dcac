package sparksvi.internal.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static sparksvi.internal.settings.FitSettings.CHECKPOINT_DIR;
import static sparksvi.internal.settings.FitSettings.CHECKPOINT_INTERVAL;
import static sparksvi.internal.settings.FitSettings.RESUME;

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
import sparksvi.internal.fit.TrainingSetup;
import sparksvi.internal.format.SavedFiles;
import sparksvi.internal.fs.Locations;
import sparksvi.internal.fs.OutputPath;
import sparksvi.internal.model.BlockModel;
import sparksvi.internal.settings.Settings;

/**
 * A folder of checkpoints, each a folder named for its step. One is renamed into place when it is
 * whole, and the one before it is kept in case the new one proves unreadable.
 */
public final class Checkpoints implements AutoCloseable {
  private static final String NAME = "step-\\d{10}";
  private static final int KEPT = 2;

  /** The folders that copies of an estimator in this JVM are writing to. Tuning runs several. */
  private static final Set<Path> IN_USE = ConcurrentHashMap.newKeySet();

  /** These do not tell one fit from another. */
  private static final Set<String> OWN_SETTINGS =
      Set.of(CHECKPOINT_DIR.name(), CHECKPOINT_INTERVAL.name(), RESUME.name());

  private final Configuration conf;
  private final Settings settings;
  private final BlockModel model;
  private final DataShape data;
  private Path folder;
  private boolean holdsFolder;

  /**
   * Keeps a fit's checkpoints in the folder that its settings name, having made sure that it can.
   */
  public Checkpoints(Configuration conf, Settings settings, BlockModel model, DataShape data) {
    this.conf = conf;
    this.settings = settings;
    this.model = model;
    this.data = data;
    try {
      folder = Locations.qualified(settings.get(CHECKPOINT_DIR), conf);
      if (!folder.getFileSystem(conf).mkdirs(folder)) {
        throw new IOException("it cannot be created");
      }
      OutputPath first = destination(0);
      first.probe();
      first.requireRoom(SavedFiles.leastBytes(model, 0));
    } catch (IOException | RuntimeException e) {
      throw unusable(settings.get(CHECKPOINT_DIR), e);
    }
  }

  /**
   * Returns the checkpoint to resume from, if that is asked for and there is one. A new fit's
   * checkpoints never mix with an earlier one's.
   *
   * @param isCopy whether other copies of the estimator may have the same folder, as in tuning
   */
  public Optional<FitState> open(boolean isCopy, int lastStep) {
    if (isCopy) {
      share(lastStep);
    }
    if (settings.get(RESUME)) {
      return latest();
    }
    if (!isCopy && !list(folder, NAME).isEmpty()) {
      throw new BadInputException(
          folder
              + " holds an earlier fit's checkpoints. Resume that fit, or choose another folder.");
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
      List<Path> whole = list(folder, NAME);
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
      for (Path abandoned : list(folder, NAME + "\\.\\w+\\.(draft|earlier)")) {
        files.delete(abandoned, true);
      }
    } catch (IOException | RuntimeException e) {
      Notes.warn("The fit goes on, but a checkpoint failed: " + e.getMessage());
    }
  }

  @Override
  public void close() {
    if (holdsFolder) {
      IN_USE.remove(folder);
      holdsFolder = false;
    }
  }

  /**
   * A copy that would meet another fit's checkpoints moves to a subfolder, whose name is the same
   * when the fit is run again.
   */
  private void share(int lastStep) {
    String fit =
        data.fingerprint() + "\n" + settings.describe(line -> !OWN_SETTINGS.contains(line.name()));
    String name = "fit-" + UUID.nameUUIDFromBytes(fit.getBytes(UTF_8)).toString().substring(0, 8);
    Path own = new Path(folder, name);
    holdsFolder = list(own, NAME).isEmpty() && IN_USE.add(folder);
    if (!holdsFolder || !(list(folder, NAME).isEmpty() || resumesLatest(lastStep))) {
      close();
      folder = own;
    }
  }

  /** Returns the last whole checkpoint, which must be of this data and these settings. */
  private Optional<FitState> latest() {
    Exception unreadable = null;
    for (Path path : list(folder, NAME)) {
      try {
        FitProgress progress = SavedFiles.readProgress(new HadoopFolder(path, conf));
        requireSame(progress);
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
    Notes.note(settings.get(CHECKPOINT_DIR) + " has no checkpoint yet. Starting afresh.");
    return Optional.empty();
  }

  private OutputPath destination(int step) {
    return OutputPath.folder(
        new Path(folder, String.format(Locale.ROOT, "step-%010d", step)), conf, name -> true);
  }

  /** Whether this fit is to go on from the last checkpoint that can be read, and may. */
  private boolean resumesLatest(int lastStep) {
    for (Path path : list(folder, NAME)) {
      try {
        FitProgress saved = SavedFiles.readProgress(new HadoopFolder(path, conf));
        return settings.get(RESUME)
            && saved.data().isSameDataAs(data)
            && saved.settings().equals(TrainingSetup.identify(settings))
            && saved.steps() <= lastStep;
      } catch (IOException | RuntimeException e) {
        LoggerFactory.getLogger(Checkpoints.class).info("Skipping {}", path, e);
      }
    }
    return false;
  }

  private void requireSame(FitProgress progress) {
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
    String now = TrainingSetup.identify(settings);
    if (!progress.settings().equals(now)) {
      throw new BadInputException(
          "The checkpoint in %s was made with other settings: %s, against %s now.%s"
              .formatted(
                  folder,
                  linesOnlyIn(progress.settings(), now),
                  linesOnlyIn(now, progress.settings()),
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
  private List<Path> list(Path parent, String pattern) {
    try {
      FileSystem files = parent.getFileSystem(conf);
      return Arrays.stream(files.listStatus(parent, path -> path.getName().matches(pattern)))
          .map(FileStatus::getPath)
          .sorted(Comparator.comparing(Path::getName).reversed())
          .toList();
    } catch (FileNotFoundException e) {
      return List.of();
    } catch (IOException e) {
      throw unusable(Locations.show(parent), e);
    }
  }

  static BadInputException unusable(String location, Exception cause) {
    return new BadInputException(
        "Cannot keep checkpoints in %s: %s. Choose another folder."
            .formatted(location, cause.getMessage()),
        cause);
  }
}
