package sparksvi.ml;

import java.io.Serializable;
import sparksvi.internal.fit.FitProgress;

/**
 * An estimate of the whole ELBO, constants included, at one moment of a fit.
 *
 * @param iteration the gradient steps taken so far; 0 throughout a warm start
 * @param seconds the time since {@code fit} was called
 */
public record TracePoint(int iteration, double seconds, double elbo) implements Serializable {
  TracePoint(FitProgress.ElboPoint point) {
    this(point.iteration(), point.seconds(), point.elbo());
  }

  @Override
  public String toString() {
    return "ELBO " + elbo + " at step " + iteration + ", after " + seconds + " s";
  }
}
