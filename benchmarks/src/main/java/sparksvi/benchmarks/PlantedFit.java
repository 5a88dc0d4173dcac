package sparksvi.benchmarks;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.spark.SparkEnv;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerJobStart;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.apache.spark.sql.SparkSession;
import scala.Tuple2;
import sparksvi.ml.SparseGammaDEF;
import sparksvi.ml.SparseGammaDEFModel;
import sparksvi.ml.TrainingSummary;

/**
 * Makes the default fit of a planted corpus, and judges it.
 *
 * <p>Its argument is the number of documents. It prints one JSON object.
 */
public final class PlantedFit extends SparkListener {
  static final PlantedCorpus CORPUS = new PlantedCorpus(50_000);

  private static final int SCORED_DOCUMENTS = 10_000;
  private static final double MEGABYTE = 1 << 20;
  private static final double KILOBYTES_IN_A_MEGABYTE = 1 << 10;
  private static final Pattern PEAK = Pattern.compile("VmHWM:\\s*(\\d+) kB");

  // Written by Spark's listener thread, under this object's lock.
  private final Map<String, Long> millisByPhase = new LinkedHashMap<>();
  private String phase = "";
  private long phaseStart;
  private int packingStage = -1;
  private long packedBytes;
  private long visitedBytes;

  private PlantedFit() {}

  public static void main(String[] args) throws IOException {
    if (args.length != 1 || !args[0].matches("[1-9]\\d{4,11}")) {
      System.err.println(
          "Usage: scripts/experiment PlantedFit DOCUMENTS, which are 10000 or more.");
      System.exit(2);
    }
    SparkSession spark = SparkSession.builder().appName("Planted fit").getOrCreate();
    PlantedFit meter = new PlantedFit();
    spark.sparkContext().addSparkListener(meter);
    SparseGammaDEFModel model =
        new SparseGammaDEF().fit(CORPUS.documents(spark, Long.parseLong(args[0])));
    ObjectNode json = describe(model.summary()).put("driverPeakMB", peakMegabytes());
    json.put(
        "executorsPeakMB",
        executorsPeakMegabytes(JavaSparkContext.fromSparkContext(spark.sparkContext())));
    spark.sparkContext().removeSparkListener(meter);
    meter.addTo(json);

    PlantedJudge judge = new PlantedJudge(CORPUS);
    json.put("perplexity", judge.perplexity(spark, model, SCORED_DOCUMENTS));
    double[] recovered =
        judge.recovered(
            IntStream.range(0, PlantedCorpus.LAYERS).mapToObj(model::weightMeans).toList());
    Arrays.stream(recovered).forEach(json.putArray("recovered")::add);
    System.out.println(json);
    spark.stop();
  }

  @Override
  public synchronized void onJobStart(SparkListenerJobStart event) {
    if (!phase.isEmpty()) {
      millisByPhase.merge(phase, event.time() - phaseStart, Long::sum);
    }
    phase =
        event
            .properties()
            .getProperty("spark.job.description", "")
            .replaceAll("^spark-svi: | \\d+$", "");
    phaseStart = event.time();
  }

  /** The first shuffle packs the rows, and a streamed fit reads them back in each visit. */
  @Override
  public synchronized void onTaskEnd(SparkListenerTaskEnd event) {
    if (!event.taskInfo().successful()) {
      return;
    }
    if (packingStage < 0 && event.taskType().equals("ShuffleMapTask")) {
      packingStage = event.stageId();
    }
    if (event.stageId() == packingStage) {
      packedBytes += event.taskMetrics().shuffleWriteMetrics().bytesWritten();
    } else if (phase.equals("step") || phase.equals("counting round")) {
      visitedBytes += event.taskMetrics().shuffleReadMetrics().totalBytesRead();
    }
  }

  private synchronized void addTo(ObjectNode json) {
    double passes =
        millisByPhase.containsKey("counting round")
            ? visitedBytes / (double) packedBytes
            : json.get("steps").asDouble() / json.get("minibatches").asDouble();
    json.put("packedMB", packedBytes / MEGABYTE).put("passes", passes);
    ObjectNode phases = json.putObject("secondsByPhase");
    millisByPhase.forEach((name, millis) -> phases.put(name, millis / 1e3));
  }

  private static ObjectNode describe(TrainingSummary fit) {
    return JsonNodeFactory.instance
        .objectNode()
        .put("rows", fit.numRows())
        .put("fitSeconds", fit.fitSeconds())
        .put("converged", fit.converged())
        .put("steps", fit.totalIterations())
        .put("minibatches", Math.round(1 / fit.batchFraction()))
        .put("elboPerRow", fit.elbo() / fit.numRows());
  }

  /** With a task for each core of an idle cluster, every executor gets one. */
  private static double executorsPeakMegabytes(JavaSparkContext context) {
    int cores = context.defaultParallelism();
    return context
        .parallelize(Collections.nCopies(cores, 0), cores)
        .mapToPair(unused -> new Tuple2<>(SparkEnv.get().executorId(), peakMegabytes()))
        .collectAsMap()
        .values()
        .stream()
        .mapToDouble(Double::doubleValue)
        .sum();
  }

  /** The most memory that this process has had resident, or NaN except on Linux. */
  private static double peakMegabytes() throws IOException {
    Path status = Path.of("/proc/self/status");
    Matcher peak = PEAK.matcher(Files.exists(status) ? Files.readString(status) : "");
    return peak.find() ? Long.parseLong(peak.group(1)) / KILOBYTES_IN_A_MEGABYTE : Double.NaN;
  }
}
