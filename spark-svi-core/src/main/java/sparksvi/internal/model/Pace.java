package sparksvi.internal.model;

/** How soon a fit is expected to show its gains. */
public enum Pace {
  STEADY(50, 1, false),

  /**
   * After a warm start. The bottom weights have the furthest left to go, and every row informs
   * them, so they bear a larger step than the latents do.
   */
  BRISK(10, 2.5f, false),

  /**
   * On streamed rows. The bottom weights have seen every row, and a minibatch's noise would undo
   * that at a brisk pace. The others have seen only a sample, and have further to go than their
   * posterior is wide.
   */
  STREAMED(10, 1.5f, true);

  /** The fewest steps in a window of the stopping rule. */
  public final int windowSteps;

  /** Multiplies the rate of the weights that are indexed by column. */
  public final float bottomGain;

  /** Whether the other globals' moves are measured in the posterior that a minibatch would give. */
  public final boolean reachesFurther;

  Pace(int windowSteps, float bottomGain, boolean reachesFurther) {
    this.reachesFurther = reachesFurther;
    this.windowSteps = windowSteps;
    this.bottomGain = bottomGain;
  }
}
