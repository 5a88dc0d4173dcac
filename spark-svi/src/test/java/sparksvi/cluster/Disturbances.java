package sparksvi.cluster;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerExecutorRemoved;
import org.apache.spark.scheduler.SparkListenerTaskStart;
import org.apache.spark.sql.SparkSession;
import sparksvi.io.InputMatrix;
import sparksvi.io.MatrixReader;
import sparksvi.ml.SparseGammaDEF;

/**
 * Fits the DEF on a standalone cluster of two executors under dynamic allocation, decommissioning
 * and speculation, with kept and with inferred latents. .ci/cluster submits it, with the input as
 * its argument. It throws unless each really happened, and left the fit as good as a calm one.
 */
public final class Disturbances extends SparkListener {
  private static final int STEPS = 15;
  private static final int DISTURBED_STEP = 10;
  private static final double TOLERANCE = 0.01;
  private static final List<String> MODES = List.of("kept", "inferred");

  private final Semaphore executorsRemoved = new Semaphore(0);
  private final AtomicInteger speculativeTasks = new AtomicInteger();
  private int departuresDue;
  private final SparkSession spark;
  private final InputMatrix input;

  private Disturbances(String path, String... settings) {
    SparkConf conf = new SparkConf().set("spark.log.level", "WARN");
    for (String setting : settings) {
      conf.set("spark." + setting.split("=")[0], setting.split("=")[1]);
    }
    spark = SparkSession.builder().config(conf).getOrCreate();
    spark.sparkContext().addSparkListener(this);
    input = new MatrixReader(spark).limit(2000).read(path);
  }

  public static void main(String[] args) {
    Disturbances calm = new Disturbances(args[0]);
    List<Double> elbos = MODES.stream().map(mode -> calm.fit(mode, () -> {})).toList();
    calm.spark.stop();

    Disturbances speculating =
        new Disturbances(
            args[0],
            "speculation=true",
            "speculation.interval=5ms",
            "speculation.minTaskRuntime=1ms",
            "speculation.multiplier=0",
            "speculation.quantile=0.1",
            "speculation.efficiency.enabled=false");
    speculating.compare("speculation", elbos, 0, speculating::requireSpeculation);

    Disturbances elastic =
        new Disturbances(
            args[0],
            "scheduler.minRegisteredResourcesRatio=0",
            "dynamicAllocation.enabled=true",
            "dynamicAllocation.maxExecutors=2",
            "dynamicAllocation.executorIdleTimeout=3s",
            "dynamicAllocation.cachedExecutorIdleTimeout=3s",
            "dynamicAllocation.shuffleTracking.timeout=3s");
    elastic.compare("dynamic allocation", elbos, TOLERANCE, elastic::idleUntilExecutorsGo);

    Disturbances retiring =
        new Disturbances(
            args[0],
            "decommission.enabled=true",
            "storage.decommission.enabled=true",
            "storage.decommission.replicationReattemptInterval=1s",
            "executor.decommission.forceKillTimeout=15s");
    retiring.compare("decommissioning", elbos, TOLERANCE, retiring::decommissionAnExecutor);
  }

  @Override
  public void onExecutorRemoved(SparkListenerExecutorRemoved event) {
    executorsRemoved.release();
  }

  @Override
  public void onTaskStart(SparkListenerTaskStart event) {
    speculativeTasks.addAndGet(event.taskInfo().speculative() ? 1 : 0);
  }

  /** Inferred latents leave nothing to lose, so that fit must repeat exactly. */
  private void compare(
      String condition, List<Double> calmElbos, double keptTolerance, Runnable disturb) {
    for (String mode : MODES) {
      double calm = calmElbos.get(MODES.indexOf(mode));
      double elbo = fit(mode, disturb);
      String outcome =
          "  %s, latents %s: ELBO %s, against %s".formatted(condition, mode, elbo, calm);
      require(Math.abs(elbo / calm - 1) <= (mode.equals("kept") ? keptTolerance : 0), outcome);
      // An executor that was decommissioned leaves when it has handed over, or its time is up.
      awaitRemovals(departuresDue);
      departuresDue = 0;
      System.out.println(outcome);
    }
    spark.stop();
  }

  /** Nine partitions are enough to be summed by a second stage. */
  private double fit(String mode, Runnable disturb) {
    return new SparseGammaDEF()
        .setLayers(16, 4)
        .setRowLatents(mode)
        .setNumPartitions(mode.equals("kept") ? 2 : 9)
        .setBatchFraction(0.5)
        .setMaxIter(STEPS)
        .setTol(0)
        .setListener(
            point -> {
              if (point.iteration() == DISTURBED_STEP) {
                disturb.run();
              }
            })
        .fit(input.dataFrame())
        .summary()
        .elbo();
  }

  private void requireSpeculation() {
    require(speculativeTasks.getAndSet(0) > 0, "No task was run twice.");
  }

  private void idleUntilExecutorsGo() {
    executorsRemoved.drainPermits();
    awaitRemovals(1);
    // The driver is listed too. Those that are left have been idle as long, and so go soon.
    long deadline = System.nanoTime() + TimeUnit.MINUTES.toNanos(1);
    while (spark.sparkContext().getExecutorMemoryStatus().size() > 1
        && System.nanoTime() < deadline) {
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(50));
    }
  }

  /** The fit goes on while the executor hands over its blocks. */
  private void decommissionAnExecutor() {
    executorsRemoved.drainPermits();
    departuresDue = 1;
    long executor =
        JavaSparkContext.fromSparkContext(spark.sparkContext())
            .parallelize(List.of(0), 1)
            .map(unused -> ProcessHandle.current().pid())
            .first();
    try {
      require(
          new ProcessBuilder("kill", "-PWR", Long.toString(executor)).start().waitFor() == 0,
          "The signal failed.");
    } catch (IOException | InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }

  private void awaitRemovals(int executors) {
    try {
      require(executorsRemoved.tryAcquire(executors, 2, TimeUnit.MINUTES), "No executor left.");
    } catch (InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }

  private static void require(boolean condition, String failure) {
    if (!condition) {
      throw new IllegalStateException(failure);
    }
  }
}
