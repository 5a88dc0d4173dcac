package sparksvi.benchmarks;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.CountDownLatch;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.SparkContext;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerJobEnd;
import org.apache.spark.scheduler.SparkListenerJobStart;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import sparksvi.ml.SparseGammaDEF;
import sparksvi.ml.SparseGammaDEFModel;
import sparksvi.ml.TracePoint;

/**
 * Times a streamed fit's steps on the planted corpus, for each way to divide the rows.
 *
 * <p>Arguments: a saved model's path, the number of documents, and then PARTITIONS:MINIBATCHES for
 * each way. The model is fitted first if it does not exist. It prints a JSON object for each way.
 */
public final class StepCost extends SparkListener {
  private static final Pattern STEP = Pattern.compile(": step (\\d+)$");

  /** The listener hears of every fifth step. The first five are not timed. */
  private static final int STEPS = 5;

  /** Until about then, the JVMs are still compiling on the cores that the tasks need. */
  private static final int REHEARSAL_STEPS = 30;

  private static final double MEGABYTE = 1 << 20;

  private final int firstTimed;
  private final CountDownLatch timedJobs = new CountDownLatch(STEPS);
  private double startSeconds;
  private double stepSeconds;

  // Written by Spark's listener thread, under this object's lock.
  private boolean isTiming;
  private long jobMillis;
  private long resultBytes;
  private long shuffledBytes;

  /** Ends a fit once its steps are timed, before it measures the model. */
  private static final class Timed extends RuntimeException {
    private static final long serialVersionUID = 1L;
  }

  /** Times the steps that follow this many. It must be a multiple of five. */
  private StepCost(int untimed) {
    firstTimed = untimed + 2;
  }

  public static void main(String[] args) throws IOException, InterruptedException {
    if (args.length < 3 || !Arrays.stream(args).skip(2).allMatch(way -> way.matches("\\d+:\\d+"))) {
      System.err.println(
          "Usage: scripts/experiment StepCost MODEL DOCUMENTS PARTITIONS:MINIBATCHES...");
      System.exit(2);
    }
    SparkSession spark = SparkSession.builder().appName("Step cost").getOrCreate();
    long documents = Long.parseLong(args[1]);
    Dataset<Row> rows = PlantedFit.CORPUS.documents(spark, documents);
    if (!Files.exists(Path.of(args[0]))) {
      new SparseGammaDEF().setRowLatents("inferred").fit(rows).save(args[0]);
    }
    SparseGammaDEFModel fitted = SparseGammaDEFModel.load(args[0]);
    for (int way = 2; way < args.length; way++) {
      int partitions = Integer.parseInt(StringUtils.substringBefore(args[way], ":"));
      int minibatches = Integer.parseInt(StringUtils.substringAfter(args[way], ":"));
      int done = fitted.summary().totalIterations();
      StepCost meter = new StepCost((done + (way == 2 ? REHEARSAL_STEPS : STEPS)) / STEPS * STEPS);
      meter.time(
          new SparseGammaDEF()
              .setRowLatents("inferred")
              .setInitialModel(fitted)
              .setNumPartitions(partitions)
              .setBatchFraction(1.0 / minibatches),
          rows);
      System.out.println(
          meter
              .json()
              .put("partitions", partitions)
              .put("rowsPerStep", documents / minibatches)
              .put("liveTopics", fitted.liveFactors(0, 1).size()));
    }
    spark.stop();
  }

  @Override
  public synchronized void onJobStart(SparkListenerJobStart event) {
    Matcher step = STEP.matcher(event.properties().getProperty("spark.job.description", ""));
    isTiming = step.find() && Integer.parseInt(step.group(1)) >= firstTimed;
    jobMillis -= isTiming ? event.time() : 0;
  }

  @Override
  public synchronized void onTaskEnd(SparkListenerTaskEnd event) {
    if (isTiming && event.taskInfo().successful()) {
      resultBytes += event.taskMetrics().resultSize();
      shuffledBytes += event.taskMetrics().shuffleWriteMetrics().bytesWritten();
    }
  }

  @Override
  public synchronized void onJobEnd(SparkListenerJobEnd event) {
    if (isTiming) {
      jobMillis += event.time();
      timedJobs.countDown();
    }
  }

  private void time(SparseGammaDEF estimator, Dataset<Row> rows) throws InterruptedException {
    SparkContext context = rows.sparkSession().sparkContext();
    context.addSparkListener(this);
    try {
      estimator.setTol(0).setListener(this::onProgress).fit(rows);
    } catch (Timed expected) {
      timedJobs.await();
    } finally {
      context.removeSparkListener(this);
    }
  }

  /** The listener hears of so many steps done when the next one's job has ended. */
  private void onProgress(TracePoint point) {
    if (point.iteration() == firstTimed - 2) {
      startSeconds = point.seconds();
    } else if (point.iteration() == firstTimed - 2 + STEPS) {
      stepSeconds = (point.seconds() - startSeconds) / STEPS;
      throw new Timed();
    }
  }

  private synchronized ObjectNode json() {
    return JsonNodeFactory.instance
        .objectNode()
        .put("stepSeconds", stepSeconds)
        .put("driverSeconds", stepSeconds - jobMillis / 1e3 / STEPS)
        .put("toDriverMB", resultBytes / MEGABYTE / STEPS)
        .put("shuffledMB", shuffledBytes / MEGABYTE / STEPS);
  }
}
