package sparksvi.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.core.config.Configurator;
import org.apache.spark.SparkEnv;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerApplicationEnd;
import org.apache.spark.storage.BlockId;
import org.apache.spark.storage.BlockManager;
import org.apache.spark.storage.RDDBlockId;
import org.apache.spark.storage.StorageLevel;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import scala.reflect.ClassTag$;
import sparksvi.FreshJvm;
import sparksvi.LocalSpark;
import sparksvi.Logged;
import sparksvi.cli.Main;
import sparksvi.internal.kernel.Kernels;
import sparksvi.ml.SviModel;

/** Commands under other settings of the JVM and of Spark, each in a JVM of its own. */
@Tag("slow")
class EnvironmentTest {
  private static final String FIT =
      "fit --model def --k 2 --max-iter 2 --input ? --output ? --overwrite";

  /** Leaves out the optimizing compiler, which a short run would only wait for. */
  private static final String QUICK_START = "-XX:TieredStopAtLevel=1";

  @TempDir Path folder;

  /** Runs the commands between semicolons on one session, and stops at one that fails. */
  public static void main(String[] args) {
    PrintWriter out = new PrintWriter(System.out, true);
    for (String command : String.join("\n", args).split("\n;\n")) {
      if (Main.run(command.split("\n"), out, out) != 0) {
        out.println("Failed: " + command.replace('\n', ' '));
        System.exit(1);
      }
    }
    System.exit(0);
  }

  /** Prints the choice of kernels, with no Spark to start. */
  public static final class ChosenKernels {
    public static void main(String[] args) {
      Configurator.setLevel("sparksvi", Level.WARN);
      System.out.println("chose " + (Kernels.best().isVector() ? "vector" : "scalar"));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "-XX:-UseFMA, scalar, UseFMA is off",
    "-XX:TieredStopAtLevel=1, scalar, optimizing compiler is off",
    "-XX:TieredStopAtLevel=1 -Dspark.svi.kernels=vector, vector, ''",
    "-Dspark.svi.kernels=scalar, scalar, ''"
  })
  void theFasterKernelsAreChosenWithAWarningUnlessAPropertyChooses(
      String options, String kernels, String warning) throws Exception {
    String output = FreshJvm.run(List.of(options.split(" ")), ChosenKernels.class).succeeded();

    assertThat(output).contains("chose " + kernels);
    assertThat(output).contains(warning);
    assertThat(output.contains("spark.svi.kernels=vector overrides")).isEqualTo(!warning.isEmpty());
  }

  @Test
  @Tag("full")
  void thePlanFollowsTheSlotsAndNotTheDefaultParallelism() throws Exception {
    String fit =
        "fit --model beta-gamma --max-iter 1 --input ../data/fashion-mnist/images-idx3-ubyte.gz --k 400 --output ? --summary ? --master local[2] --conf spark.default.parallelism=200";

    FreshJvm.run(
            List.of(),
            Main.class,
            Cli.words(fit, folder.resolve("model"), folder.resolve("summary")))
        .succeeded();

    assertThat(summary().get("partitions").asInt()).isEqualTo(2);
    assertThat(summary().get("batchFraction").asDouble()).isLessThan(1);
  }

  @Test
  void aTaskMayTakeHalfACoreAndTheSummaryNamesTheScalarKernels() throws Exception {
    assertThat(fit(List.of(QUICK_START), " --conf spark.task.cpus=0.5"))
        .contains("Saved to", "optimizing compiler is off");
    assertThat(summary().get("kernels").asText()).isEqualTo("scalar");
  }

  @Test
  @Tag("full")
  void everyCommandAndFormatRunsWhereKryoRequiresRegistration() throws Exception {
    // No block finds memory to unroll in, so everything that is cached is serialized too.
    Cli.table(folder.resolve("rows.csv"));
    Files.writeString(
        folder.resolve("rows.mtx"),
        "%%MatrixMarket matrix coordinate integer general\n2 2 2\n2 1 3\n1 2 1\n");
    String commands =
        """
        fit --model def --layers 3,2 --max-iter 2 --input @/rows.csv --output @/def --export @/export --keep-training-state --num-partitions 9 \
        --conf spark.serializer=org.apache.spark.serializer.KryoSerializer --conf spark.kryo.registrationRequired=true \
        --conf spark.svi.shareMemory=false --conf spark.storage.unrollMemoryThreshold=99999999999
        fit --model def --max-iter 2 --input @/rows.csv --output @/more --initial-model @/def --num-partitions 9
        fit --model beta-gamma --k 2 --max-iter 2 --input @/rows.csv --output @/bits
        fit --model vae --layers 3 --k 2 --max-iter 2 --input @/rows.csv --output @/vae
        transform --load @/def --input @/rows.csv --output @/out.csv --upper-latents --elbo --export @/inferred
        transform --load @/bits --input @/rows.csv --output @/out --reconstruction
        evaluate --load @/def --input @/rows.csv
        evaluate --load @/vae --input @/rows.csv
        report --load @/def --input @/rows.csv --output @/def.html
        report --load @/vae --input @/rows.csv --output @/vae.html --image-size 4x5
        inspect --input @/out --features-column latent
        inspect --input @/rows.mtx
        inspect --input @/rows.csv --transpose
        inspect --input src/test/resources/binary/csc.h5ad --min-rows 2
        inspect --input src/test/resources/binary/coo.npz
        inspect --input src/test/resources/binary/survey.xlsx
        fit --model def --layers 2 --max-iter 2 --input ~ --triples 1,2,3 --output @/long --export @/named
        recommend --load @/long --input ~ --triples 1,2,3
        evaluate --load @/long --input ~ --triples 1,2,3 --held-out ~
        fit --model def --k 2 --max-iter 2 --input ../data/sentences.txt --output @/text --max-words 50
        recommend --load @/text --input ../data/sentences.txt""";

    runAll(commands.replace("~", "src/test/resources/cases/triples-header.tsv"));

    assertThat(folder.resolve("out.csv")).content().hasLineCount(31);
  }

