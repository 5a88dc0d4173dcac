package sparksvi.internal.store;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.Optional;
import org.apache.commons.io.function.IOFunction;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.UnsupportedFileSystemException;
import sparksvi.BadInputException;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.fitted.Fitted;
import sparksvi.internal.format.Folder;
import sparksvi.internal.format.SavedFiles;
import sparksvi.internal.fs.Locations;
import sparksvi.internal.fs.OutputPath;
import sparksvi.internal.model.LatentMatrix;

/** A {@link Folder} on any of Hadoop's file systems. */
public record HadoopFolder(Path path, Configuration conf) implements Folder {
  /**
   * Reads what is saved at a location, or explains why it cannot be read.
   *
   * @param expected what a message calls it
   */
  public static <T> T load(
      String location, Configuration conf, String expected, IOFunction<HadoopFolder, T> reading) {
    try {
      return SavedFiles.orDamaged(location, () -> reading.apply(at(location, conf)));
    } catch (BadInputException failure) {
      String leftover = wholeLeftover(location, conf, reading).orElseThrow(() -> failure);
      throw new BadInputException(
          "The save to %s did not finish. A whole %s is in %s"
              .formatted(location, expected, leftover),
          failure);
    }
  }

  /** Reads a saved model of any kind. */
  public static Fitted loadModel(String location, Configuration conf) {
    return load(location, conf, "spark-svi model", SavedFiles::read);
  }

  public HadoopFolder child(String name) {
    return new HadoopFolder(new Path(path, name), conf);
  }

  @Override
  public boolean has(String name) throws IOException {
    return path.getFileSystem(conf).exists(new Path(path, name));
  }

  @Override
  public InputStream open(String name) throws IOException {
    return path.getFileSystem(conf).open(new Path(path, name));
  }

  @Override
  public OutputStream create(String name) throws IOException {
    return Locations.create(new Path(path, name), conf);
  }

  @Override
  public LatentState[] parquetWeights(List<LatentMatrix> latents) throws IOException {
    return ParquetWeights.read(new Path(path, "data/part-00000.parquet"), conf, latents);
  }

  @Override
  public String toString() {
    return Locations.show(path);
  }

  private static HadoopFolder at(String location, Configuration conf) throws IOException {
    try {
      return new HadoopFolder(Locations.qualified(location, conf), conf);
    } catch (UnsupportedFileSystemException e) {
      throw new BadInputException(
          "Cannot open " + location + ": " + e.getMessage() + ". Check the path.", e);
    }
  }

  /** Finds what an interrupted save left that can be loaded in the location's stead. */
  private static Optional<String> wholeLeftover(
      String location, Configuration conf, IOFunction<HadoopFolder, ?> reading) {
    try {
      return OutputPath.folder(at(location, conf).path, conf, name -> true).leftovers().stream()
          .filter(leftover -> new HadoopFolder(leftover, conf).holds(reading))
          .map(Locations::show)
          .findFirst();
    } catch (IOException | RuntimeException e) {
      return Optional.empty();
    }
  }

  /** Whether that can be read here. */
  public boolean holds(IOFunction<HadoopFolder, ?> reading) {
    try {
      reading.apply(this);
      return true;
    } catch (IOException | RuntimeException e) {
      return false;
    }
  }
}
