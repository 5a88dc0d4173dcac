package sparksvi.internal.train;

import java.util.Arrays;
import sparksvi.internal.posterior.LatentState;

/** A copy of the globals from when a fit's ELBO was at its highest, for the fit to end with. */
final class BestState {
  private LatentState[] globals = {};
  private double elbo = Double.NEGATIVE_INFINITY;
  private int step;

  /** Copies the globals if their estimate is the highest so far. */
  void offer(LatentState[] current, double estimate, int steps) {
    if (!(estimate > elbo)) {
      return;
    }
    elbo = estimate;
    step = steps;
    if (globals.length == 0) {
      globals =
          Arrays.stream(current)
              .map(state -> state.withoutMemory().copy())
              .toArray(LatentState[]::new);
      return;
    }
    for (int global = 0; global < globals.length; global++) {
      for (int parameter = 0; parameter < globals[global].parameters.length; parameter++) {
        float[] kept = globals[global].parameters[parameter];
        System.arraycopy(current[global].parameters[parameter], 0, kept, 0, kept.length);
      }
    }
  }

  boolean exists() {
    return globals.length > 0;
  }

  /** They have no optimizer's memory. */
  LatentState[] globals() {
    return globals;
  }

  double elbo() {
    return elbo;
  }

  /** How many steps had been taken. */
  int step() {
    return step;
  }
}
