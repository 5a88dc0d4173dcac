package sparksvi.internal.spark;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeoutException;
import org.apache.spark.SparkContext;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerBlockUpdated;
import org.apache.spark.scheduler.SparkListenerJobStart;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.apache.spark.storage.BlockUpdatedInfo;

/** The jobs that an action runs, as Spark's UI would show them. */
final class JobLog extends SparkListener {
  private final List<Job> jobs = new ArrayList<>();
  private long largestBroadcast;

  /** One job, with the largest broadcast that was made for it. */
  static final class Job {
    String description;
    long broadcastBytes;
    long resultBytes;
    int results;
    int failedTasks;
  }

  static List<Job> of(Runnable action) throws TimeoutException {
    SparkContext context = Fits.context().sc();
    JobLog log = new JobLog();
    context.listenerBus().waitUntilEmpty();
    context.addSparkListener(log);
    try {
      action.run();
      context.listenerBus().waitUntilEmpty();
    } finally {
      context.removeSparkListener(log);
    }
    return log.jobs;
  }

  static Job named(List<Job> jobs, String name) {
    return jobs.stream().filter(job -> job.description.endsWith(name)).findFirst().orElseThrow();
  }

  @Override
  public void onBlockUpdated(SparkListenerBlockUpdated event) {
    BlockUpdatedInfo block = event.blockUpdatedInfo();
    if (block.blockId().isBroadcast() && block.storageLevel().isValid()) {
      largestBroadcast = Math.max(largestBroadcast, block.memSize());
    }
  }

  @Override
  public void onJobStart(SparkListenerJobStart event) {
    Job job = new Job();
    job.description = event.properties().getProperty("spark.job.description", "");
    job.broadcastBytes = largestBroadcast;
    largestBroadcast = 0;
    jobs.add(job);
  }

  @Override
  public void onTaskEnd(SparkListenerTaskEnd event) {
    Job job = jobs.get(jobs.size() - 1);
    if (!event.taskInfo().successful()) {
      job.failedTasks++;
    } else if (event.taskType().equals("ResultTask")) {
      job.results++;
      job.resultBytes += event.taskMetrics().resultSize();
    }
  }
}
