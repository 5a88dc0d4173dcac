package sparksvi.internal.family;

import java.io.Serializable;
import sparksvi.internal.kernel.ArrayFunctions;
import sparksvi.internal.kernel.Kernels;

/** Where one parameter of a latent starts. Each family has a method that makes a list of these. */
public record StartingValue(Spread spread, double centre, double jitter) implements Serializable {
  static final float PAPER_JITTER = 0.1f;

  /** How normal noise of deviation {@code jitter} tells the elements apart. */
  enum Spread {
    ADDED,
    ADDED_TO_LOG,
    ADDED_WITHIN_SOFTPLUS
  }

  static StartingValue exactly(double value) {
    return new StartingValue(Spread.ADDED, value, 0);
  }

  static StartingValue near(double value, double jitter) {
    return new StartingValue(Spread.ADDED, value, jitter);
  }

  static StartingValue nearInLogs(double value, double jitter) {
    return new StartingValue(Spread.ADDED_TO_LOG, Math.log(value), jitter);
  }

  /** The papers' start: the softplus of a number near this one. */
  static StartingValue softplusNear(double value) {
    return new StartingValue(Spread.ADDED_WITHIN_SOFTPLUS, value, PAPER_JITTER);
  }

  /** Turns a tile of standard normal noise, which it overwrites, into starting values. */
  public void fill(float[] noise, float[] out, int n) {
    for (int i = 0; i < n; i++) {
      noise[i] = (float) centre + (float) jitter * noise[i];
    }
    switch (spread) {
      case ADDED -> System.arraycopy(noise, 0, out, 0, n);
      case ADDED_TO_LOG -> Kernels.best().exp(noise, out, n);
      case ADDED_WITHIN_SOFTPLUS -> new ArrayFunctions(Kernels.best()).softplus(noise, out, n);
    }
  }
}
