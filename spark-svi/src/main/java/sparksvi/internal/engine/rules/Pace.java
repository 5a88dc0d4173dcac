package sparksvi.internal.engine.rules;

/** How soon a fit is expected to show its gains. */
public enum Pace {
  STEADY(50, 1),

  /**
   * After a warm start. The bottom weights have the furthest left to go, and every row informs
   * them, so they bear a larger step than the latents do.
   */
  BRISK(10, 2.5f);

  /** The fewest steps in a window of the stopping rule. */
  public final int windowSteps;

  /** Multiplies the rate of the first global. */
  public final float bottomGain;

  Pace(int windowSteps, float bottomGain) {
    this.windowSteps = windowSteps;
    this.bottomGain = bottomGain;
  }
}
