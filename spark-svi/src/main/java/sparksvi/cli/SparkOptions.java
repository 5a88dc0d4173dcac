package sparksvi.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.OutputStream;
import java.io.PrintStream;
import java.net.URI;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.logging.log4j.core.config.Configurator;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import sparksvi.BadInputException;
import sparksvi.internal.frontend.LocalSettings;
import sparksvi.internal.frontend.ScratchFolders;
import sparksvi.internal.fs.LazySpark;
import sparksvi.internal.spark.SparkInternals;
import sparksvi.internal.spark.SparkVersion;
import sparksvi.ml.SviKryoRegistrator;

/** The flags with which every command reaches Spark. They override what spark-submit was given. */
final class SparkOptions {
  private static final String REGISTRATORS = "spark.kryo.registrator";
  private static final String QUIET_LOG = "quiet-log4j2.properties";

  /** The settings with which a command last began to start Spark. */
  private static volatile @Nullable SparkConf started;

  /** No member here names SparkContext, since reading the flags would load that class. */
  private static volatile @Nullable LazySpark running;

  @Option(
      names = "--master",
      paramLabel = "URL",
      order = 900,
      description = "Where Spark runs, such as local[4] or yarn. Default: local[*].")
  private @Nullable String master;

  @Option(
      names = "--conf",
      paramLabel = "KEY=VALUE",
      order = 901,
      description = "A Spark setting. May be repeated.")
  private Map<String, String> settings = new LinkedHashMap<>();

  /** The launcher acts on this flag, since a running JVM cannot resize its heap. */
  @SuppressWarnings("UnusedVariable")
  @Option(
      names = "--driver-memory",
      paramLabel = "SIZE",
      order = 902,
      description = "The driver's heap, such as 8g. With spark-submit, put it before the jar.")
  private @Nullable String driverMemory;

  @Option(
      names = "--verbose",
      order = 903,
      description = "Show Spark's log, and the stack trace of a failure.")
  private boolean verbose;

  /** Returns the JVM's Spark, starting one if there is none. {@link Main#main} stops it. */
  LazySpark spark() {
    SparkVersion.requireServed();
    if (SparkSession.getDefaultSession().isDefined()) {
      return LazySpark.of(SparkSession.builder().getOrCreate());
    }
    LazySpark spark = running;
    if (spark == null || spark.context().isStopped()) {
      spark = start();
    }
    return spark;
  }

  SparkSession session() {
    return spark().session().get();
  }

  private LazySpark start() {
    SparkConf conf = conf();
    quieten(conf);
    started = conf;
    if (LocalSettings.isLocal(conf.get("spark.master"))) {
      ScratchFolders.requireUsable(conf);
    }
    SparkContext context = SparkContext.getOrCreate(conf);
    LazySpark spark = LazySpark.of(context, () -> SparkSession.builder().getOrCreate());
    running = spark;
    ScratchFolders.makePrivate(context);
    SparkInternals.dropUnreadStatus(context);
    return spark;
  }

  /**
   * Whether Hadoop would take a location for the file of that name on this machine. Any setting of
   * its own might say otherwise, and reading them takes longer than printing a model does.
   */
  boolean isPlainlyLocal(String location) {
    return !location.isEmpty()
        && !location.contains(":/")
        && SparkOptions.class.getClassLoader().getResource("core-site.xml") == null
        && Stream.concat(
                settings.keySet().stream(), System.getProperties().stringPropertyNames().stream())
            .noneMatch(key -> key.matches("(spark\\.hadoop\\.)?fs\\..*"))
        && SparkSession.getDefaultSession().isEmpty();
  }

  /** Returns Hadoop's settings for these locations. If all are local, it starts no Spark. */
  Configuration hadoopSettings(String... locations) {
    if (!Arrays.stream(locations).allMatch(this::isPlainlyLocal)) {
      return spark().hadoop().get();
    }
    quieten(conf());
    return new Configuration();
  }

  private void quieten(SparkConf conf) {
    if (!verbose && !conf.contains("spark.log.level")) {
      // Spark sets up its log on first use, which would undo ours if it came later.
      SparkInternals.initializeLog(conf);
      Configurator.reconfigure(URI.create(SparkOptions.class.getResource(QUIET_LOG).toString()));
    }
  }

  /** Returns the settings of the Spark that a command started, even if it failed to start. */
  static SparkConf settingsInForce() {
    return Objects.requireNonNullElseGet(started, SparkConf::new);
  }

  /** Returns spark-submit's settings, then the flags, then defaults for what neither gave. */
  SparkConf conf() {
    SparkConf conf = new SparkConf();
    settings.forEach(conf::set);
    if (master != null) {
      conf.setMaster(master);
    }
    conf.setIfMissing("spark.master", "local[*]");
    conf.setIfMissing("spark.app.name", "svi");
    conf.setIfMissing("spark.ui.showConsoleProgress", "false");
    if (conf.getBoolean("spark.kryo.registrationRequired", false)) {
      String others = conf.get(REGISTRATORS, "");
      conf.set(
          REGISTRATORS,
          (others.isEmpty() ? "" : others + ",") + SviKryoRegistrator.class.getName());
    }
    String url = conf.get("spark.master");
    if (LocalSettings.isLocal(url)) {
      LocalSettings.addTo(conf);
    } else if (master != null && !url.matches("yarn|(spark|k8s|mesos)://.+|local-cluster\\[.+")) {
      throw new BadInputException(
          "'" + url + "' is not a master. Try 'local[4]', spark://HOST:PORT, yarn or k8s://URL.");
    }
    return conf;
  }

  /**
   * Stops Spark, as the JVM is about to exit. Spark may still be freeing memory in the background,
   * and prints a stack trace for each such task that finds its thread pool closed. The command has
   * said all that it had to by then, so standard error is shut unless Spark's log is wanted.
   */
  static void stopSpark(boolean quietly) {
    LazySpark spark = running;
    if (spark == null) {
      return;
    }
    PrintStream err = System.err;
    if (quietly) {
      System.setErr(new PrintStream(OutputStream.nullOutputStream(), false, UTF_8));
    }
    try {
      spark.context().stop();
    } catch (Throwable failure) {
      System.setErr(err);
      throw failure;
    }
  }
}