  @Test
  @Tag("full")
  void outputsLargerThanTheDriversLimitOnResultsAreWrittenInOrder() throws Exception {
    // The names take 2 MB, and the latents 3 MB. Only each seventh row has many counts.
    List<String> names = IntStream.range(0, 20_000).mapToObj("r%099d"::formatted).toList();
    Files.writeString(
        folder.resolve("rows.csv"),
        IntStream.range(0, names.size())
            .mapToObj(row -> names.get(row) + (row % 7 == 0 ? ",90,70,80\n" : ",1,0,1\n"))
            .collect(Collectors.joining("", "id,a,b,c\n", "")));
    String commands =
        """
        fit --model def --k 8 --max-iter 1 --input @/rows.csv --output @/def --export @/fitted --conf spark.driver.maxResultSize=1m
        transform --load @/def --input @/rows.csv --output @/out.csv --export @/inferred
        recommend --load @/def --input @/rows.csv --output @/picks.csv""";

    runAll(commands);

    for (String export : List.of("fitted", "inferred")) {
      assertThat(Files.readAllLines(folder.resolve(export + "/row-names.txt"))).isEqualTo(names);
      double[] sums =
          Files.readAllLines(folder.resolve(export + "/z0.mean.csv")).stream()
              .mapToDouble(
                  line -> Arrays.stream(line.split(",")).mapToDouble(Double::parseDouble).sum())
              .toArray();
      assertThat(IntStream.range(0, sums.length).filter(row -> sums[row] > sums[0] / 5))
          .isEqualTo(IntStream.range(0, names.size()).filter(row -> row % 7 == 0).boxed().toList());
    }
    assertThat(folder.resolve("picks.csv")).content().contains(names.get(19_998));
  }

  /**
   * Rows that seem to be on another scale are refused or, if it is set, warned of in each
   * inference.
   */
  @Test
  void exportingDoesNotInferTheRowsAgain() throws Exception {
    Path bright = Files.writeString(folder.resolve("bright.csv"), "0,255\n255,7\n");
    Path dark = Files.writeString(folder.resolve("dark.csv"), "0,1\n1,1\n");
    Cli.ok(
        "fit --model vae --layers 3 --k 2 --max-iter 1 --input ? --output ?",
        bright,
        folder.resolve("model"));
    Object[] paths = {
      folder.resolve("model"), dark, folder.resolve("out.csv"), folder.resolve("export")
    };

    assertThat(Cli.run("transform --load ? --input ? --output ? --export ?", paths).output())
        .contains("svi: No entry", "set it to 255");
    assertThat(
            Logged.during(
                () ->
                    Cli.ok(
                        "transform --max-value 255 --load ? --input ? --output ? --export ?",
                        paths)))
        .containsOnlyOnce("nearly black");
  }

  /** Leaves Spark freeing memory as it stops, which otherwise takes a loaded machine and luck. */
  public static final class Straggler extends SparkListener {
    @Override
    public void onApplicationEnd(SparkListenerApplicationEnd end) {
      BlockManager blocks = SparkEnv.get().blockManager();
      for (int rdd = 1000; rdd < 1020; rdd++) {
        BlockId block = new RDDBlockId(rdd, 0);
        blocks.putSingle(
            block, "", StorageLevel.MEMORY_ONLY(), true, ClassTag$.MODULE$.apply(String.class));
        // The removal waits for this lock.
        blocks.blockInfoManager().lockForReading(block, true);
        blocks.master().removeRdd(rdd, false);
      }
    }
  }

  @Test
  void aCommandThatSucceedsPrintsNoTraces() throws Exception {
    String[] inspect =
        Cli.words(
            "inspect --input ? --conf spark.extraListeners=" + Straggler.class.getName(),
            Cli.table(folder.resolve("rows.csv")));

    assertThat(FreshJvm.run(List.of(QUICK_START), Main.class, inspect).succeeded())
        .doesNotContain("Exception");
  }

  @ParameterizedTest
  @ValueSource(strings = {"topics --load ?", "report --load ? --output ?"})
  void aLocalModelIsShownWithoutStartingSpark(String command) throws Exception {
    LocalSpark.session();
    Path model = folder.resolve("model");
    SviModel.loadAny("src/test/resources/models/v2/def").save(model.toString());
    Path classes = folder.resolve("classes");

    FreshJvm.run(
            List.of(QUICK_START, "-Xlog:class+load:file=" + classes),
            Main.class,
            Cli.words(command, model, folder.resolve("page.html")))
        .succeeded();

    assertThat(Files.readAllLines(classes))
        .anyMatch(line -> line.contains(".FactorReader "))
        .noneMatch(line -> line.contains(".SparkContext "));
  }

  /** Runs a command a line, in which @ is the test's folder. */
  private void runAll(String commands) throws Exception {
    String[] words = commands.replace("@", folder.toString()).replace("\n", " ; ").split(" ");
    FreshJvm.run(List.of(QUICK_START), getClass(), words).succeeded();
  }

  private String fit(List<String> options, String flags) throws Exception {
    String[] words =
        Cli.words(
            FIT + " --summary ?" + flags,
            Cli.table(folder.resolve("rows.csv")),
            folder.resolve("model"),
            folder.resolve("summary"));
    return FreshJvm.run(options, Main.class, words).succeeded();
  }

  private JsonNode summary() throws IOException {
    return new ObjectMapper().readTree(folder.resolve("summary").toFile());
  }
}
