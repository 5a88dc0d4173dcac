package sparksvi.internal.frontend;

import java.io.File;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.Objects;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import sparksvi.BadInputException;
import sparksvi.internal.Notes;
import sparksvi.internal.spark.SparkInternals;

/**
 * The folders in which Spark keeps its shuffles and what it spills, with the user's rows among
 * them.
 */
public final class ScratchFolders {
  private static final String VARIABLE = "SPARK_LOCAL_DIRS";

  private ScratchFolders() {}

  /** Refuses a local Spark's folders if it could write in none. It would exit without a word. */
  public static void requireUsable(SparkConf conf) {
    String reason = "";
    for (String folder : named(conf).split(",", -1)) {
      try {
        Files.delete(Files.createTempDirectory(Files.createDirectories(Path.of(folder)), "svi-"));
        return;
      } catch (IOException e) {
        reason =
            e instanceof FileSystemException refusal
                ? Objects.requireNonNullElse(refusal.getReason(), "it is no folder of this user's")
                : String.valueOf(e.getMessage());
      }
    }
    throw new BadInputException(explain(conf, reason));
  }

  /** Lets only the user into this JVM's folders, which Spark makes under the usual umask. */
  public static void makePrivate(SparkContext context) {
    for (File folder : SparkInternals.blockFolders(context)) {
      try {
        Files.setPosixFilePermissions(
            folder.toPath(), PosixFilePermissions.fromString("rwx------"));
      } catch (UnsupportedOperationException | IOException e) {
        Notes.note("Others may be able to read Spark's scratch folder, " + folder + ": " + e);
      }
    }
  }

  /**
   * Whether Spark itself ran out of room. An output is written through Hadoop or by our own code.
   */
  public static boolean areFull(Throwable root) {
    return root instanceof IOException
        && String.valueOf(root.getMessage())
            .matches("(?is).*(no space left|quota exceeded|failed to create local dir).*")
        && Arrays.stream(root.getStackTrace())
            .map(StackTraceElement::getClassName)
            .filter(name -> name.matches("(org\\.apache\\.(spark|hadoop)|sparksvi)\\..*"))
            .limit(1)
            .anyMatch(name -> name.startsWith("org.apache.spark."));
  }

  /** Says which folders could not be written, and how to choose others. */
  public static String explain(SparkConf conf, String reason) {
    if (!LocalSettings.isLocal(conf.get("spark.master", "local"))) {
      return "A scratch folder of Spark's could not be written: %s. Make room in the cluster's spark.local.dir or %s."
          .formatted(reason, VARIABLE);
    }
    return "Spark's scratch folder %s could not be written: %s. Make room there, or choose another with %s."
        .formatted(
            named(conf),
            reason,
            System.getenv(VARIABLE) == null
                ? "--conf spark.local.dir=FOLDER"
                : "the variable " + VARIABLE);
  }

  private static String named(SparkConf conf) {
    return Objects.requireNonNullElse(
        System.getenv(VARIABLE), conf.get("spark.local.dir", System.getProperty("java.io.tmpdir")));
  }
}
