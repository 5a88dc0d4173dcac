package sparksvi.internal.fit;

import java.util.Iterator;
import sparksvi.internal.family.LatentState;
import sparksvi.internal.pass.Payload;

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
      globals = Payload.map(current, float[]::clone);
      return;
    }
    Iterator<float[]> sources = Payload.arrays(current).iterator();
    Payload.arrays(globals)
        .forEach(kept -> System.arraycopy(sources.next(), 0, kept, 0, kept.length));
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
