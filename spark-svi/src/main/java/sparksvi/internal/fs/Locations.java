package sparksvi.internal.fs;

import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.ChecksumFileSystem;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;
import scala.collection.JavaConverters;
import sparksvi.BadInputException;

/**
 * Makes Hadoop take any name that the file system allows. Left to itself, it reads what precedes a
 * colon as a scheme: in a relative path, in a child's name, and in a checksum file's.
 */
public final class Locations {
  private Locations() {}

  /** Hadoop's settings under the session's own, as {@code spark.read()} has them. */
  @SuppressWarnings("deprecation") // The converters' successor is not in Scala 2.12.
  public static Configuration settings(SparkSession spark) {
    Configuration conf = new Configuration(spark.sparkContext().hadoopConfiguration());
    JavaConverters.mapAsJavaMap(spark.conf().getAll()).forEach(conf::set);
    return conf;
  }

  /** Only a colon that a slash follows ends a scheme. */
  public static Path parse(String location) {
    if (location.isEmpty()) {
      throw new BadInputException("A path is empty. Name a file or a folder.");
    }
    return location.matches("(?s)[^/:]*:(?!/).*")
        ? new Path(null, null, location)
        : new Path(location);
  }

  public static Path qualified(String location, Configuration conf) throws IOException {
    Path path = parse(location);
    return path.getFileSystem(conf).makeQualified(path);
  }

  /** Qualifies a path and follows its links, so that two names for one local file are equal. */
  public static Path resolved(String location, Configuration conf) throws IOException {
    Path path = qualified(location, conf);
    return isLocal(path)
        ? new Path("file", null, localFile(path).getCanonicalFile().toURI().getPath())
        : path;
  }

  public static Path child(Path folder, String name) {
    return new Path(folder, new Path(null, null, name));
  }

  /** The file system through which to open, rename or delete this path. */
  public static FileSystem filesFor(Path path, Configuration conf) throws IOException {
    return path.getName().contains(":") ? withoutChecksums(path, conf) : path.getFileSystem(conf);
  }

  /** Creates a file, without the hidden checksum file that Hadoop puts beside a local one. */
  public static OutputStream create(Path file, Configuration conf) throws IOException {
    return withoutChecksums(file, conf).create(file, false);
  }

  /** A path as a user would type it. */
  public static String show(Path path) {
    return path.toString().replaceFirst("^file:", "");
  }

  public static boolean isLocal(Path path) {
    return "file".equals(path.toUri().getScheme());
  }

  public static File localFile(Path path) {
    return new File(path.toUri().getPath());
  }

  private static FileSystem withoutChecksums(Path path, Configuration conf) throws IOException {
    FileSystem files = path.getFileSystem(conf);
    return files instanceof ChecksumFileSystem checked ? checked.getRawFileSystem() : files;
  }
}
