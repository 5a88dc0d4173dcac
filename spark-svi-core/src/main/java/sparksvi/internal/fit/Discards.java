package sparksvi.internal.fit;

import java.io.Serializable;

/**
 * The gradients that were not numbers, and so moved nothing. Each is one parameter's in one step.
 *
 * @param affectedSteps the steps of the stopping rule's current window that had any
 * @param persistent whether half the steps of its last window had any, so that some parameter may
 *     have stood still only for want of a gradient
 */
public record Discards(long total, int affectedSteps, boolean persistent) implements Serializable {
  public static final Discards NONE = new Discards(0, 0, false);

  public Discards afterStep(long discarded) {
    return discarded == 0 ? this : new Discards(total + discarded, affectedSteps + 1, persistent);
  }

  public Discards afterWindow(int steps) {
    return new Discards(total, 0, 2 * affectedSteps >= steps);
  }
}
