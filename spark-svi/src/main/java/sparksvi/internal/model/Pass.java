package sparksvi.internal.model;

import java.io.Serializable;

/**
 * The executors' half of one job: a visit to the blocks of each partition. A pass is small and goes
 * with the task. Whatever is large comes in the message, which is broadcast and must not be
 * changed.
 */
public interface Pass extends Serializable {
  /** Names the job in Spark's UI. */
  String description();

  BlockVisitor open(float[][] message);

  /** One task's work. */
  interface BlockVisitor {
    /** Returns the block's next state, or the block itself to leave it alone. */
    Block visit(Block block);

    Sums close();
  }

  /** Runs passes over all the blocks of a fit. */
  interface Runner {
    /** Replaces each block with its next state, and returns the total of the tasks' sums. */
    Sums run(Pass pass, float[][] message);
  }
}
