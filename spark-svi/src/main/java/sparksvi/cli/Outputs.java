package sparksvi.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.function.Predicate;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;
import sparksvi.BadInputException;
import sparksvi.internal.store.Storage;

/**
 * The paths that a command writes. They are claimed before the work starts, so that none of it is
 * wasted on a path that cannot be used, and each is written whole or not at all.
 */
final class Outputs {
  static final String OVERWRITE_HELP = "Replace outputs that exist already.";

  private final Configuration conf;
  private final boolean overwrite;
  private final List<Path> claimed = new ArrayList<>();
  private final List<Path> inputs = new ArrayList<>();

  /** Writes a file's text. */
  interface Text {
    void writeTo(Writer out) throws IOException;
  }

  Outputs(SparkSession spark, boolean overwrite) {
    this.conf = spark.sparkContext().hadoopConfiguration();
    this.overwrite = overwrite;
  }

  /** Protects a path that the command reads. */
  Outputs sparing(String input) throws IOException {
    inputs.add(qualified(input));
    return this;
  }

  Path claimFile(String flag, String location) throws IOException {
    return claim(flag, location, status -> false);
  }

  /**
   * Claims a folder. Even with --overwrite, one that holds anything else is refused.
   *
   * @param ours matches the name of everything that an earlier run could have put there
   */
  Path claimFolder(String flag, String location, String ours) throws IOException {
    return claim(flag, location, status -> status.getPath().getName().matches(ours));
  }

  void write(Path target, Storage.DraftWriter writer) throws IOException {
    Storage.replace(target, conf, writer);
  }

  void writeText(Path target, Text text) throws IOException {
    write(
        target,
        draft -> {
          try (Writer out = open(draft)) {
            text.writeTo(out);
          }
        });
  }

  /** Opens a new text file within a draft. */
  Writer open(Path file) throws IOException {
    return new BufferedWriter(new OutputStreamWriter(Storage.create(file, conf), UTF_8));
  }

  private Path claim(String flag, String location, Predicate<FileStatus> ours) throws IOException {
    Path path = qualified(location);
    String named = flag + " " + location;
    FileSystem files = path.getFileSystem(conf);
    boolean exists = files.exists(path);
    if (inputs.stream()
        .anyMatch(input -> contains(path, input) || (exists && contains(input, path)))) {
      throw new BadInputException(named + " would replace an input. Choose another path.");
    }
    if (claimed.stream().anyMatch(other -> contains(path, other))) {
      throw new BadInputException(named + " would replace another output. Choose another path.");
    }
    if (exists) {
      requireReplaceable(files, path, named, ours);
    } else {
      requireCreatable(files, path, named);
    }
    claimed.add(path);
    return path;
  }

  private void requireReplaceable(
      FileSystem files, Path path, String named, Predicate<FileStatus> ours) throws IOException {
    boolean isFolder = files.getFileStatus(path).isDirectory();
    FileStatus[] contents = isFolder ? files.listStatus(path) : new FileStatus[0];
    if (!overwrite && !(isFolder && contents.length == 0)) {
      throw new BadInputException(named + " exists already. Pass --overwrite to replace it.");
    }
    Arrays.stream(contents)
        .filter(ours.negate())
        .findFirst()
        .ifPresent(
            other -> {
              throw new BadInputException(
                  "%s is a folder that holds '%s', which would be lost. Move that, or choose another path."
                      .formatted(named, other.getPath().getName()));
            });
  }

  private static void requireCreatable(FileSystem files, Path path, String named)
      throws IOException {
    Path folder = path.getParent();
    while (!folder.isRoot() && !files.exists(folder)) {
      folder = folder.getParent();
    }
    Path probe = new Path(folder, ".svi-" + UUID.randomUUID());
    try {
      files.create(probe, false).close();
      files.delete(probe, false);
    } catch (IOException e) {
      throw new BadInputException(
          named
              + " cannot be written, since "
              + folder
              + " is not a writable folder. Choose another path.",
          e);
    }
  }

  private Path qualified(String location) throws IOException {
    if (location.isBlank()) {
      throw new BadInputException("A path is empty. Name a file or a folder.");
    }
    Path path = new Path(location);
    return path.getFileSystem(conf).makeQualified(path);
  }

  private static boolean contains(Path folder, Path path) {
    return path.equals(folder) || (!path.isRoot() && contains(folder, path.getParent()));
  }
}
