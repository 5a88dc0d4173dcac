package sparksvi.internal.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static sparksvi.internal.settings.FitSettings.CHECKPOINT_DIR;
import static sparksvi.internal.settings.FitSettings.RESUME;

import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.UUID;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;
import sparksvi.internal.Notes;
import sparksvi.internal.format.NumpyTables;
import sparksvi.internal.format.NumpyTables.Table;
import sparksvi.internal.fs.Locations;
import sparksvi.internal.fs.OutputPath;
import sparksvi.internal.posterior.InferenceMonitor;
import sparksvi.internal.settings.Settings;

/**
 * The checkpoint of a model of the language: the mean after its last Newton step, in one file that
 * is named for the fit. It is only a place to start, so even a wrong one cannot spoil the result.
 */
public final class MeanCheckpoint {
  private final Configuration conf;
  private final @Nullable Path folder;
  private final boolean resumes;

  /** It makes sure that the folder can be written to. Without a folder it does nothing. */
  public MeanCheckpoint(Configuration conf, Settings settings) {
    this.conf = conf;
    resumes = settings.get(RESUME);
    String location = settings.get(CHECKPOINT_DIR);
    if (resumes && location.isEmpty()) {
      throw new BadInputException("There is nothing to resume from. Set checkpointDir too.");
    }
    try {
      folder = location.isEmpty() ? null : Locations.qualified(location, conf);
      if (folder != null) {
        folder.getFileSystem(conf).mkdirs(folder);
        OutputPath.file(new Path(folder, name("")), conf).probe();
      }
    } catch (IOException | RuntimeException e) {
      throw Checkpoints.unusable(location, e);
    }
  }

  /** Returns the mean to go on from, if that is asked for and the fit of this identity left one. */
  public double @Nullable [] resumed(String identity, int size) {
    if (folder == null || !resumes) {
      return null;
    }
    HadoopFolder files = new HadoopFolder(folder, conf);
    try {
      if (files.has(name(identity))) {
        return NumpyTables.read(files.open(name(identity)), tables(size)).get(0)[0];
      }
      Notes.note(files + " has no checkpoint of this model and data yet. Starting afresh.");
    } catch (IOException e) {
      Notes.warn(
          "Starting afresh, since %s in %s cannot be read: %s"
              .formatted(name(identity), files, e.getMessage()));
    }
    return null;
  }

  /** Returns a monitor that also writes each step. A checkpoint that fails is only warned of. */
  public InferenceMonitor recording(String identity, InferenceMonitor monitor) {
    if (folder == null) {
      return monitor;
    }
    OutputPath file = OutputPath.file(new Path(folder, name(identity)), conf);
    return new InferenceMonitor() {
      @Override
      public void onProgress(int passes, double elbo) {
        monitor.onProgress(passes, elbo);
      }

      @Override
      public void onStep(double[] mean) {
        List<double[][]> values = Collections.singletonList(new double[][] {mean});
        try {
          file.write(
              draft ->
                  NumpyTables.write(Locations.create(draft, conf), tables(mean.length), values));
        } catch (IOException | RuntimeException e) {
          Notes.warn("The fit goes on, but a checkpoint failed: " + e.getMessage());
        }
      }
    };
  }

  private static List<Table> tables(int size) {
    return List.of(new Table("mean", 1, size));
  }

  private static String name(String identity) {
    return "posterior-"
        + UUID.nameUUIDFromBytes(identity.getBytes(UTF_8)).toString().substring(0, 8)
        + ".npz";
  }
}
