package sparksvi.internal.store;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.UUID;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocalFileSystem;
import org.apache.hadoop.fs.Path;

/** Files on any Hadoop file system, written whole or not at all. */
public final class Storage {
  public static final ObjectMapper JSON = new ObjectMapper();

  /** Writes a file or a folder at a path where nothing is yet. */
  public interface DraftWriter {
    void write(Path draft) throws IOException;
  }

  private Storage() {}

  /**
   * Writes beside the target, and then moves the result into its place. Whatever was there stays
   * whole until then, and is put back if the move fails.
   */
  public static void replace(Path path, Configuration conf, DraftWriter writer) throws IOException {
    FileSystem files = path.getFileSystem(conf);
    Path target = files.makeQualified(path);
    if (target.isRoot()) {
      throw new IOException("Cannot replace the root folder, " + target);
    }
    // Not hidden by a dot or an underscore, since Spark's readers skip such paths.
    String unique = target.getName() + "." + UUID.randomUUID().toString().substring(0, 8);
    Path draft = new Path(target.getParent(), unique + ".draft");
    Path earlier = new Path(target.getParent(), unique + ".earlier");
    try {
      writer.write(draft);
      boolean replaces = files.exists(target);
      if (replaces && !files.rename(target, earlier)) {
        throw new IOException("Cannot replace " + target);
      }
      try {
        if (!files.rename(draft, target)) {
          throw new IOException("Cannot move " + draft + " to " + target);
        }
      } catch (IOException e) {
        if (replaces && !files.rename(earlier, target)) {
          throw new IOException("Cannot write " + target + ". What it held is in " + earlier, e);
        }
        throw e;
      }
      files.delete(earlier, true);
    } finally {
      files.delete(draft, true);
    }
  }

  /** Creates a file, without the hidden checksum file that Hadoop puts beside a local one. */
  public static OutputStream create(Path file, Configuration conf) throws IOException {
    FileSystem files = file.getFileSystem(conf);
    return (files instanceof LocalFileSystem local ? local.getRaw() : files).create(file, false);
  }

  /** Writes one line of JSON. */
  public static void writeJson(Path file, Configuration conf, Object value) throws IOException {
    try (OutputStream out = create(file, conf)) {
      out.write(JSON.writeValueAsBytes(value));
      out.write('\n');
    }
  }

  public static JsonNode readJson(Path file, Configuration conf) throws IOException {
    try (InputStream in = file.getFileSystem(conf).open(file)) {
      return JSON.readTree(in);
    }
  }
}
