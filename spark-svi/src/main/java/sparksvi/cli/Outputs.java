package sparksvi.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import sparksvi.BadInputException;
import sparksvi.internal.Notes;
import sparksvi.internal.format.SavedFiles;
import sparksvi.internal.fs.Locations;
import sparksvi.internal.fs.OutputPath;
import sparksvi.internal.store.HadoopFolder;

/**
 * The paths that a command writes. They are claimed before the work starts, so that none of it is
 * wasted on a path that cannot be used, and each is written whole or not at all.
 */
final class Outputs {
  static final String OVERWRITE_HELP = "Replace outputs that exist already.";

  private final Configuration conf;
  private final boolean overwrite;
  private final List<Path> inputs;

  /** Each with the flag and the value that named it. */
  private final Map<OutputPath, String> claimed = new LinkedHashMap<>();

  /** Takes the paths that the command reads, which it protects. */
  Outputs(Configuration conf, boolean overwrite, String... inputs) {
    this.conf = conf;
    this.overwrite = overwrite;
    this.inputs = Arrays.stream(inputs).map(this::resolved).toList();
  }

  OutputPath claimFile(String flag, String location) {
    return claim(flag + " " + location, OutputPath.file(resolved(location), conf));
  }

  /**
   * Claims a folder. Even with --overwrite, one that holds anything else is refused.
   *
   * @param ours matches the name of everything that an earlier run could have put there
   */
  OutputPath claimFolder(String flag, String location, String ours) {
    return claim(
        flag + " " + location,
        OutputPath.folder(resolved(location), conf, name -> name.matches(ours)));
  }

  /** Claims a CSV file or, under any other name, a Parquet folder. */
  OutputPath claimTable(String flag, String location) {
    return isCsv(location)
        ? claimFile(flag, location)
        : claimFolder(flag, location, "_SUCCESS|part-.*");
  }

  static boolean isCsv(String location) {
    return location.toLowerCase(Locale.ROOT).endsWith(".csv");
  }

  /** Refuses an output that was claimed, if it has no room for so many bytes. */
  void requireRoom(OutputPath target, double bytes) {
    try {
      target.requireRoom(bytes);
    } catch (IOException e) {
      throw unwritable(String.valueOf(claimed.get(target)), e);
    }
  }

  void writeText(OutputPath target, Iterator<String> pieces) throws IOException {
    target.write(draft -> create(draft, pieces));
  }

  /** Writes a new text file within a draft. */
  void create(Path file, Iterator<String> pieces) throws IOException {
    try (Writer out = open(file)) {
      while (pieces.hasNext()) {
        out.write(pieces.next());
      }
    }
  }

  Writer open(Path file) throws IOException {
    return new BufferedWriter(new OutputStreamWriter(Locations.create(file, conf), UTF_8));
  }

  private OutputPath claim(String named, OutputPath target) {
    Path path = target.path();
    try {
      boolean exists = path.getFileSystem(conf).exists(path);
      if (inputs.stream()
          .anyMatch(input -> contains(path, input) || (exists && contains(input, path)))) {
        throw new BadInputException(named + " would replace an input. Choose another path.");
      }
      if (claimed.keySet().stream().anyMatch(other -> contains(path, other.path()))) {
        throw new BadInputException(named + " would replace another output. Choose another path.");
      }
      target.leftovers().forEach(this::noteLeftover);
      requireReplaceable(named, target);
      target.probe();
    } catch (IOException e) {
      throw unwritable(named, e);
    }
    claimed.put(target, named);
    return target;
  }

  /** It may be all that is left of a fit, or another run's work, so it is never deleted. */
  private void noteLeftover(Path leftover) {
    boolean isWhole = new HadoopFolder(leftover, conf).holds(SavedFiles::read);
    String verdict = isWhole ? "A whole model is in " : "It left ";
    Notes.note("An earlier save did not finish. " + verdict + Locations.show(leftover));
  }

  private void requireReplaceable(String named, OutputPath target) throws IOException {
    if (!overwrite && !target.isVacant()) {
      throw new BadInputException(named + " exists already. Pass --overwrite to replace it.");
    }
    List<String> foreign = target.foreignEntries();
    if (!foreign.isEmpty()) {
      throw new BadInputException(
          "%s is a folder that holds '%s', which would be lost. Move that, or choose another path."
              .formatted(named, foreign.get(0)));
    }
  }

  private Path resolved(String location) {
    try {
      return Locations.resolved(location, conf);
    } catch (BadInputException e) {
      throw e;
    } catch (IOException | RuntimeException e) {
      throw new BadInputException(
          "'" + location + "' is not a path that Hadoop can use: " + e.getMessage(), e);
    }
  }

  private static BadInputException unwritable(String named, IOException cause) {
    return new BadInputException(
        named + " cannot be written, since " + cause.getMessage() + ". Choose another path.",
        cause);
  }

  private static boolean contains(Path folder, Path path) {
    return path.equals(folder) || (!path.isRoot() && contains(folder, path.getParent()));
  }
}
