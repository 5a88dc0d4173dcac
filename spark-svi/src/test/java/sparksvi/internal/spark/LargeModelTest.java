package sparksvi.internal.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static sparksvi.internal.spark.FootprintTest.GIGABYTE;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import sparksvi.LocalSpark;
import sparksvi.cli.Main;
import sparksvi.internal.fit.BatchPlan;
import sparksvi.ml.BetaGammaFactorizationModel;

/** Cases that need a heap or a SparkContext of their own, and so a JVM. */
@Tag("slow")
class LargeModelTest {
  private static final int COLUMNS = 200_000;
  private static final int PARTITIONS = 64;
  private static final int MAX_RESULT_MEGABYTES = 100;

  @TempDir Path folder;

  @Test
  void aMillionColumnsOnASmallDriverAreRefused() throws IOException, InterruptedException {
    Path input = Files.writeString(folder.resolve("wide.svm"), "0 1:2 1048576:1\n0 7:3\n");
    String command =
        "fit --model def --layers 100 --input " + input + " --output " + folder.resolve("model");

    String log =
        java(
            List.of("-Xmx1g", "-XX:TieredStopAtLevel=1"),
            Main.class,
            List.of(command.split(" ")),
            2);

    assertThat(log)
        .containsPattern("104,857,600 weights needs about [\\d,]+ MB, and --driver-memory allows")
        .containsPattern("Set it to \\d+m or more");
  }

  /** The heap is no more than a refusal advises. */
  @Test
  @Tag("full")
  void largeModelsWorkWithinLoweredLimits() throws IOException, InterruptedException {
    Resources small =
        new Resources(
            true, 1, 2, GIGABYTE, GIGABYTE, 0.6, MAX_RESULT_MEGABYTES * Resources.MEGABYTE);
    int heap =
        FootprintTest.advisedMegabytes(
            FootprintTest.footprint(PARTITIONS, COLUMNS, small), new BatchPlan(PARTITIONS, 1));
    List<String> options =
        List.of(
            "-Xmx" + heap + "m",
            "-Dspark.log.level=WARN",
            "-Dspark.serializer=org.apache.spark.serializer.KryoSerializer",
            "-Dspark.kryoserializer.buffer.max=1m",
            "-Dspark.rpc.message.maxSize=1",
            "-Dspark.driver.maxResultSize=" + MAX_RESULT_MEGABYTES + "m");

    String log = java(options, LargeFits.class, List.of(folder.resolve("model").toString()), 0);

    assertThat(log).doesNotContain("task of very large size", "large task binary");
  }

  /** The other JVM's part. */
  static final class LargeFits {
    public static void main(String[] args) throws IOException {
      try {
        List<Vector> wide = Fits.counts(PARTITIONS, COLUMNS, 100);
        assertThat(
                Fits.fit(
                        Fits.def(1).setRecipe("paper").setLayers(100).setNumPartitions(PARTITIONS),
                        wide)
                    .summary()
                    .elbo())
            .isFinite();

        // Each task returns 2 MB: twice the limits, and together more than the driver allows.
        List<Vector> rows = Fits.binary(PARTITIONS, 5000, 100);
        BetaGammaFactorizationModel model =
            Fits.fit(
                Fits.betaGamma(1).setK(100).setNumPartitions(PARTITIONS).setInferenceSteps(2),
                rows);
        model.save(args[0]);
        BetaGammaFactorizationModel loaded = BetaGammaFactorizationModel.load(args[0]);
        assertThat(Fits.weights(loaded)).isDeepEqualTo(Fits.weights(model));
        Dataset<Row> table =
            LocalSpark.session()
                .createDataFrame(
                    List.of(RowFactory.create(rows.get(0))),
                    new StructType().add("features", SQLDataTypes.VectorType()));
        assertThat(loaded.transform(table).first().<Vector>getAs(loaded.getLatentCol()).size())
            .isEqualTo(100);
      } finally {
        LocalSpark.session().stop();
      }
    }
  }

  /** Runs a class with this JVM's modules and class path, and returns what it printed. */
  private String java(List<String> options, Class<?> main, List<String> arguments, int status)
      throws IOException, InterruptedException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
        .filter(option -> option.matches("--add-.*|-Dio\\..*|-XX:\\+Use\\w+GC"))
        .forEach(command::add);
    command.addAll(options);
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
    command.addAll(arguments);
    Path log = folder.resolve("log");
    Process process =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile()).start();
    try {
      assertThat(process.waitFor(10, TimeUnit.MINUTES)).isTrue();
    } finally {
      process.destroyForcibly();
    }
    String printed = Files.readString(log);
    assertThat(process.exitValue()).as(printed).isEqualTo(status);
    return printed;
  }
}
