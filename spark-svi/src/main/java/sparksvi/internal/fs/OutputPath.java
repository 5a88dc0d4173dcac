package sparksvi.internal.fs;

import java.io.File;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.apache.commons.io.function.IOConsumer;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSError;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.FsStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.security.AccessControlException;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;

/**
 * A path to be written whole or not at all: a draft is written first, and a {@link Swap} places it.
 *
 * <p>A folder that exists stays, and has its entries replaced from a draft inside it. It may be a
 * mount point, a link or someone's working directory, and its parent may not be writable.
 *
 * @param replaces null for a file
 */
public record OutputPath(Path path, Configuration conf, @Nullable Predicate<String> replaces) {
  /** Starts the name of a draft within a folder. Spark's readers skip a name with an underscore. */
  private static final String INSIDE = "_svi";

  private static final String WORK_SUFFIX = "\\.\\p{XDigit}{8}\\.(draft|earlier|probe)";

  /** In code points, of up to four bytes. With a suffix, a name must stay within 255 bytes. */
  private static final int MAX_STEM = 50;

  public static OutputPath file(Path qualified, Configuration conf) {
    return new OutputPath(qualified, conf, null);
  }

  /** A folder of which a write replaces the entries whose names match, and leaves the others. */
  public static OutputPath folder(Path qualified, Configuration conf, Predicate<String> replaces) {
    return new OutputPath(qualified, conf, replaces);
  }

  /** Whether a folder's entry is there only for a write in progress, or for the file system. */
  public static boolean isScaffolding(String name) {
    return name.matches(INSIDE + WORK_SUFFIX + "|lost\\+found");
  }

  /** Whether anything that is at the path is only {@link #isScaffolding scaffolding}. */
  public boolean isVacant() throws IOException {
    return !files().exists(path) || (isFolder(path) && entries().isEmpty());
  }

  /** The names in the folder that a write would not replace. */
  public List<String> foreignEntries() throws IOException {
    return entries().stream().filter(name -> replaces == null || !replaces.test(name)).toList();
  }

  /** Lists what unfinished writes to this path have left, with the latest draft first. */
  public List<Path> leftovers() throws IOException {
    List<FileStatus> found = new ArrayList<>(matching(path, INSIDE));
    if (!path.isRoot()) {
      found.addAll(matching(path.getParent(), stem()));
    }
    return found.stream()
        .sorted(
            Comparator.comparing(
                    (FileStatus entry) -> !entry.getPath().getName().endsWith(".draft"))
                .thenComparing(entry -> -entry.getModificationTime()))
        .map(FileStatus::getPath)
        .toList();
  }

  /** Tries out what a write will do, and throws what it would. The path is left as it was. */
  public void probe() throws IOException {
    requireNotRoot();
    if (Locations.isLocal(path)) {
      requireReplaceableLocally();
    }
    Path folder = workFolder();
    Path probe = Locations.child(folder, unique(INSIDE) + ".probe");
    try {
      // The folders that do not exist yet are tried too, since the file system may refuse a name.
      String rest = path.toUri().getPath().substring(folder.toUri().getPath().length());
      Path from = new Path(probe, "from");
      try (OutputStream out =
          Locations.create(Locations.child(from, "./" + rest + "/file"), conf)) {
        out.write(0);
      }
      Move.of(from, new Path(probe, "to"), conf).run();
    } catch (IOException | RuntimeException | FSError e) {
      Swap.discard(probe, conf);
      throw new IOException(
          "a trial in "
              + Locations.show(folder)
              + " failed: "
              + ExceptionUtils.getRootCause(e).getMessage(),
          e);
    }
    Move.delete(probe, conf);
  }

  /** Throws if the file system is known to lack room for so many bytes. */
  public void requireRoom(double bytes) throws IOException {
    Path folder = workFolder();
    FsStatus space;
    try {
      space = files().getStatus(folder);
    } catch (IOException | UnsupportedOperationException unknown) {
      return;
    }
    if (space.getCapacity() > 0 && space.getRemaining() < bytes) {
      throw new IOException(
          "it needs at least %s kB, and %s has %s kB free"
              .formatted(
                  Math.round(bytes / 1000), Locations.show(folder), space.getRemaining() / 1000));
    }
  }

