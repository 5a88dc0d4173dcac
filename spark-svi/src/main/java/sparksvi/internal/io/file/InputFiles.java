package sparksvi.internal.io.file;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.UnsupportedFileSystemException;
import org.apache.hadoop.security.AccessControlException;
import sparksvi.BadInputException;
import sparksvi.internal.fs.Locations;
import sparksvi.internal.fs.OutputPath;

/** Turns the path that a user gave into files. */
public final class InputFiles {
  /** Deeper than any real layout, and shallow enough to stop a loop of links. */
  private static final int DEEPEST_FOLDER = 32;

  /** Hidden names that mark a folder as one of a format that must be refused. */
  private static final Set<String> TELLING = Set.of(".zgroup", ".zarray", ".hoodie");

  private InputFiles() {}

  /** Lists a file, the files anywhere below a folder, or a glob's matches, in order of path. */
  public static List<InputFile> list(String location, Configuration hadoop) throws IOException {
    Path path;
    FileSystem fileSystem;
    List<FileStatus> matches;
    try {
      path = Locations.qualified(location, hadoop);
      fileSystem = path.getFileSystem(hadoop);
      matches = match(fileSystem, path);
    } catch (IllegalArgumentException | UnsupportedFileSystemException e) {
      throw new BadInputException(
          "'" + location + "' is not a path that Hadoop can read: " + e.getMessage(), e);
    }
    if (matches.isEmpty()) {
      throw new BadInputException(location + ": there is no such file or folder.");
    }
    List<InputFile> files = new ArrayList<>();
    for (FileStatus match : matches) {
      String name = match.getPath().getName();
      if (matches.size() == 1 || !isHidden(name)) {
        add(fileSystem, match, name, matches.size() == 1 ? 0 : 1, files);
      }
    }
    if (files.isEmpty()) {
      throw new BadInputException(location + ": the folder holds no files.");
    }
    files.sort(Comparator.comparing(file -> file.location));
    return files;
  }

  /** Lists the files in the same folder as {@code file}, or none if it may not be listed. */
  public static List<InputFile> beside(InputFile file, Configuration hadoop) throws IOException {
    Path folder = file.path().getParent();
    List<InputFile> files = new ArrayList<>();
    try {
      for (FileStatus status : folder.getFileSystem(hadoop).listStatus(folder)) {
        if (status.isFile()) {
          files.add(of(status, status.getPath().getName()));
        }
      }
    } catch (AccessDeniedException | AccessControlException e) {
      return List.of();
    }
    files.sort(Comparator.comparing(sibling -> sibling.location));
    return files;
  }

  /** Whether the files are one file, or the parts of one as Spark and Hadoop write them. */
  public static boolean areOneInput(List<InputFile> files) {
    return files.size() == 1
        || files.stream().allMatch(file -> file.plainName().startsWith("part-"));
  }

  /** A file that exists wins over the glob that its name spells, as in "counts[1].csv". */
  private static List<FileStatus> match(FileSystem fileSystem, Path path) throws IOException {
    try {
      return List.of(fileSystem.getFileStatus(path));
    } catch (FileNotFoundException e) {
      return Glob.matches(fileSystem, path);
    }
  }

  /** Adds a file, or those below a folder. The one folder at depth 0 is no part of their names. */
  private static void add(
      FileSystem fileSystem, FileStatus status, String name, int depth, List<InputFile> files)
      throws IOException {
    if (!status.isDirectory()) {
      files.add(of(status, name));
      return;
    }
    if (depth > DEEPEST_FOLDER) {
      throw new BadInputException(
          status.getPath() + ": folders nest more than " + DEEPEST_FOLDER + " deep.");
    }
    for (FileStatus child : fileSystem.listStatus(status.getPath())) {
      String own = child.getPath().getName();
      if (TELLING.contains(own)) {
        files.add(of(child, own));
      } else if (!isHidden(own)) {
        add(fileSystem, child, depth == 0 ? own : name + "/" + own, depth + 1, files);
      }
    }
  }

  private static InputFile of(FileStatus status, String relativeName) {
    return new InputFile(status.getPath().toString(), relativeName, status.getLen(), null);
  }

  /** Recognizes what Hadoop, macOS, Windows and Office leave beside data. */
  private static boolean isHidden(String name) {
    return OutputPath.isScaffolding(name)
        || name.matches(
            "\\..*|~\\$.*|_(SUCCESS|temporary|_MACOSX|(common_|spark_)?metadata|(started|committed)_.*)"
                + "|Thumbs\\.db|desktop\\.ini");
  }
}
