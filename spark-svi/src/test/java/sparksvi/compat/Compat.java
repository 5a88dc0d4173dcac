package sparksvi.compat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.sql.SparkSession;

/**
 * The program that {@code .ci/compat} runs under a release's jar, and then under today's.
 *
 * <p>Usage: {@code Compat names|save|open|record-fits|compare-fits FOLDER}
 */
public final class Compat {
  private static final int DIFFERENCES_SHOWN = 30;

  private Compat() {}

  public static void main(String[] args) throws IOException {
    Path folder = Path.of(args[1]);
    Path recorded = folder.resolve("facts.txt");
    try {
      switch (args[0]) {
        case "names" ->
            Files.write(
                folder.resolve("names.txt"),
                Names.list(session(true), Files.createTempDirectory("names")));
        case "save" -> new SavedStages(session(true), folder).save().write(recorded);
        case "open" -> compare(recorded, new SavedStages(session(true), folder).open());
        case "record-fits" -> fits().write(recorded);
        case "compare-fits" -> compare(recorded, fits());
        default -> throw new IllegalArgumentException("There is no mode '" + args[0] + "'.");
      }
    } finally {
      SparkSession.active().stop();
    }
  }

  private static Facts fits() throws IOException {
    Facts facts = new Facts();
    Path work = Files.createTempDirectory("fits");
    new Fits(session(true), work, facts).inSharedMemory();
    SparkSession.active().stop();
    new Fits(session(false), work, facts).serialized();
    return facts;
  }

  private static void compare(Path recorded, Facts today) throws IOException {
    Facts released = Facts.read(recorded);
    List<String> differences = today.differencesFrom(released);
    differences.stream().limit(DIFFERENCES_SHOWN).forEach(System.out::println);
    if (!differences.isEmpty()) {
      throw new AssertionError(
          "%d of %d values differ from the release's, in %s"
              .formatted(differences.size(), released.size(), Facts.subjects(differences)));
    }
    System.out.println("All " + released.size() + " values are the release's.");
  }

  private static SparkSession session(boolean sharesMemory) {
    return SparkSession.builder()
        .master("local[2]")
        .appName("spark-svi compatibility")
        .config("spark.ui.enabled", "false")
        .config("spark.driver.host", "127.0.0.1")
        .config("spark.driver.bindAddress", "127.0.0.1")
        .config("spark.sql.shuffle.partitions", "2")
        // Compiling each query would take longer than running it on so few rows.
        .config("spark.sql.codegen.wholeStage", "false")
        .config("spark.svi.shareMemory", sharesMemory)
        .getOrCreate();
  }
}