  /**
   * Writes a draft, and puts it in place.
   *
   * @param writer writes a file or a folder at a path where nothing is yet
   * @throws UnplacedException if the draft was finished, and so has been kept
   */
  public void write(IOConsumer<Path> writer) throws IOException {
    requireNotRoot();
    Predicate<String> isOld =
        isFolder(path) && replaces != null ? replaces.and(entry -> !isScaffolding(entry)) : null;
    Path folder = isOld == null ? path.getParent() : path;
    String name = unique(isOld == null ? stem() : INSIDE);
    Path draft = Locations.child(folder, name + ".draft");
    try {
      writer.accept(draft);
    } catch (Throwable failure) {
      Swap.discard(draft, conf);
      // Hadoop throws an Error for a local disk that is full, and Spark wraps a task's failure.
      if (ExceptionUtils.getRootCause(failure) instanceof IOException cause
          && BadInputException.behind(failure).isEmpty()) {
        throw new IOException(
            "%s could not be written: %s. Make room there, or choose another path."
                .formatted(Locations.show(path), cause.getMessage()),
            failure);
      }
      throw failure;
    }
    try {
      new Swap(path, draft, Locations.child(folder, name + ".earlier"), conf).run(isOld);
    } catch (UnplacedException failure) {
      overwriteMountedFile(draft, failure);
    }
  }

  /** A file that is mounted by itself, as in a container, can be written but not renamed. */
  private void overwriteMountedFile(Path draft, UnplacedException failure) throws IOException {
    File file = Locations.localFile(path);
    if (replaces != null
        || !Locations.isLocal(path)
        || !failure.isTargetUnchanged
        || !file.isFile()) {
      throw failure;
    }
    try (OutputStream out = Files.newOutputStream(file.toPath())) {
      Files.copy(Locations.localFile(draft).toPath(), out);
    } catch (IOException e) {
      failure.addSuppressed(e);
      throw failure;
    }
    Swap.discard(draft, conf);
  }

  private void requireNotRoot() throws IOException {
    if (path.isRoot()) {
      throw new IOException(path + " is a root folder, which is never replaced");
    }
  }

  private void requireReplaceableLocally() throws IOException {
    File file = Locations.localFile(path);
    if (Files.exists(file.toPath(), LinkOption.NOFOLLOW_LINKS)
        && !file.isFile()
        && !file.isDirectory()) {
      throw new IOException("it is a device, a pipe or a broken link");
    }
    for (String name : entries()) {
      // Moving a folder writes to it.
      File entry = new File(file, name);
      if (entry.isDirectory() && !entry.canWrite()) {
        throw new IOException(entry + " is read-only");
      }
    }
  }

  /** The nearest folder that exists, of those in which a write will work. */
  private Path workFolder() throws IOException {
    Path folder = replaces != null && isFolder(path) ? path : path.getParent();
    while (!folder.isRoot() && !files().exists(folder)) {
      folder = folder.getParent();
    }
    if (!isFolder(folder)) {
      throw new IOException(Locations.show(folder) + " is not a folder");
    }
    return folder;
  }

  private List<String> entries() throws IOException {
    FileStatus[] all = isFolder(path) ? files().listStatus(path) : new FileStatus[0];
    return Arrays.stream(all)
        .map(entry -> entry.getPath().getName())
        .filter(name -> !isScaffolding(name))
        .toList();
  }

  private List<FileStatus> matching(Path folder, String stem) throws IOException {
    Pattern names = Pattern.compile(Pattern.quote(stem) + WORK_SUFFIX);
    try {
      return List.of(files().listStatus(folder, entry -> names.matcher(entry.getName()).matches()));
    } catch (FileNotFoundException | AccessDeniedException | AccessControlException e) {
      return List.of();
    }
  }

  private boolean isFolder(Path other) throws IOException {
    try {
      return files().getFileStatus(other).isDirectory();
    } catch (FileNotFoundException e) {
      return false;
    }
  }

  private FileSystem files() throws IOException {
    return path.getFileSystem(conf);
  }

  /** Starts the name of a draft beside the path. */
  private String stem() {
    String name = path.getName();
    return name.codePointCount(0, name.length()) <= MAX_STEM
        ? name
        : name.substring(0, name.offsetByCodePoints(0, MAX_STEM))
            + "~"
            + Integer.toHexString(name.hashCode());
  }

  private static String unique(String stem) {
    return stem + "." + UUID.randomUUID().toString().substring(0, 8);
  }
}
