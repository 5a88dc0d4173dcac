package sparksvi.internal.io.file;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.GlobExpander;
import org.apache.hadoop.fs.GlobPattern;
import org.apache.hadoop.fs.Path;
import sparksvi.internal.fs.Locations;

/** Hadoop's patterns, walked here because its own walk fails at any name with a colon. */
final class Glob {
  private Glob() {}

  static List<FileStatus> matches(FileSystem files, Path qualified) throws IOException {
    Path root = new Path(qualified, "/");
    List<FileStatus> matches = new ArrayList<>();
    for (String pattern : GlobExpander.expand(qualified.toUri().getPath())) {
      List<String> parts =
          Arrays.stream(pattern.split("/")).filter(part -> !part.isEmpty()).toList();
      walk(files, root, parts, matches);
    }
    return matches;
  }

  private static void walk(
      FileSystem files, Path path, List<String> parts, List<FileStatus> matches)
      throws IOException {
    if (parts.isEmpty()) {
      if (files.exists(path)) {
        matches.add(files.getFileStatus(path));
      }
      return;
    }
    List<String> rest = parts.subList(1, parts.size());
    // A name that exists wins over the pattern that it spells, as in "run[1]/*.csv".
    Path literal = Locations.child(path, parts.get(0));
    if (files.exists(literal)) {
      walk(files, literal, rest, matches);
      return;
    }
    GlobPattern pattern;
    try {
      pattern = new GlobPattern(parts.get(0));
    } catch (RuntimeException malformed) {
      // Then it can only be a name, such as "run[1", and no file has it.
      return;
    }
    if (!pattern.hasWildcard()) {
      walk(files, Locations.child(path, parts.get(0).replaceAll("\\\\(.)", "$1")), rest, matches);
    } else if (files.exists(path) && files.getFileStatus(path).isDirectory()) {
      for (FileStatus child : files.listStatus(path)) {
        if (!pattern.matches(child.getPath().getName())) {
          continue;
        }
        if (rest.isEmpty()) {
          matches.add(child);
        } else if (child.isDirectory()) {
          walk(files, child.getPath(), rest, matches);
        }
      }
    }
  }
}
