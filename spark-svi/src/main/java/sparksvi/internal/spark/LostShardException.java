package sparksvi.internal.spark;

import org.apache.spark.SparkException;

/** A job failed for want of a cached shard, which Spark cannot compute again. */
public final class LostShardException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  LostShardException(String pass, Exception failure) {
    super("Local state was lost in " + pass, failure);
  }

  /** Whether a job's failure is of this kind. Spark 3.5 gives it no class or code. */
  public static boolean describes(Exception failure) {
    return failure instanceof SparkException
        && String.valueOf(failure.getMessage()).contains("Checkpoint block");
  }
}
