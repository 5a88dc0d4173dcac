package sparksvi.internal.model;

/** How soon a fit is expected to show its gains. */
public enum Pace {
  STEADY(50, 1, 1),

  /**
   * After a warm start. The bottom weights have the furthest left to go, and every row informs
   * them, so they bear a larger step than the latents do.
   */
  BRISK(10, 2.5f, 1),

  /**
   * After a start that predicts as well as steps ever will. The ELBO's slow rise after the first
   * few changes neither the predictions nor the hierarchy.
   */
  SETTLED(10, 1, 10),

  /**
   * On streamed rows. The bottom weights have seen every row, and a minibatch's noise would undo
   * that at a brisk pace. The others have seen only a sample, and have further to go than their
   * posterior is wide.
   */
  STREAMED(10, 1.5f, 1),

  /** The same, where the bottom weights are as settled. Larger steps would make the ELBO fall. */
  STREAMED_SETTLED(10, 0.5f, 1);

  /** The fewest steps in a window of the stopping rule. */
  public final int windowSteps;

  /** Multiplies the rate of the weights that are indexed by column. */
  public final float bottomGain;

  /** Multiplies the gain that a new fit needs to go on. */
  public final int impatience;

  Pace(int windowSteps, float bottomGain, int impatience) {
    this.windowSteps = windowSteps;
    this.bottomGain = bottomGain;
    this.impatience = impatience;
  }

  /** Whether the other globals' moves are measured in the posterior that a minibatch would give. */
  public boolean reachesFurther() {
    return this == STREAMED || this == STREAMED_SETTLED;
  }
}
