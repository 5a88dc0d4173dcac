package sparksvi.faults;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongPredicate;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FsStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.util.Progressable;
import sparksvi.LocalSpark;

/** Local files under a scheme that only the session's settings know, with failures to order. */
public final class FaultyFileSystem extends RawLocalFileSystem {
  /** How a rename is carried out. */
  enum Rename {
    ATOMIC,
    /** Copies every file, and then deletes them. */
    COPY_ALL,
    /** Copies and deletes one file after another. */
    COPY_EACH
  }

  private static final AtomicLong OPERATIONS = new AtomicLong();
  private static volatile LongPredicate fails = operation -> false;
  private static volatile boolean returnsFalse;
  private static volatile Rename rename = Rename.ATOMIC;
  private static volatile long room = Long.MAX_VALUE;

  /** Makes the scheme known to the session, and returns this file's name in it. */
  public static String at(java.nio.file.Path file) {
    LocalSpark.session().conf().set("fs.faulty.impl", FaultyFileSystem.class.getName());
    LocalSpark.session().conf().set("fs.faulty.impl.disable.cache", "true");
    return "faulty:" + file;
  }

  /**
   * Fails the chosen operations, of those from now on that change something.
   *
   * @param quietly whether to return false where an operation can, rather than throw
   */
  static void arm(Rename how, LongPredicate chosen, boolean quietly) {
    OPERATIONS.set(0);
    rename = how;
    fails = chosen;
    returnsFalse = quietly;
  }

  /** Ends the failures, and returns how many operations there were. */
  static long disarm() {
    fails = operation -> false;
    rename = Rename.ATOMIC;
    room = Long.MAX_VALUE;
    return OPERATIONS.get();
  }

  static void limitRoom(long bytes) {
    room = bytes;
  }

  @Override
  public URI getUri() {
    return URI.create("faulty:///");
  }

  @Override
  public String getScheme() {
    return "faulty";
  }

  @Override
  public FsStatus getStatus(Path path) {
    return new FsStatus(Long.MAX_VALUE, 0, room);
  }

  /** The parent's statuses read their permissions lazily, from a URI that must be a file's. */
  @Override
  public FileStatus getFileStatus(Path path) throws IOException {
    FileStatus status = super.getFileStatus(path);
    return new FileStatus(
        status.getLen(),
        status.isDirectory(),
        1,
        status.getBlockSize(),
        status.getModificationTime(),
        status.getPath());
  }

  /** The parent would start a process for each. */
  @Override
  public void setPermission(Path path, FsPermission permission) {}

  @Override
  public FSDataOutputStream create(
      Path file, boolean overwrite, int buffer, short copies, long block, Progressable progress)
      throws IOException {
    step();
    return super.create(file, overwrite, buffer, copies, block, progress);
  }

  @Override
  public boolean mkdirs(Path folder) throws IOException {
    return attempt() && super.mkdirs(folder);
  }

  @Override
  public boolean delete(Path path, boolean recursive) throws IOException {
    try {
      remove(pathToFile(path).toPath());
      return true;
    } catch (IOException e) {
      return refuse(e);
    }
  }

  @Override
  public boolean rename(Path from, Path to) throws IOException {
    java.nio.file.Path source = pathToFile(from).toPath();
    try {
      if (rename == Rename.ATOMIC) {
        step();
        Files.move(source, pathToFile(to).toPath());
      } else {
        copy(source, pathToFile(to).toPath());
        remove(source);
      }
      return true;
    } catch (IOException e) {
      return refuse(e);
    }
  }

  private static void copy(java.nio.file.Path from, java.nio.file.Path to) throws IOException {
    if (Files.isDirectory(from)) {
      Files.createDirectories(to);
      for (java.nio.file.Path child : children(from)) {
        copy(child, to.resolve(child.getFileName()));
      }
      return;
    }
    // A failure leaves half a file.
    byte[] bytes = Files.readAllBytes(from);
    if (!fails.test(OPERATIONS.get() - 1)) {
      Files.write(to, Arrays.copyOf(bytes, bytes.length / 2));
    }
    step();
    Files.write(to, bytes);
    if (rename == Rename.COPY_EACH) {
      remove(from);
    }
  }

  private static void remove(java.nio.file.Path path) throws IOException {
    for (java.nio.file.Path child : children(path)) {
      remove(child);
    }
    step();
    Files.deleteIfExists(path);
  }

  private static List<java.nio.file.Path> children(java.nio.file.Path path) throws IOException {
    if (!Files.isDirectory(path)) {
      return List.of();
    }
    try (Stream<java.nio.file.Path> entries = Files.list(path)) {
      return entries.sorted().toList();
    }
  }

  private static boolean attempt() throws IOException {
    try {
      step();
      return true;
    } catch (IOException e) {
      return refuse(e);
    }
  }

  private static boolean refuse(IOException failure) throws IOException {
    if (returnsFalse) {
      return false;
    }
    throw failure;
  }

  private static void step() throws IOException {
    if (fails.test(OPERATIONS.getAndIncrement())) {
      throw new IOException("the store is down");
    }
  }
}
